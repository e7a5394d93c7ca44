"""Lets a model say which rules a vague report means, and which value plays a role that the code leaves open."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from authfix_bot.java import ir
from authfix_bot.java.lower import parse_expression
from authfix_bot.protocol.bindings import handling_visits
from authfix_bot.protocol.exchange.kinds import DOMAINS
from authfix_bot.protocol.in_reach import names_at
from authfix_bot.repair import locate
from authfix_bot.repair.advice import Adviser
from authfix_bot.repair.counsel.case import case_of
from authfix_bot.repair.examination import Examination, examine
from authfix_bot.repair.open_roles import is_idle, open_roles
from authfix_bot.request import Request
from authfix_bot.result import Finding, Result, Verdict

_RULES, _METHODS, _NAMES = 4, 60, 80
MODELS_GUESS = "the model proposed it, and nothing in the code confirms it"


def chosen(examination: Examination, request: Request, adviser: Adviser) -> tuple[Examination, Request]:
    """Its methods only come first. They get no less benefit of the doubt than any other."""
    report, catalog = request.report or "", examination.codebase.terms.catalog
    ranked = [*locate.nets_for(report, catalog, margin=0), *catalog.nets.values()]
    nets = {net.id: net for net in ranked if not net.absence_of or locate.speaks_of_absence(report, net)}
    handlers = [method for about in DOMAINS for method in examination.codebases.of_messages(about).candidates]
    labels = [each.label for each in (*examination.codebase.token_methods, *handlers)]
    labels.sort(key=lambda label: -locate.likeness(report, label))
    methods = list(dict.fromkeys([*(each.method for each in examination.findings), *labels]))[:_METHODS]
    choice = adviser.choose(report, request.guidance, list(nets.values()), methods)
    rules = tuple(dict.fromkeys(each for each in choice.rules if each in nets))[:_RULES]
    broken = (each.rule for each in examination.findings if each.verdict is Verdict.VIOLATES)
    rules = tuple(dict.fromkeys([*rules, *broken])) if rules else ()  # it cannot take back what was shown
    if rules and set(rules) != {net.id for net in examination.nets}:
        adviser.note(f"It chose the rules: {', '.join(rules)}.")
        request = replace(request, rules=rules)
        examination = examine(request, repairing=True)
    examination.favoured = [each for each in choice.methods if each in methods]
    return examination, request


def aligned(examination: Examination, request: Request, adviser: Adviser) -> tuple[Examination, dict[str, str]] | None:
    """The code read again, as it stands, with the model's values as hints. None if it has none that can be used."""
    judgement, found = next(
        (pair for pair in examination.judged if pair[1].verdict is Verdict.VIOLATES and open_roles(pair[0])),
        (None, None),
    )
    if judgement is None or found is None or found.counterexample is None:
        return None
    reading, roles = judgement.reading, open_roles(judgement)
    case = case_of(request, reading, reading.run, [judgement.net], found.counterexample, roles)
    near = (each for visit in handling_visits(reading.run, reading.token) for each in names_at(reading.machine, visit))
    names = list(dict.fromkeys(each.code for each in sorted(near, key=lambda each: each.steps)))[:_NAMES]
    proposed = {each.role: each.expression.strip() for each in adviser.align(case, names)}
    hints = {role: code for role, code in proposed.items() if role in roles and _only_reads(code)}
    again = examination
    if hints:
        hinted = (*request.hints, *(f"{role}={code}" for role, code in hints.items()))
        again = examine(replace(request, hints=hinted), repairing=True)
        again.favoured = examination.favoured
    is_usable = bool(hints) and not any(
        is_idle(again, role, code) or _is_something_else(again, role) for role, code in hints.items()
    )
    if proposed and not is_usable:
        adviser.note("The values that it proposed for the open roles are not settings in reach, and were not used.")
    return (again, hints) if is_usable else None


def _only_reads(code: str) -> bool:
    """Names, getters, and lookups under a plain key."""
    expression = parse_expression(code) if len(code) < 200 else None
    nodes = list(ir.walk(expression)) if expression else []
    calls = [each for each in nodes if isinstance(each, ir.Call)]
    keys = [
        each.args[0] for each in calls if len(each.args) == 1 and re.fullmatch(r"get(Attribute|Property)?", each.name)
    ]
    is_a_path = all(isinstance(each, ir.Name | ir.FieldAccess | ir.Call) or each in keys for each in nodes)
    takes_only_keys = all(not each.args or each.args[0] in keys for each in calls)
    return bool(nodes) and is_a_path and takes_only_keys and not re.search(r"://|(?i:delete|remove|open|exec)", code)


def _is_something_else(examination: Examination, role: str) -> bool:
    """It plays another role already, or it is a constant that is no address and so cannot be an issuer."""
    for cast in (judgement.reading.bindings for judgement, _ in examination.judged):
        others = {each.term for name, found in cast.items() if name != role for each in found}
        if any(each.term in others for each in cast.get(role, ())):
            return True
    bindings = (each for judgement, _ in examination.judged for each in judgement.reading.bindings.get(role, ()))
    return role == "config.issuer" and any(
        each.term.op == "const" and "://" not in each.term.args[0] for each in bindings
    )


def marked(result: Result, hints: Mapping[str, str]) -> Result:
    """Says wherever a role is listed that it is the model's assumption."""

    def mark(finding: Finding) -> Finding:
        roles = (replace(each, reason=MODELS_GUESS) if each.role in hints else each for each in finding.alignment)
        return replace(finding, alignment=tuple(roles))

    said = tuple(f"The model's assumption: `{code}` is {role}." for role, code in hints.items())
    patch = result.patch and replace(
        result.patch,
        repairs=tuple(map(mark, result.patch.repairs)),
        assumptions=(*said, *result.patch.assumptions),
        needs_setting=(
            *(f"Make sure that `{code}` is {role}. The model chose it." for role, code in hints.items()),
            *result.patch.needs_setting,
        ),
    )
    return replace(result, findings=tuple(map(mark, result.findings)), patch=patch)
