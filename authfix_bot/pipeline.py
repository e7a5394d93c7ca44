"""The two things that AuthFix does: check code, and repair it. Both raise `InputError` on bad input."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from authfix_bot import gc_tuning
from authfix_bot.errors import InputError
from authfix_bot.repair.advice import Adviser
from authfix_bot.repair.counsel import steering
from authfix_bot.repair.examination import Examination, examine
from authfix_bot.repair.mending import Mending
from authfix_bot.repair.open_roles import is_idle
from authfix_bot.repair.summary import summed_up
from authfix_bot.request import Request
from authfix_bot.result import Attempt, Outcome, Result, Verdict


@gc_tuning.scanned_once()
def check(request: Request) -> Result:
    return summed_up(examine(request, repairing=False), request)


@gc_tuning.scanned_once()
def repair(request: Request, adviser: Adviser | None = None) -> Result:
    examination = examine(request, repairing=True)
    _refuse_idle_hints(examination)
    if adviser is None or request.llm == "never":
        mending = Mending(examination, request)
        mending.by_search()
        return mending.result()
    return replace(_advised(examination, request, adviser), model=adviser.use())


def _advised(examination: Examination, request: Request, adviser: Adviser) -> Result:
    is_vague = summed_up(examination, request).verdict is Verdict.UNKNOWN
    if request.report and not request.rules and (is_vague or request.llm == "always"):
        examination, request = steering.chosen(examination, request, adviser)
    mending = _mended(examination, request, adviser)
    if (result := mending.result()).outcome is not Outcome.NEEDS_INPUT:
        return result
    if aligned := steering.aligned(examination, request, adviser):
        return steering.marked(_mended(aligned[0], request, adviser, result.history).result(), aligned[1])
    mending.by_advice(adviser, with_new_settings=True)
    return mending.result()


def _mended(examination: Examination, request: Request, adviser: Adviser, history: Sequence[Attempt] = ()) -> Mending:
    mending = Mending(examination, request, history)
    if request.llm == "always":
        mending.by_advice(adviser)
    mending.by_search()
    if request.llm == "auto":
        mending.by_advice(adviser)
    return mending


def _refuse_idle_hints(examination: Examination) -> None:
    """A hint that means nothing where the token is handled is a mistake, and must not pass for no hint."""
    for role, code in examination.codebase.hints.items():
        if is_idle(examination, role, code):
            methods = ", ".join(sorted({each.method for _, each in examination.judged})[:3])
            raise InputError(
                f"the hint {role}={code} names nothing in scope in {methods}, or a value that the sender controls"
            )
