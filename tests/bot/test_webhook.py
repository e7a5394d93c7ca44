import json
from urllib.parse import urlencode

import pytest

from authfix_bot.bot.webhook import MAX_BODY_BYTES, webhook_app
from tests.github_standin import octokit
from tests.github_standin.credentials import WEBHOOK_SECRET
from tests.github_standin.deliveries import Delivery, label_later, opening, signature


class Hook:
    def __init__(self, secret=WEBHOOK_SECRET):
        self.jobs = []
        self.client = webhook_app(secret.encode(), self.jobs.append).test_client()

    def post(self, delivery, body=None, headers=None):
        sent = {name: value for name, value in (delivery.headers(body) | (headers or {})).items() if value is not None}
        return self.client.post("/webhook", data=delivery.body if body is None else body, headers=sent)


@pytest.fixture
def hook():
    return Hook()


@pytest.fixture
def labelled(github, repository, issue):
    return label_later(github, repository, issue)


def test_the_label_becomes_a_job(hook, labelled, repository):
    assert hook.post(labelled).status_code == 202
    (job,) = hook.jobs
    assert (job.repository, job.repository_id) == ("example/service", repository.id)
    assert (job.issue, job.sender, job.delivery) == (1, "maintainer", labelled.id)


def test_a_form_encoded_delivery_is_read(hook, labelled):
    body = urlencode({"payload": labelled.body}).encode()
    assert hook.post(labelled, body, {"Content-Type": "application/x-www-form-urlencoded"}).status_code == 202


def test_a_redelivery_is_the_same_job_and_a_new_labelling_is_not(hook, labelled, github, repository, issue):
    for delivery in (labelled, labelled, label_later(github, repository, issue)):
        hook.post(delivery)
    first, redelivered, later = (job.id for job in hook.jobs)
    assert first == redelivered != later


def test_opening_with_the_label_is_one_job(hook, github, repository):
    issue = repository.open_issue("Title", None, author="maintainer", labels=["security", "oidc-bug"])
    statuses = [hook.post(delivery).status_code for delivery in opening(github, repository, issue)]
    assert statuses == [202, 200, 202]
    assert len({job.id for job in hook.jobs}) == 1


@pytest.mark.parametrize("change", [{"label": "question"}, {"sender": "labeller[bot]"}])
def test_other_labels_and_bots_are_ignored(hook, github, repository, issue, change):
    issue.labels = ["oidc-bug"]
    assert hook.post(label_later(github, repository, issue, **change)).json == {"status": "ignored"}
    assert hook.jobs == []


@pytest.mark.parametrize("value", [None, "", "sha256=", "sha256=\xe9", signature(b"another body")])
def test_a_bad_signature_gets_401(hook, labelled, value):
    assert hook.post(labelled, headers={"X-Hub-Signature-256": value}).status_code == 401
    assert hook.jobs == []


def test_without_a_secret_nothing_is_accepted(labelled):
    headers = {"X-Hub-Signature-256": signature(labelled.body, secret="")}
    assert Hook(secret="").post(labelled, headers=headers).status_code == 401


@pytest.mark.parametrize(
    "body",
    [b"", b"{", b"[]", b"\xff", b"payload=", b'{"action": "labeled"}', pytest.param(b"[" * 100_000, id="deep")],
)
def test_a_malformed_body_gets_400(hook, labelled, body):
    assert hook.post(labelled, body).status_code == 400


@pytest.mark.parametrize("header", ["X-GitHub-Event", "X-GitHub-Delivery"])
def test_a_missing_header_gets_400_that_names_it(hook, labelled, header):
    reply = hook.post(labelled, headers={header: None})
    assert reply.status_code == 400
    assert header in reply.json["error"]


def test_an_oversized_body_gets_413(hook, labelled):
    assert hook.post(labelled, labelled.body.ljust(MAX_BODY_BYTES)).status_code == 202
    assert hook.post(labelled, labelled.body.ljust(MAX_BODY_BYTES + 1)).status_code == 413


def test_a_job_that_was_not_stored_is_not_acknowledged(labelled):
    def store(job):
        raise OSError("disk full")

    client = webhook_app(WEBHOOK_SECRET.encode(), store).test_client()
    assert client.post("/webhook", data=labelled.body, headers=labelled.headers()).status_code == 500


def test_every_published_example_is_acknowledged_and_ignored(hook):
    examples = octokit.webhook_examples()
    assert {hook.post(Delivery(event, payload)).status_code for event, payload in examples} == {200}
    assert hook.jobs == []


def test_published_examples_start_a_job_once_they_carry_our_label(hook):
    for event, example in octokit.webhook_examples():
        payload = json.loads(json.dumps(example).replace('"name": "bug"', '"name": "OIDC-bug"'))
        wanted = event == "issues" and payload["action"] in ("opened", "labeled")
        reply = hook.post(Delivery(event, payload | {"installation": {"id": 1}}))
        assert reply.status_code == (202 if wanted else 200)
    assert len(hook.jobs) == 6
