"""One job's dealings with one repository on GitHub."""

import logging
from collections.abc import Callable
from time import time
from typing import Self, TypeVar

from github import GithubException

from authfix_bot.bot.github.authentication import Access
from authfix_bot.bot.github.retries import retrying
from authfix_bot.bot.jobs.job import TakenOverError

T = TypeVar("T")

_TOKEN_USE_SECONDS = 30 * 60  # of its hour, so that it never ends in the middle of an exchange

_log = logging.getLogger(__name__)


class RepositoryClient:
    def __init__(self, connect: Callable[[], Access], is_still_ours: Callable[[], bool]) -> None:
        self._connect = connect
        self._is_still_ours = is_still_ours
        self._access: Access | None = None
        self._connected_at = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._disconnect()

    def do(self, exchange: Callable[[Access], T]) -> T:
        """A write that failed may still have happened, so `exchange` must look before it writes."""
        return retrying(lambda: self._attempt(exchange))

    def try_to(self, purpose: str, exchange: Callable[[Access], object]) -> str | None:
        """For a courtesy, whose refusal must not stop the job. Returns GitHub's reason for refusing."""
        try:
            self.do(exchange)
        except GithubException as error:
            _log.warning("Could not %s: %s", purpose, error)
            return reason_of(error)
        return None

    def _attempt(self, exchange: Callable[[Access], T]) -> T:
        if not self._is_still_ours():
            raise TakenOverError
        if self._access is None or time() - self._connected_at > _TOKEN_USE_SECONDS:
            self._disconnect()
            self._access, self._connected_at = self._connect(), time()
        try:
            return exchange(self._access)
        except GithubException as error:
            if error.status == 401:
                self._disconnect()
            raise

    def _disconnect(self) -> None:
        if self._access:
            self._access.close()
        self._access = None


def reason_of(error: GithubException) -> str:
    message = error.data.get("message") if isinstance(error.data, dict) else None
    return str(message or "no reason was given")
