"""Gate 4 for code that a model wrote: it adds nothing that the rule does not call for."""

from __future__ import annotations

from collections.abc import Iterator

from authfix_bot.protocol.run import Run
from authfix_bot.repair.advice import Case
from authfix_bot.repair.comparison import Comparison
from authfix_bot.repair.counsel import conduct, outline, settings, wording
from authfix_bot.repair.counsel.changes import Change
from authfix_bot.repair.draft import Candidate, Draft


def changes_by(candidate: Candidate, draft: Draft) -> list[Change]:
    return [Change(each.file, draft.project.files[each.file.path]) for each in (candidate, *candidate.companions)]


def faults_of_form(changes: list[Change], case: Case, draft: Draft) -> Iterator[str]:
    """These need no run, and a patch that has one may not even have the method any more."""
    shown = {each.file.path for each in case.listings}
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
    for setting in candidate.settings:
        if not settings.values_of(setting, comparison.reading, after):
            yield f"`{setting.expression[:80]}` is not a setting: the operator has no way to give it a value."
