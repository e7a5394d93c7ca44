"""What every kind of job has to hand."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import mkdtemp
from typing import Any
from urllib.parse import quote

from github import GithubException
from github.Repository import Repository

from authfix_bot.bot.analysis.outcome import AnalysisOutcome
from authfix_bot.bot.analysis.task import AnalysisTask
from authfix_bot.bot.config.limits import Limits
from authfix_bot.bot.config.repository_config import PATH, Config, ConfigError, parse_config
from authfix_bot.bot.github.authentication import Access
from authfix_bot.bot.github.checkout import Checkout, check_out
from authfix_bot.bot.github.repository_client import RepositoryClient
from authfix_bot.bot.jobs.job import Job


@dataclass(frozen=True)
class JobContext:
    job: Job
    client: RepositoryClient
    scratch: Path  # deleted after the job
    limits: Limits
    analyse: Callable[[AnalysisTask], AnalysisOutcome]

    @cached_property
    def config(self) -> Config:
        """Raises ConfigError."""
        return self.client.do(lambda access: read_config(access.repository))

    @cached_property
    def is_public(self) -> bool:
        return not self.client.do(lambda access: access.repository.private)

    @cached_property
    def base(self) -> str:
        """Raises ConfigError."""
        base = self.config.base
        if base is None:
            return self.client.do(lambda access: access.repository.default_branch)
        refs = self.client.do(lambda access: list(access.repository.get_git_matching_refs(f"heads/{base}")))
        if f"refs/heads/{base}" not in (each.ref for each in refs):
            raise self.config.mistake("base", f"There is no branch `{base}`.")
        return base

    @property
    def sender_can_write(self) -> bool:
        return self._senders_standing.get("permission") in ("admin", "write")

    @property
    def sender_is_triager(self) -> bool:
        return self._senders_standing.get("role_name") == "triage"

    def check_out(self, branch: str) -> Checkout:
        """Raises TooLargeError or GitCommandError."""

        def attempt(access: Access) -> Checkout:
            self.limits.admit_repository(access.repository.size)
            folder = Path(mkdtemp(dir=self.scratch))
            return check_out(access.repository.clone_url, branch, access.token, folder, self.limits)

        return self.client.do(attempt)

    @cached_property
    def _senders_standing(self) -> dict[str, Any]:
        def ask(access: Access) -> dict[str, Any]:
            url = f"{access.repository.url}/collaborators/{quote(self.job.sender, safe='')}/permission"
            with _unless_absent():
                return dict(access.repository.requester.requestJsonAndCheck("GET", url)[1])
            return {}

        return self.client.do(ask)


def read_config(repository: Repository) -> Config:
    """From the default branch only, so that a pull request cannot change it."""
    with _unless_absent():
        file = repository.get_contents(PATH)
        if isinstance(file, list) or file.type != "file" or file.encoding != "base64":
            raise ConfigError(1, "It must be a small, plain file.")
        return parse_config(file.decoded_content)
    return Config()


@contextmanager
def _unless_absent() -> Iterator[None]:
    """PyGithub knows a 404 by its words, and an empty repository's are others."""
    try:
        yield
    except GithubException as error:
        if error.status != 404:
            raise
