"""Says in a sentence what an examination found."""

from __future__ import annotations

from authfix_bot.nets.spec import CATEGORIES
from authfix_bot.repair.examination import Examination
from authfix_bot.request import Request
from authfix_bot.result import Result, Verdict


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def summed_up(examination: Examination, request: Request) -> Result:
    findings = examination.findings
    methods = tuple(dict.fromkeys(each.method for each in findings))
    counts = {verdict: sum(each.verdict is verdict for each in findings) for verdict in Verdict}
    asked = [each for each in request.rules if each in CATEGORIES] + [net.category for net in examination.nets]
    covered = {each.category for each in findings}
    unmatched = tuple(
        dict.fromkeys(each for each in asked if each not in covered and (request.rules or request.report))
    )
    advice: tuple[str, ...] = ()
    if not examination.nets:
        message = "The report does not describe a fault that AuthFix has a rule for, so no code was examined."
        advice = ("If it is about OpenID Connect, say what gets in that should not. `authfix nets` lists the rules.",)
    elif not findings:
        message = "No code was found that these rules apply to."
    elif counts[Verdict.VIOLATES]:
        faulty = {each.method for each in findings if each.verdict is Verdict.VIOLATES}
        message = f"Found {counted(counts[Verdict.VIOLATES], 'violation')} in {counted(len(faulty), 'method')}."
    elif counts[Verdict.UNKNOWN]:
        message = f"No violation was found, but {counted(counts[Verdict.UNKNOWN], 'check')} could not be decided."
    elif unmatched:
        message = f"No violation was found, but no code was found that a rule on {', '.join(unmatched)} applies to."
    else:
        message = f"The rules hold on every accepting path of {counted(len(methods), 'method')}."
    return Result(
        message=message,
        findings=findings,
        rules=tuple(net.id for net in examination.nets),
        methods=methods,
        files=len(examination.codebase.project.files),
        skipped=examination.skipped,
        advice=advice,
        unmatched=unmatched,
        nets=examination.codebase.terms.catalog.nets,
    )
