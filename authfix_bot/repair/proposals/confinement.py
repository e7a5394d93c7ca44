"""Gate 4 for code that a model wrote: it adds nothing that the rule does not call for."""

from __future__ import annotations

import re
from collections.abc import Iterator

from authfix_bot.check import new_settings
from authfix_bot.check.comparison import Comparison
from authfix_bot.check.draft import Candidate, Draft
from authfix_bot.check.run import Run
from authfix_bot.java.syntax import text
from authfix_bot.repair.advice import Briefing
from authfix_bot.repair.proposals import conduct, outline, reach, statements, wording
from authfix_bot.repair.proposals.changes import Change, depth_of

_WORDS = re.compile(r'"[^"]*"|\w+')
_DEEPEST = 40  # levels of the syntax tree


def changes_by(candidate: Candidate, draft: Draft) -> list[Change]:
    return [Change(each.file, draft.project.files[each.file.path]) for each in (candidate, *candidate.companions)]


def faults_of_form(changes: list[Change], briefing: Briefing, draft: Draft) -> Iterator[str]:
    """These need no run, and a patch that has one may not even have the method any more."""
    if any(depth_of(each.after) > max(depth_of(each.before), _DEEPEST) for each in changes):
        yield "It is nested more deeply than a check is."
    shown = {each.file.path for each in briefing.listings}
    for change in changes:
        if change.after.path not in shown:
            yield f"`{change.after.path}` is not a Java source on the checked path."
        yield from outline.faults(change, draft.original)


def faults_of_content(
    changes: list[Change], candidate: Candidate, before: Run, comparison: Comparison
) -> Iterator[str]:
    after, keys = comparison.run, comparison.new_verifications
    is_about_time = any("now" in net.variables for net in comparison.nets)
    for change in changes:
        yield from wording.faults(change, after.machine.index, is_about_time, bool(keys))
    yield from conduct.faults(changes, before, after, keys)


def faults_of_scope(changes: list[Change], candidate: Candidate, before: Run, comparison: Comparison) -> Iterator[str]:
    after, brought = comparison.run, []
    for setting in candidate.settings:
        brought += (values := [value.key for _, value in new_settings.values_of(setting, comparison.reading, after)])
        is_new = any(
            word not in each.old_words
            for each in changes
            for word in _WORDS.findall(setting.expression)
            if word in map(text, each.added)
        )
        if not (values and is_new) or any(key in before.machine.symbols for key in values):
            yield f"`{setting.expression[:80]}` is not a new setting that the operator can give a value."
    for change in changes:
        yield from reach.faults(change, before, after, comparison.reading.solver)
        yield from statements.faults(change, before, comparison)
    yield from conduct.faults_of_outcome(comparison, before, brought)
