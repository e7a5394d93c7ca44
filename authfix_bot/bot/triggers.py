"""Decides which deliveries become jobs."""

import hashlib
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from pydantic import AwareDatetime, BaseModel, Field

from authfix_bot.bot.job import Job

LABEL = "oidc-bug"

# An issue opened with the label sends `opened` and `labeled`, in any order and with times a moment apart.
_OPENING = timedelta(seconds=10)


class _Label(BaseModel):
    name: str


class _Account(BaseModel):
    login: str
    type: str = "User"


class _Issue(BaseModel):
    number: int
    labels: list[_Label] = []
    created_at: AwareDatetime
    updated_at: AwareDatetime


class _Repository(BaseModel):
    id: int
    full_name: str = Field(pattern=r"^[\w.-]+/[\w.-]+$")


class _Installation(BaseModel):
    id: int


class _IssuesEvent(BaseModel):
    action: str
    issue: _Issue
    label: _Label | None = None
    repository: _Repository
    sender: _Account
    installation: _Installation | None = None  # absent when the hook is not an App's

    def adds_label(self) -> bool:
        added = self.issue.labels if self.action == "opened" else [self.label]
        return any(label and label.name.casefold() == LABEL for label in added)

    def is_at_opening(self) -> bool:
        return self.action == "opened" or self.issue.updated_at - self.issue.created_at <= _OPENING


def job_for(event_name: str, delivery: str, payload: Mapping[str, Any]) -> Job | None:
    """The job that a delivery asks for, if any. Raises pydantic's ValidationError on a malformed payload."""
    if event_name != "issues" or payload.get("action") not in ("opened", "labeled"):
        return None
    event = _IssuesEvent.model_validate(payload)
    if not event.adds_label() or event.installation is None or event.sender.type == "Bot":
        return None
    occasion = f"opening by {event.sender.login}" if event.is_at_opening() else delivery
    labelling = f"{event.repository.id} {event.issue.number} {occasion}"
    return Job(
        id=hashlib.sha256(labelling.encode()).hexdigest()[:20],
        delivery=delivery,
        installation_id=event.installation.id,
        repository_id=event.repository.id,
        repository=event.repository.full_name,
        issue=event.issue.number,
        sender=event.sender.login,
    )
