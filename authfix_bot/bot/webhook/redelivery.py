"""Asks GitHub for the deliveries that did not reach us. It never sends one again by itself."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial

from github import GithubException
from pydantic import AwareDatetime, BaseModel
from requests.utils import parse_header_links

from authfix_bot.bot.github.authentication import GitHubApp
from authfix_bot.bot.github.retries import retrying
from authfix_bot.bot.webhook.triggers import is_trigger

_KEPT_BY_GITHUB = timedelta(days=7)  # on Enterprise Server; github.com keeps three
_OVERLAP = timedelta(minutes=15)  # GitHub lists a delivery some time after it, and its clock is not ours
_FIRST_PAUSE, _LONGEST_PAUSE = timedelta(minutes=5), timedelta(hours=1)
_HOPELESS = (400, 413)

_log = logging.getLogger(__name__)


class _Attempt(BaseModel):
    id: int
    guid: str
    delivered_at: AwareDatetime
    status_code: int
    event: str
    action: str | None = None


@dataclass
class _Missed:
    attempt_id: int
    given_up_at: datetime
    due_at: datetime
    pause: timedelta = _FIRST_PAUSE


def _now() -> datetime:
    return datetime.now(UTC)


class Redelivery:
    def __init__(self, app: GitHubApp) -> None:
        self._app = app
        self._since = _now() - _KEPT_BY_GITHUB
        self._missed: dict[str, _Missed] = {}

    def ask_for_missed(self) -> None:
        """An outage may last days, so each is asked for, ever less often, for as long as GitHub may keep it."""
        now = _now()
        self._note(list(self._attempts()), now)
        self._since = now - _OVERLAP
        for guid, missed in self._missed.items():
            if missed.due_at <= now < missed.given_up_at:
                _log.info("delivery %s: missed, and asked for again", guid)
                with suppress(GithubException):  # too old by now, which must not hold up the rest
                    retrying(partial(self._app.request, "POST", f"/app/hook/deliveries/{missed.attempt_id}/attempts"))
                missed.due_at, missed.pause = now + missed.pause, min(2 * missed.pause, _LONGEST_PAUSE)

    def _note(self, attempts: list[_Attempt], now: datetime) -> None:
        for each in reversed(attempts):
            if is_trigger(each.event, each.action):
                self._missed.setdefault(each.guid, _Missed(each.id, each.delivered_at + _KEPT_BY_GITHUB, now))
        settled = {each.guid for each in attempts if 200 <= each.status_code < 300 or each.status_code in _HOPELESS}
        listed = {each.guid for each in attempts}  # forgetting one of these would start it afresh
        self._missed = {
            guid: missed
            for guid, missed in self._missed.items()
            if guid not in settled and (now < missed.given_up_at or guid in listed)
        }

    def _attempts(self) -> Iterator[_Attempt]:
        """The newest first. GitHub's `status=failure` would leave out those that could not connect."""
        url: str | None = "/app/hook/deliveries?per_page=100"
        while url:
            headers, page = retrying(partial(self._app.request, "GET", url))
            for attempt in map(_Attempt.model_validate, page):
                if attempt.delivered_at < self._since:
                    return
                yield attempt
            links = parse_header_links(headers.get("link", ""))
            url = next((link["url"] for link in links if link.get("rel") == "next"), None)
