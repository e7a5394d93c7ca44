"""The real server processes. A triager's label is used here because its answer needs no analysis."""

import sys
import threading
from pathlib import Path

import pytest
import requests
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer

from authfix_bot.bot.webhook import MAX_BODY_BYTES
from tests.github_standin.app_process import WORKER, AppProcess
from tests.github_standin.credentials import INSTALLATION_ID
from tests.github_standin.deliveries import label_later
from tests.github_standin.git_store import files_in

PYTHON_APP = (sys.executable, "app.py", "--port", "{port}")
GUNICORN = (str(Path(sys.executable).with_name("gunicorn")), "--no-control-socket", "-b", "127.0.0.1:{port}", "app:app")


@pytest.fixture
def delivery(github, repository, issue):
    repository.roles["triager"] = "triage"
    return label_later(github, repository, issue, sender="triager")


@pytest.mark.parametrize("command", [PYTHON_APP, GUNICORN], ids=["python", "gunicorn"])
def test_a_delivery_is_answered_once_and_leaves_no_token(github, issue, delivery, tmp_path, command):
    with AppProcess(github, tmp_path, command) as app:
        assert [app.deliver(delivery).status_code for _ in range(2)] == [202, 202]
        app.wait_for_job(delivery)
        chunks = iter([b" " * MAX_BODY_BYTES, b" "])
        assert requests.post(f"{app.url}/webhook", data=chunks).status_code == 413
        assert app.terminate() == 0
    assert len(issue.comments) == 1
    assert app.log.count("working on") == 1
    assert b"ghs_" not in b"".join([app.log.encode(), *files_in(app.data_dir).values()])


def test_a_job_is_taken_over_from_a_server_that_stops(github, issue, delivery, tmp_path):
    reached, stopped = threading.Event(), threading.Event()
    github.interruptions.once("after", "issues/create-comment", lambda: reached.set() or stopped.wait(60))
    with AppProcess(github, tmp_path) as app:
        app.deliver(delivery)
        assert reached.wait(60)
        with AppProcess(github, tmp_path, WORKER) as worker:
            assert "working on" not in worker.log
            assert app.terminate() == 0
            stopped.set()
            worker.wait_for_job(delivery)
            assert worker.terminate() == 0
    assert len(issue.comments) == 1


def test_a_job_stored_in_format_1_is_run(github, repository, issue, delivery, tmp_path):
    """Every name here is spelt out: they are what the first release wrote, and must never need changing."""
    (tmp_path / "data" / "queue").mkdir(parents=True)
    url = f"sqlite:///{tmp_path}/data/queue/jobs.sqlite"
    DBOS.migrate(url)
    client = DBOSClient(system_database_url=url, serializer=DBOSPortableJSONSerializer(), application_name="authfix")
    where = {"queue_name": "repairs", "workflow_name": "run_job", "app_version": "1", "queue_partition_key": "1000"}
    record = {
        "format": 1,
        "id": "0123456789abcdef0123",
        "delivery": delivery.id,
        "installation_id": INSTALLATION_ID,
        "repository_id": repository.id,
        "repository": "example/service",
        "issue": 1,
        "sender": "triager",
    }
    client.enqueue(where, record)
    client.destroy()
    with AppProcess(github, tmp_path, WORKER) as worker:
        worker.wait_for_job(delivery)
    assert issue.comments[0].body.endswith("<!-- authfix-job: 0123456789abcdef0123 -->")
