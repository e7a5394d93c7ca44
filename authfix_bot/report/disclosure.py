"""Keeps the flaws that nobody asked about out of a public repository's pull requests and comments."""

import re
from collections.abc import Collection
from dataclasses import replace

from authfix_bot.locate.report_words import likeness
from authfix_bot.result import Finding, Outcome, Result, Verdict


def for_the_public(result: Result, report: str, known_methods: Collection[str] = ()) -> Result:
    """`known_methods` are those that a pull request for this report has shown already."""
    if any(each.is_incidental for each in result.findings):
        return _without_the_incidental(result)
    if result.patch is None:
        return _only_the_likeliest_method(result, report, known_methods)
    repairs = result.patch.repairs
    if any(each.verdict is Verdict.VIOLATES and each not in repairs for each in result.findings):
        # A refuted candidate or the model's note may be about another flaw, and would show where that is.
        history = tuple(each for each in result.history if each.refuted_by is None)
        result = replace(_without_model_notes(result), history=history)
    return replace(result, message="", findings=repairs, hints=(), advice=())


def _without_the_incidental(result: Result) -> Result:
    findings = tuple(each for each in result.findings if not each.is_incidental)
    message = "The reported bug was not found. The repository is public, so what other rules showed is left out."
    advice = ("Run `authfix repair` with this report on your own machine to see all of the result.",)
    rules, methods = (tuple(dict.fromkeys(getattr(each, name) for each in findings)) for name in ("rule", "method"))
    return replace(
        _without_model_notes(result),
        message=message,
        findings=findings,
        rules=rules,
        methods=methods,
        advice=advice,
        outcome=Outcome.UNKNOWN,
    )


def _only_the_likeliest_method(result: Result, report: str, known_methods: Collection[str]) -> Result:
    def fit(finding: Finding) -> tuple[bool, bool, int, int]:
        rank = result.rules.index(finding.rule) if finding.rule in result.rules else len(result.rules)
        is_violation = finding.verdict is Verdict.VIOLATES
        return is_violation, finding.method in known_methods, likeness(report, finding.method), -rank

    suspects = [each for each in result.findings if each.verdict is not Verdict.CONFORMS]
    if len({(each.path, each.method) for each in suspects}) <= 1:
        return result
    best = max(suspects, key=fit)
    named = re.compile(rf"(?<![\w$.]){re.escape(best.method)}(?![\w$])")
    return replace(
        _without_model_notes(result),
        message="The repository is public, so this shows only the method that fits the report best.",
        findings=tuple(each for each in result.findings if (each.path, each.method) == (best.path, best.method)),
        methods=(best.method,),
        history=(),
        advice=tuple(filter(named.search, result.advice)),
    )


def _without_model_notes(result: Result) -> Result:
    return replace(result, model=replace(result.model, notes=()) if result.model else None)
