"""Colours a diff so that the changed words stand out."""

import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from itertools import accumulate, groupby

from rich.text import Text

from authfix_bot.report.diffs import DiffLine, Kind
from authfix_bot.report.wording import printable

_STYLES: dict[Kind, str] = {"file": "bold", "hunk": "cyan", "context": "", "removed": "red", "added": "green"}
CHANGED_WORD = "bold reverse"
_TOKEN = re.compile(r"\w+|\s+|.")
_LEAST_LIKENESS = 0.5


def coloured(lines: Iterable[DiffLine]) -> Iterator[Text]:
    for _, group in groupby(lines, key=lambda line: line.kind in ("removed", "added")):
        block = [(line.kind, _plain(line)) for line in group]
        added = [text for kind, text in block if kind == "added"]
        for kind, text in block:
            if kind == "removed" and added:
                _mark_against_closest(text, added)
        yield from (text for _, text in block)


def _plain(line: DiffLine) -> Text:
    return Text(printable(line.text[:1] + line.text[1:].expandtabs(4)), style=_STYLES[line.kind])


def _mark_against_closest(old: Text, candidates: list[Text]) -> None:
    """A line with no look-alike is wholly new or gone, and marking all of it would say nothing."""
    likeness = [SequenceMatcher(None, _words(old), _words(new), autojunk=False).ratio() for new in candidates]
    if max(likeness) < _LEAST_LIKENESS:
        return
    new = candidates.pop(likeness.index(max(likeness)))
    for tag, old_start, old_end, new_start, new_end in SequenceMatcher(
        None, _tokens(old), _tokens(new), autojunk=False
    ).get_opcodes():
        if tag != "equal":
            _mark(old, old_start, old_end)
            _mark(new, new_start, new_end)


def _mark(line: Text, start: int, end: int) -> None:
    offsets = list(accumulate(map(len, _tokens(line)), initial=1))
    if line.plain[offsets[start] : offsets[end]].strip():
        line.stylize(CHANGED_WORD, offsets[start], offsets[end])


def _tokens(line: Text) -> list[str]:
    return _TOKEN.findall(line.plain[1:])


def _words(line: Text) -> list[str]:
    return [token for token in _tokens(line) if not token.isspace()]
