"""What the stand-in remembers."""

from dataclasses import dataclass, field
from datetime import UTC, datetime

from tests.github_standin.git_store import GitStore

BOT = "authfix[bot]"


class Refusal(Exception):
    """An error reply."""

    def __init__(self, status, message, errors=None, headers=None):
        super().__init__(message)
        self.status = status
        self.body = {"message": message} | ({"errors": errors} if errors else {})
        self.headers = headers or {}


def invalid(resource, message):
    return Refusal(422, "Validation Failed", [{"resource": resource, "code": "custom", "message": message}])


@dataclass
class Comment:
    author: str
    body: str


@dataclass
class Issue:
    number: int
    title: str
    body: str | None
    author: str
    labels: list[str] = field(default_factory=list)
    state: str = "open"
    comments: list[Comment] = field(default_factory=list)
    created_at: datetime = field(default_factory=lambda: datetime.now(UTC))
    updated_at: datetime = field(default_factory=lambda: datetime.now(UTC))


@dataclass
class PullRequest:
    number: int
    title: str
    body: str
    head: str
    base: str
    state: str = "open"


@dataclass
class Repository:
    id: int
    owner: str
    name: str
    default_branch: str
    git: GitStore
    roles: dict[str, str] = field(default_factory=lambda: {"maintainer": "maintain"})
    issues: dict[int, Issue] = field(default_factory=dict)
    pulls: list[PullRequest] = field(default_factory=list)

    @property
    def full_name(self):
        return f"{self.owner}/{self.name}"

    def next_number(self):
        """Issues and pull requests share one sequence."""
        return len(self.issues) + len(self.pulls) + 1

    def open_issue(self, title, body, author="reporter", labels=()):
        issue = Issue(self.next_number(), title, body, author, list(labels))
        self.issues[issue.number] = issue
        return issue

    def diff(self, pull):
        return self.git.text("diff", f"{pull.base}...{pull.head}")


@dataclass(frozen=True)
class Token:
    repository_ids: tuple[int, ...]
    permissions: dict[str, str]
    expires_at: datetime
