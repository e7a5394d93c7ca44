from contextlib import closing

import pytest

from tests.llm.shop import Shop
from tests.llm.standin import KEY, StandIn


@pytest.fixture
def claude(monkeypatch):
    with closing(StandIn()) as server:
        monkeypatch.setenv("ANTHROPIC_API_KEY", KEY)
        monkeypatch.setenv("ANTHROPIC_BASE_URL", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server


@pytest.fixture
def shop(tmp_path):
    return Shop(tmp_path / "shop")
