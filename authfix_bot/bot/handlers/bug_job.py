"""Runs a job on a bug so that it always ends in the bug's status comment, and only once."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from git import GitCommandError
from github import GithubException

from authfix_bot.bot.analysis.task import BugReport
from authfix_bot.bot.comments.bug_history import BugHistory
from authfix_bot.bot.config.limits import TooLargeError
from authfix_bot.bot.config.repository_config import ConfigError
from authfix_bot.bot.github.authentication import Access
from authfix_bot.bot.github.bug import Branches, Bug
from authfix_bot.bot.github.code_scanning import alert_report
from authfix_bot.bot.github.conversation import Conversation
from authfix_bot.bot.github.repository_client import reason_of
from authfix_bot.bot.handlers.job_context import JobContext
from authfix_bot.bot.jobs.job import TakenOverError
from authfix_bot.report.markdown import failure_comment, notice

_log = logging.getLogger(__name__)


class StatusComment(NamedTuple):
    text: str
    history: BugHistory


@dataclass(frozen=True)
class BugJob:
    context: JobContext
    bug: Bug

    def report(self) -> BugReport | None:
        """None when the issue or the alert is closed. Raises ConfigError."""
        if not self.bug.is_issue:
            base = self.context.base
            return self.context.client.do(lambda access: alert_report(access.repository, self.bug.number, base))
        issue = self.context.client.do(lambda access: access.repository.get_issue(self.bug.number).complete())
        words = f"{issue.title}\n\n{issue.body or ''}".strip()
        return BugReport(origin=self.bug.number, words=words) if issue.state == "open" else None

    def history(self) -> BugHistory:
        return self.context.client.do(self._recall)

    def run_once(self, action: Callable[[BugHistory], StatusComment]) -> str:
        """Returns one line for the log. Raises only when GitHub cannot be told."""
        job = self.context.job
        history = self.history()
        if job.id in history.answered:
            return "already answered"
        with suppress(GithubException):  # a locked conversation must not cost the pull request
            self._show(StatusComment(notice("working"), history))
        try:
            text, history = action(history)
        except ConfigError as error:
            text = notice("settings_mistake", line=error.line, problem=error.problem)
        except TooLargeError as error:
            text = failure_comment(str(error))
        except TakenOverError:
            raise
        except Exception as error:
            _log.exception("The job failed")
            text = failure_comment(_public_reason(error))
        url = self._show(StatusComment(text, history.after_job(job.id)))
        return f"answered at {url}" if url else f"dropped, with no pull request: {text.splitlines()[0].strip('*')}"

    def _recall(self, access: Access) -> BugHistory:
        numbers = [self.bug.number] if self.bug.is_issue else [each.number for each in Branches(access, self.bug).pulls]
        conversations = (Conversation(access, number) for number in numbers)
        return next((each.history for each in conversations if each.status), BugHistory())

    def _show(self, status: StatusComment) -> str | None:
        """On the issue or, for an alert, on its pull request. A pull request that was spoken to gets a copy."""

        def show(access: Access) -> str | None:
            branches, asked_on = Branches(access, self.bug), self.context.job.issue
            home = self.bug.number if self.bug.is_issue else next((each.number for each in branches.pulls), None)
            others = {asked_on, branches.open_pull.number if branches.open_pull else 0} - {0, home}
            for number in others:
                conversation = Conversation(access, number)
                if number == asked_on or conversation.status:
                    conversation.show_status(status.text, BugHistory())
            # Last, since this write is what marks the job as done.
            return Conversation(access, home).show_status(*status) if home else None

        return self.context.client.do(show)


def _public_reason(error: Exception) -> str:
    """An error's own text may name the server's files, so it goes to the log only."""
    if isinstance(error, GitCommandError):
        return "The branch could not be checked out. The server's log has git's message."
    if isinstance(error, GithubException):
        return f"GitHub refused a request with status {error.status}: {reason_of(error)}."
    return "The job stopped on an error inside AuthFix. The server's log has the details."
