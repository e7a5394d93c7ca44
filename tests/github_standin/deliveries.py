"""Webhook deliveries, shaped by GitHub's description of them and signed as GitHub signs them."""

import hashlib
import hmac
import json
import uuid
from dataclasses import dataclass, field
from datetime import timedelta

import requests

from tests.github_standin.contract import webhook_schema
from tests.github_standin.credentials import INSTALLATION_ID, WEBHOOK_SECRET
from tests.github_standin.views import Views, account


def signature(body, secret=WEBHOOK_SECRET):
    return "sha256=" + hmac.new(secret.encode(), body, hashlib.sha256).hexdigest()


@dataclass(frozen=True)
class Delivery:
    """Sending one again is a redelivery: its id stays."""

    event: str
    payload: dict
    id: str = field(default_factory=lambda: str(uuid.uuid4()))

    @property
    def body(self):
        return json.dumps(self.payload, ensure_ascii=False).encode()

    def headers(self, body=None):
        return {
            "Content-Type": "application/json",
            "X-GitHub-Event": self.event,
            "X-GitHub-Delivery": self.id,
            "X-Hub-Signature-256": signature(self.body if body is None else body),
        }

    def send(self, url):
        return requests.post(url, data=self.body, headers=self.headers(), timeout=10)


def label_later(github, repository, issue, label="oidc-bug", sender="maintainer"):
    issue.labels = sorted({*issue.labels, label})
    issue.updated_at += timedelta(minutes=5)
    return _issues_event(github, repository, issue, "labeled", sender, label={"name": label})


def opening(github, repository, issue):
    """What opening an issue sends: `opened`, and a moment later `labeled` for each of its labels."""
    deliveries = [_issues_event(github, repository, issue, "opened", issue.author)]
    issue.updated_at += timedelta(seconds=1)
    for label in issue.labels:
        deliveries.append(_issues_event(github, repository, issue, "labeled", issue.author, label={"name": label}))
    return deliveries


def _issues_event(github, repository, issue, action, sender, **more):
    views, schema = Views(github, repository), webhook_schema("issues", action)
    payload = schema.completed(
        {
            "action": action,
            "issue": views.issue(issue),
            "repository": views.repository(),
            "sender": account(sender),
            "installation": {"id": INSTALLATION_ID},
            **more,
        }
    )
    github.violations += [f"issues.{action} delivery: {problem}" for problem in schema.problems(payload)]
    return Delivery("issues", payload)
