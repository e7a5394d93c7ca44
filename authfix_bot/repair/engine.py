"""The two things that AuthFix does: check code, and repair it. Both raise `InputError` on bad input."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from authfix_bot.errors import InputError
from authfix_bot.nets.formula import BudgetSpentError
from authfix_bot.nets.spec import CATEGORIES, SpecNet
from authfix_bot.protocol.reading import Reading
from authfix_bot.protocol.roles import KEY
from authfix_bot.repair.draft import Draft
from authfix_bot.repair.examination import HINT_ROLES, Examination, examine
from authfix_bot.repair.gates import Gates
from authfix_bot.repair.judge import Judgement
from authfix_bot.repair.locate import likeness
from authfix_bot.repair.patch import describe_patch
from authfix_bot.repair.request import Request
from authfix_bot.repair.result import Finding, Outcome, Result, Verdict
from authfix_bot.repair.search import Search

Violations = Sequence[tuple[Judgement, Finding]]


def check(request: Request) -> Result:
    return _summed_up(examine(request, repairing=False), request)


def repair(request: Request) -> Result:
    examination = examine(request, repairing=True)
    _refuse_idle_hints(examination)
    result = _summed_up(examination, request)
    violations = [pair for pair in examination.judged if pair[1].verdict is Verdict.VIOLATES]
    if not violations:
        return replace(result, outcome=Outcome(result.verdict.value))
    codebase = examination.codebase
    gates = Gates(examination.codebases, request)
    search = Search(examination.codebases, gates, request.progress)
    draft = Draft(codebase.project, codebase.project)
    done: dict[Reading, Sequence[SpecNet]] = {}
    given_up: list[str] = []
    for reading, nets in _by_reading([pair for pair in violations if _may_be_mended(pair[0])]).items():
        try:
            mended = search.mend(draft, reading, nets, done)
        except BudgetSpentError as error:
            mended = None
            given_up.append(f"The search in {reading.run.method.label} was given up: {error}.")
        if mended:
            draft, done[reading] = mended, nets
    repaired = [each for judgement, each in violations if judgement.net in done.get(judgement.reading, ())]
    standing = [pair for pair in violations if pair[1] not in repaired]
    result = replace(
        result, history=tuple(search.history), hints=_wanted_hints(standing), advice=(*given_up, *_advice(standing))
    )
    unmended = Outcome.NEEDS_INPUT if result.hints else Outcome.UNREPAIRED
    if not done:
        tried = (
            f"None of {_counted(len(search.history), 'candidate')} passed the gates."
            if search.history
            else "No sketch fits it."
        )
        return replace(
            result,
            outcome=unmended,
            message=f"{result.message} {'The code does not show which value to expect.' if result.hints else tried}",
        )
    if likelier := _likelier_culprit(request.report or "", repaired, [each for _, each in standing]):
        message = f"{result.message} The report seems to be about {likelier.method}, which could not be mended."
        return replace(result, outcome=unmended, message=message)
    comparisons = [gates.compare(draft, reading, nets) for reading, nets in done.items()]
    patch = describe_patch(draft, comparisons, repaired, gates.compilation, codebase.solver)
    left = f" It leaves {_counted(len(standing), 'other violation')} standing." if standing else ""
    message = (
        f"A verified patch ends {_counted(len(repaired), 'violation')} in {_counted(len(patch.files), 'file')}.{left}"
    )
    return replace(result, outcome=Outcome.REPAIRED, patch=patch, message=message)


def _may_be_mended(judgement: Judgement) -> bool:
    """A state or nonce that is nowhere can be made. A login is mended only together with its callback."""
    return set(judgement.missing_roles) <= {"sent.state", "sent.nonce"} and judgement.net.about != "login"


def _likelier_culprit(report: str, repaired: Sequence[Finding], standing: Sequence[Finding]) -> Finding | None:
    """A patch for some other place would be taken for the fix of the reported bug."""
    best = max(likeness(report, each.method) for each in repaired)
    return next((each for each in standing if likeness(report, each.method) > best), None)


def _by_reading(violations: Violations) -> dict[Reading, list[SpecNet]]:
    found: dict[Reading, list[SpecNet]] = {}
    for judgement, _ in violations:
        found.setdefault(judgement.reading, []).append(judgement.net)
    return found


def _refuse_idle_hints(examination: Examination) -> None:
    """A hint that means nothing where the token is handled is a mistake, and must not pass for no hint."""
    readings = {judgement.reading for judgement, _ in examination.judged}
    for role, code in examination.codebase.hints.items():
        if readings and not any(each.code == code for reading in readings for each in reading.bindings.get(role, ())):
            methods = ", ".join(sorted({reading.run.method.label for reading in readings})[:3])
            raise InputError(
                f"the hint {role}={code} names nothing in scope in {methods}, or a value that the sender controls"
            )


def _open_roles(judgement: Judgement) -> dict[str, str]:
    """The roles that a person has to settle, each with why."""
    reading = judgement.reading
    missing = {role: "nothing in reach shows what it is" for role in judgement.missing_roles if role in HINT_ROLES}
    if "token.signature_valid" in judgement.net.subject and not (reading.token.verifications or KEY in reading.hints):
        missing[KEY] = "nothing in reach is surely the issuer's key, certificate, secret or jwks_uri"
    return missing | {role: why for role, why in reading.cast.suspicions.items() if role in judgement.net.variables}


def _wanted_hints(violations: Violations) -> tuple[str, ...]:
    roles = dict.fromkeys(role for judgement, _ in violations for role in _open_roles(judgement))
    return tuple(f"{role}=<Java expression>" for role in roles)


def _advice(violations: Violations) -> tuple[str, ...]:
    found = []
    for judgement, each in violations:
        if open_roles := _open_roles(judgement):
            found += [f"{each.method} needs a hint for {role}: {why}." for role, why in open_roles.items()]
        else:
            found.append(f"Mend {each.method} by hand, then run `authfix check --rule {each.category}` to confirm it.")
    return tuple(dict.fromkeys(found))


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _summed_up(examination: Examination, request: Request) -> Result:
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
        message = f"Found {_counted(counts[Verdict.VIOLATES], 'violation')} in {_counted(len(faulty), 'method')}."
    elif counts[Verdict.UNKNOWN]:
        message = f"No violation was found, but {_counted(counts[Verdict.UNKNOWN], 'check')} could not be decided."
    elif unmatched:
        message = f"No violation was found, but no code was found that a rule on {', '.join(unmatched)} applies to."
    else:
        message = f"The rules hold on every accepting path of {_counted(len(methods), 'method')}."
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
