import pytest

from tests.engine.programs import Program


@pytest.fixture
def program(tmp_path):
    return Program(tmp_path)
