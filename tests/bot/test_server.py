"""The real server processes. A triager's label is used here because its answer needs no analysis."""

import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
import requests
from prometheus_client.parser import text_string_to_metric_families

from authfix_bot.bot.logs import redacted
from authfix_bot.bot.webhook.endpoint import MAX_BODY_BYTES
from authfix_bot.bot.webhook.redelivery import Redelivery
from tests.support.github_standin.app_process import AppProcess, eventually
from tests.support.github_standin.deliveries import Delivery, label_later
from tests.support.github_standin.git_store import files_in
from tests.support.github_standin.hook import Attempt

PYTHON_APP = (sys.executable, "app.py", "--port", "{port}")
GUNICORN = (str(Path(sys.executable).with_name("gunicorn")), "--no-control-socket", "-b", "127.0.0.1:{port}", "app:app")


@pytest.fixture
def delivery(github, repository, issue):
    repository.roles["triager"] = "triage"
    return label_later(github, repository, issue, sender="triager")


def metrics_of(app):
    families = text_string_to_metric_families(requests.get(f"{app.url}/metrics").text)
    return {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}


def test_a_delivery_is_answered_once_counted_and_leaves_no_token(github, issue, delivery, tmp_path):
    with AppProcess(github, tmp_path, GUNICORN) as app:
        assert [app.deliver(delivery).status_code for _ in range(2)] == [202, 202]
        app.wait_for_job(delivery)
        chunks = iter([b" " * MAX_BODY_BYTES, b" "])
        assert requests.post(f"{app.url}/webhook", data=chunks).status_code == 413
        eventually(lambda: metrics_of(app)["authfix_jobs", "done"] == 1)
        metrics = metrics_of(app)
        assert app.terminate() == 0
    assert (metrics["authfix_deliveries_total", "202"], metrics["authfix_deliveries_total", "413"]) == (2, 1)
    assert (metrics["authfix_jobs", "waiting"], metrics[("authfix_delivery_seconds_count",)]) == (0, 3)
    assert len(issue.comments) == 1
    assert app.log.count("working on") == 1
    assert b"ghs_" not in b"".join([app.log.encode(), *files_in(app.data_dir).values()])


def test_a_delivery_missed_while_the_server_was_down_is_asked_for_again(github, issue, delivery, tmp_path):
    app = AppProcess(github, tmp_path, PYTHON_APP)
    github.hook.url = f"{app.url}/webhook"
    assert github.hook.deliver(delivery) == 0
    with app:
        app.wait_for_job(delivery)
        assert app.terminate() == 0
    assert len(issue.comments) == 1


class Outage:
    """Runs the chore on a clock of its own. A delivery that it asks for is answered with `status`."""

    def __init__(self, github, app, monkeypatch):
        self.status, self.asked = 502, []
        self._github, self._start = github, datetime.now(UTC)
        self._now = self._start
        monkeypatch.setattr("authfix_bot.bot.webhook.redelivery._now", lambda: self._now)
        monkeypatch.setattr(github.hook, "deliver", self._deliver)
        self._redelivery = Redelivery(app)

    def asks_at(self, **elapsed):
        self._now, self.asked = self._start + timedelta(**elapsed), []
        self._github.calls.clear()
        self._redelivery.ask_for_missed()
        eventually(lambda: len(self.asked) == self._github.calls.count("apps/redeliver-webhook-delivery"))
        return self.asked

    def _deliver(self, delivery):
        self._github.hook.attempts.append(Attempt(delivery, self.status, self._now))
        self.asked.append(delivery)


@pytest.fixture
def outage(scenario, github, monkeypatch):
    return Outage(github, scenario.app, monkeypatch)


def test_only_what_never_arrived_is_asked_for_and_not_for_ever(scenario, github, outage):
    lost, recovered, refused = (scenario.label() for _ in range(3))
    github.hook.attempts += [Attempt(lost, 502), Attempt(lost, 0), Attempt(recovered, 0), Attempt(recovered, 202)]
    github.hook.attempts += [Attempt(refused, 400)] + [Attempt(Delivery("ping", {}), 0) for _ in range(100)]
    assert outage.asks_at(days=0) == outage.asks_at(days=7, minutes=-1) == [lost]
    assert [outage.asks_at(days=7, minutes=minutes) for minutes in (10, 11, 60, 120)] == [[]] * 4


def test_a_delivery_is_asked_for_ever_less_often_until_a_long_outage_ends(scenario, github, outage):
    lost = scenario.label()
    github.hook.attempts.append(Attempt(lost, 502))
    asked = [minutes for minutes in range(0, 200, 5) if outage.asks_at(minutes=minutes)]
    assert asked == [0, 5, 15, 35, 75, 135, 195]
    outage.status = 202
    assert outage.asks_at(days=2) == [lost]
    assert outage.asks_at(days=3) == []


def test_a_token_in_an_error_does_not_reach_the_log(github):
    token = github.installation.mint([], {})
    header = requests.auth._basic_auth_str("x-access-token", token)
    assert redacted(f"Failed with {token} and {header}") == "Failed with [token] and Basic [token]"
