"""Asks GitHub for the deliveries that did not reach us. It never sends one again by itself."""

import logging
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import partial

from github import GithubException
from pydantic import AwareDatetime, BaseModel
from requests.utils import parse_header_links

from authfix_bot.bot.authentication import GitHubApp
from authfix_bot.bot.retries import retrying
from authfix_bot.bot.triggers import is_trigger

_KEPT_BY_GITHUB = timedelta(days=7)  # on Enterprise Server; github.com keeps three
_OVERLAP = timedelta(minutes=15)  # GitHub lists a delivery some time after it, and its clock is not ours
_MOST_ASKS = 5
_HOPELESS = (400, 413)

_log = logging.getLogger(__name__)


class _Attempt(BaseModel):
    id: int
    guid: str
    delivered_at: AwareDatetime
    status_code: int
    event: str
    action: str | None = None


class Redelivery:
    def __init__(self, app: GitHubApp) -> None:
        self._app = app
        self._since = datetime.now(UTC) - _KEPT_BY_GITHUB
        self._asks: Counter[str] = Counter()

    def ask_for_missed(self) -> None:
        started = datetime.now(UTC)
        attempts = list(self._attempts())
        settled = {each.guid for each in attempts if 200 <= each.status_code < 300 or each.status_code in _HOPELESS}
        missed = {
            each.guid: each.id
            for each in reversed(attempts)
            if each.guid not in settled and is_trigger(each.event, each.action) and self._asks[each.guid] < _MOST_ASKS
        }
        for guid, attempt_id in missed.items():
            _log.info("delivery %s: missed, and asked for again", guid)
            self._asks[guid] += 1
            with suppress(GithubException):  # too old by now, which must not hold up the rest
                retrying(partial(self._app.request, "POST", f"/app/hook/deliveries/{attempt_id}/attempts"))
        self._since = started - _OVERLAP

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
