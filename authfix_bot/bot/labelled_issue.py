"""The job for a labelled issue, from permission to answer. Safe to run again after a stop at any point."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from time import sleep
from typing import TypeVar

from git import GitCommandError
from github import GithubException, UnknownObjectException

from authfix_bot.bot.analysis import Question
from authfix_bot.bot.answer import Answer, Comment, Proposal, failure
from authfix_bot.bot.authentication import Access, GitHubApp
from authfix_bot.bot.checkout import Checkout, check_out
from authfix_bot.bot.job import Job
from authfix_bot.bot.publishing import Publisher
from authfix_bot.bot.retries import retrying
from authfix_bot.bot.triggers import LABEL

T = TypeVar("T")

_CHECKOUT_PAUSES_SECONDS = (1, 3)
_NEEDS_WRITE_ACCESS = (
    "AuthFix writes a branch, so it starts only for people with write access. "
    f"One of them can remove the `{LABEL}` label and add it again."
)

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class LabelledIssue:
    job: Job
    app: GitHubApp
    scratch: Path
    analyse: Callable[[Question], Answer]

    def run(self) -> str:
        """Returns one line for the log. Raises only when GitHub cannot be told."""
        if not self._on_github(self._sender_can_write):
            # An issue template lets any stranger label an issue, so only triagers are told why nothing happens.
            if self._on_github(self._sender_is_triager):
                self._comment(Comment(text=_NEEDS_WRITE_ACCESS))
            return f"refused, since {self.job.sender} has no write access"
        if url := self._on_github(lambda access: self._publisher(access).published_url()):
            return f"already answered at {url}"
        issue = self._on_github(lambda access: access.repository.get_issue(self.job.issue).complete())
        if issue.state != "open":
            return "dropped, since the issue is closed"
        try:
            url = self._repair(f"{issue.title}\n\n{issue.body or ''}".strip())
        except Exception as error:
            _log.exception("delivery %s: the repair failed", self.job.delivery)
            url = self._comment(failure(_public_reason(error)))
        return f"answered at {url}"

    def _repair(self, report: str) -> str:
        with TemporaryDirectory(dir=self.scratch) as folder:
            checkout = self._on_github(lambda access: _check_out(access, Path(folder)))
            answer = self.analyse(Question(root=checkout.root, report=report, issue_number=self.job.issue))
        if isinstance(answer, Proposal):
            return self._on_github(lambda access: self._publisher(access).propose(answer, checkout))
        return self._comment(answer)

    def _sender_can_write(self, access: Access) -> bool:
        with suppress(UnknownObjectException):
            return access.repository.get_collaborator_permission(self.job.sender) in ("admin", "write")
        return False

    def _sender_is_triager(self, access: Access) -> bool:
        with suppress(UnknownObjectException):
            return access.repository.get_collaborator_role_name(self.job.sender) == "triage"
        return False

    def _comment(self, comment: Comment) -> str:
        return self._on_github(lambda access: self._publisher(access).comment(comment))

    def _publisher(self, access: Access) -> Publisher:
        return Publisher(access.repository, self.job)

    def _on_github(self, exchange: Callable[[Access], T]) -> T:
        """Each try has its own token, since an analysis and a rate limit together can outlast one."""

        def attempt() -> T:
            with self.app.access(self.job) as access:
                return exchange(access)

        return retrying(attempt)


def _check_out(access: Access, folder: Path) -> Checkout:
    def attempt() -> Checkout:
        repository = access.repository
        return check_out(repository.clone_url, repository.default_branch, access.token, Path(mkdtemp(dir=folder)))

    # Git does not say whether a failure may pass, so it gets a few quick tries.
    for pause in _CHECKOUT_PAUSES_SECONDS:
        try:
            return attempt()
        except GitCommandError:
            sleep(pause)
    return attempt()


def _public_reason(error: Exception) -> str:
    """An error's own text may name the server's files, so it goes to the log only."""
    if isinstance(error, GitCommandError):
        return "The default branch could not be checked out. The server's log has git's message."
    if isinstance(error, GithubException):
        message = error.data.get("message") if isinstance(error.data, dict) else None
        return f"GitHub refused a request with status {error.status}: {message or 'no reason was given'}."
    return "The repair stopped on an error inside AuthFix. The server's log has the details."
