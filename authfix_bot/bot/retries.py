"""Tries an exchange with GitHub again when its failure may pass."""

import logging
from collections.abc import Callable
from time import sleep, time
from typing import TypeVar

from github import GithubException, RateLimitExceededException
from requests import RequestException

T = TypeVar("T")

_PAUSES_SECONDS = (1, 2, 5, 15, 60, 120, 300, 600, 900)
_LONGEST_RATE_LIMIT_SECONDS = 3600

# Someone wrote between our look and our write; the next look will see it.
_LOST_RACES = ("Reference already exists", "A pull request already exists", "not a fast forward")

_log = logging.getLogger(__name__)


def retrying(exchange: Callable[[], T]) -> T:
    """A write that failed may still have happened, so `exchange` must look before it writes."""
    for usual_pause in _PAUSES_SECONDS:
        try:
            return exchange()
        except (GithubException, RequestException) as error:
            pause = pause_after(error, usual_pause)
            if pause is None:
                raise
            _log.warning("GitHub failed; trying again in %.0f s: %s", pause, error)
            sleep(pause)
    return exchange()


def pause_after(error: GithubException | RequestException, usual: float) -> float | None:
    """Seconds to wait, or None when trying again would not help."""
    if isinstance(error, RequestException):
        return usual
    if error.status == 429 or isinstance(error, RateLimitExceededException):
        return min(max(_rate_limit_pause(error.headers or {}), usual), _LONGEST_RATE_LIMIT_SECONDS)
    lost_race = error.status == 422 and any(text in str(error.data) for text in _LOST_RACES)
    return usual if error.status >= 500 or lost_race else None


def _rate_limit_pause(headers: dict[str, str]) -> float:
    if headers.get("retry-after", "").isdigit():
        return int(headers["retry-after"])
    if headers.get("x-ratelimit-remaining") == "0" and headers.get("x-ratelimit-reset", "").isdigit():
        return int(headers["x-ratelimit-reset"]) - time() + 1
    return 60
