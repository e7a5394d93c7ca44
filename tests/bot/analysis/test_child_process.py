"""The engine's child process, where it does not get as far as a result."""

import json

import pytest

from authfix_bot.bot.analysis.child_process import analyse
from authfix_bot.bot.analysis.task import AnalysisTask, BugReport
from authfix_bot.bot.config.limits import Limits


@pytest.fixture
def task(tmp_path):
    (tmp_path / "files").mkdir()
    report = BugReport(origin=1, words="Expired tokens are accepted")
    return AnalysisTask(root=tmp_path / "files", commit="abc", report=report, delivery="d-1")


def test_an_analysis_past_its_time_is_stopped(task):
    assert "was stopped at its limit" in analyse(task, Limits(seconds=0)).text


def test_an_analysis_past_its_memory_is_stopped(task):
    with (task.root / "Huge.java").open("wb") as sparse:
        sparse.truncate(2**28)
    assert "limit of 128 MB of memory" in analyse(task, Limits(memory_mb=128)).text


def test_the_child_gets_the_models_settings_and_no_other_secret(task, tmp_path, monkeypatch):
    wanted = {"ANTHROPIC_API_KEY": "key", "ANTHROPIC_BASE_URL": "http://127.0.0.1", "AUTHFIX_MODEL": "model"}
    wanted["AUTHFIX_MODEL_TOKENS"] = "1000"
    secrets = ["AUTHFIX_PRIVATE_KEY", "AUTHFIX_WEBHOOK_SECRET", "AUTHFIX_DATABASE_URL", "GITHUB_TOKEN", "PGPASSWORD"]
    for name, value in (wanted | dict.fromkeys(secrets, "hush") | {"PYTHONPATH": str(tmp_path)}).items():
        monkeypatch.setenv(name, value)
    # Python runs this as it starts. It tells what it was given, and dies.
    (tmp_path / "sitecustomize.py").write_text(
        "import json, os, pathlib\n"
        "pathlib.Path(__file__).with_name('seen').write_text(json.dumps(dict(os.environ)))\n"
        "os._exit(1)\n"
    )
    assert "error inside AuthFix" in analyse(task, Limits()).text
    seen = json.loads((tmp_path / "seen").read_text())
    assert seen.items() >= wanted.items()
    assert "hush" not in seen.values()
