"""What every kind of job has to hand."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import mkdtemp
from time import sleep

from git import GitCommandError
from github import UnknownObjectException
from github.Repository import Repository

from authfix_bot.bot.answer import Answer
from authfix_bot.bot.authentication import Access
from authfix_bot.bot.checkout import Checkout, check_out
from authfix_bot.bot.config import PATH, Config, ConfigError, parse_config
from authfix_bot.bot.job import Job
from authfix_bot.bot.limits import Limits
from authfix_bot.bot.question import Question
from authfix_bot.bot.session import Session

_CHECKOUT_PAUSES_SECONDS = (1, 3)


@dataclass(frozen=True)
class Work:
    job: Job
    session: Session
    scratch: Path  # deleted after the job
    limits: Limits
    analyse: Callable[[Question], Answer]

    @cached_property
    def config(self) -> Config:
        """Raises ConfigError."""
        return self.session.do(lambda access: read_config(access.repository))

    @cached_property
    def is_public(self) -> bool:
        return not self.session.do(lambda access: access.repository.private)

    @cached_property
    def base(self) -> str:
        """Raises ConfigError."""
        base = self.config.base
        if base is None:
            return self.session.do(lambda access: access.repository.default_branch)
        refs = self.session.do(lambda access: list(access.repository.get_git_matching_refs(f"heads/{base}")))
        if f"refs/heads/{base}" not in (each.ref for each in refs):
            raise self.config.mistake("base", f"There is no branch `{base}`.")
        return base

    @cached_property
    def sender_can_write(self) -> bool:
        with suppress(UnknownObjectException):
            level = self.session.do(lambda access: access.repository.get_collaborator_permission(self.job.sender))
            return level in ("admin", "write")
        return False

    @cached_property
    def sender_is_triager(self) -> bool:
        with suppress(UnknownObjectException):
            role = self.session.do(lambda access: access.repository.get_collaborator_role_name(self.job.sender))
            return role == "triage"
        return False

    def check_out(self, branch: str) -> Checkout:
        """Raises TooLargeError or GitCommandError."""

        def attempt(access: Access) -> Checkout:
            self.limits.admit_repository(access.repository.size)
            folder = Path(mkdtemp(dir=self.scratch))
            return check_out(access.repository.clone_url, branch, access.token, folder, self.limits)

        # Git does not say whether a failure may pass, so it gets a few quick tries.
        for pause in _CHECKOUT_PAUSES_SECONDS:
            try:
                return self.session.do(attempt)
            except GitCommandError:
                sleep(pause)
        return self.session.do(attempt)


def read_config(repository: Repository) -> Config:
    """From the default branch only, so that a pull request cannot change it."""
    try:
        file = repository.get_contents(PATH)
    except UnknownObjectException:
        return Config()
    if isinstance(file, list) or file.type != "file" or file.encoding != "base64":
        raise ConfigError(1, "It must be a small, plain file.")
    return parse_config(file.decoded_content)
