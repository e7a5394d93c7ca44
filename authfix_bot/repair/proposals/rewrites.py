"""Turns a model's replacements of text into edits that leave every other byte alone."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate, pairwise

from authfix_bot.check.draft import Candidate
from authfix_bot.java.declarations import SourceFile
from authfix_bot.java.edits import Edit
from authfix_bot.repair.advice import Briefing, Replacement

SKETCH = "whole edit"
_MOST = 20_000  # characters of new text


class UnfitError(Exception):
    """The answer cannot be made into a candidate."""

    def __init__(self, gate: int, reason: str) -> None:
        super().__init__(reason)
        self.gate = gate


def rewrite(briefing: Briefing, replacements: Sequence[Replacement]) -> Candidate:
    if sum(len(each.new) for each in replacements) > _MOST:
        raise UnfitError(4, "It is far longer than a check is.")
    files = {each.file.path: each.file for each in briefing.listings}
    edits: dict[SourceFile, list[Edit]] = {}
    for each in replacements:
        if each.path not in files:
            raise UnfitError(4, f"`{each.path[:200]}` is not a Java source on the checked path.")
        edits.setdefault(files[each.path], []).extend(_edits(files[each.path], each))
    if any(one.end > other.start for found in edits.values() for one, other in pairwise(sorted(found))):
        raise UnfitError(6, "Two of its replacements overlap.")
    if not (parts := [_described(file, found) for file, found in edits.items() if found]):
        raise UnfitError(6, "It changes nothing.")
    return Candidate.joined(parts)


def _edits(file: SourceFile, replacement: Replacement) -> Iterator[Edit]:
    old, new = (re.findall(r"[^\n]*\n|[^\n]+", text.replace("\r", "")) for text in replacement[1:])
    pattern = b"".join(re.escape(line.removesuffix("\n").encode()) + rb"\r?\n" * line.endswith("\n") for line in old)
    found = list(re.finditer(pattern, file.lf_code)) if old else []
    if len(found) != 1:
        raise UnfitError(6, f"The text to replace stands {len(found)} times in {file.path}, not once.")
    starts = list(accumulate(map(len, re.findall(rb"[^\n]*\n|[^\n]+", found[0][0])), initial=found[0].start()))
    for kind, first, last, since, until in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if kind != "equal":
            yield Edit(starts[first], starts[last], "".join(new[since:until]))


def _described(file: SourceFile, edits: Sequence[Edit]) -> Candidate:
    """In our own words. The model's could say anything."""
    inside = [
        method.label
        for method in file.methods
        if any(method.span.start <= each.start < method.span.end for each in edits)
    ]
    lines = ", ".join(dict.fromkeys(str(file.lf_code.count(b"\n", 0, each.start) + 1) for each in sorted(edits)))
    where = ", ".join(dict.fromkeys(inside)) or file.path.rpartition("/")[2]
    return Candidate(SKETCH, f"In {where}, edit the code at line {lines}", file, tuple(edits), 0)
