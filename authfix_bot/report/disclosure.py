"""Keeps the flaws that a patch leaves open out of a public pull request."""

from dataclasses import replace

from authfix_bot.repair.result import Result, Verdict


def only_what_is_repaired(result: Result) -> Result:
    if result.patch is None:
        return result
    repairs = result.patch.repairs
    history, model = result.history, result.model
    if any(each.verdict is Verdict.VIOLATES and each not in repairs for each in result.findings):
        # A refuted candidate or the model's note may be about another flaw, and would show where that is.
        history = tuple(each for each in history if each.refuted_by is None)
        model = replace(model, notes=()) if model else None
    return replace(result, message="", findings=repairs, history=history, model=model, hints=(), advice=())
