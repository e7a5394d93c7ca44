"""Lets a model say which rules a vague report means, and which value plays a role that the code leaves open."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from authfix_bot.align.hints import read_hints
from authfix_bot.align.in_reach import names_at
from authfix_bot.check.alignment import CLAUDE, ValueItem
from authfix_bot.check.bindings import handling_visits
from authfix_bot.check.kinds.by_name import DOMAINS
from authfix_bot.java import ir
from authfix_bot.java.lower import parse_expression
from authfix_bot.locate.diagnosis import Diagnosis
from authfix_bot.locate.report_words import likeness, nets_for, speaks_of_absence
from authfix_bot.locate.settled import is_idle
from authfix_bot.repair.advice import Adviser
from authfix_bot.repair.open_roles import open_roles
from authfix_bot.repair.options import RepairOptions
from authfix_bot.repair.proposals.briefing import briefing_for
from authfix_bot.result import Result, Verdict

_RULES, _METHODS, _NAMES = 4, 60, 80


def chosen(diagnosis: Diagnosis, options: RepairOptions, adviser: Adviser) -> tuple[tuple[str, ...], list[str]]:
    """Other rules, if any, and methods. Those only come first, with no less benefit of the doubt."""
    report, catalog = options.report, diagnosis.codebase.catalog
    ranked = [*nets_for(report, catalog, margin=0), *catalog.nets.values()]
    nets = {net.id: net for net in ranked if not net.absence_of or speaks_of_absence(report, net)}
    labels = [each.label for kind in DOMAINS for each in diagnosis.candidates.of(kind)]
    labels.sort(key=lambda label: -likeness(report, label))
    methods = list(dict.fromkeys([*(each.method for each in diagnosis.findings), *labels]))[:_METHODS]
    choice = adviser.choose(report, options.guidance, list(nets.values()), methods)
    rules = tuple(dict.fromkeys(each for each in choice.rules if each in nets))[:_RULES]
    broken = (each.rule for each in diagnosis.findings if each.verdict is Verdict.VIOLATES and not each.is_incidental)
    rules = tuple(dict.fromkeys([*rules, *broken])) if rules else ()  # it cannot take back what was shown
    if rules := () if set(rules) == {net.id for net in diagnosis.nets} else rules:
        adviser.note(f"It chose the rules: {', '.join(rules)}.")
    return rules, [each for each in choice.methods if each in methods]


def aligned(
    diagnosis: Diagnosis,
    options: RepairOptions,
    adviser: Adviser,
    again_with: Callable[[tuple[ValueItem, ...]], Diagnosis],
) -> tuple[Diagnosis, dict[str, str]] | None:
    """The code read again, as it stands, with the model's values as hints. None if it has none that can be used."""
    judgement, found = next(
        (
            pair
            for pair in diagnosis.judged
            if pair[1].verdict is Verdict.VIOLATES and not pair[1].is_incidental and open_roles(pair[0])
        ),
        (None, None),
    )
    if judgement is None or found is None or found.counterexample is None:
        return None
    reading, roles = judgement.reading, open_roles(judgement)
    briefing = briefing_for(options, reading, reading.run, [judgement.net], found.counterexample, roles)
    near = (each for visit in handling_visits(reading.run, reading.token) for each in names_at(reading.machine, visit))
    names = list(dict.fromkeys(each.code for each in sorted(near, key=lambda each: each.steps)))[:_NAMES]
    proposed = {each.role: each.expression.strip() for each in adviser.align(briefing, names)}
    hints = {role: code for role, code in proposed.items() if role in roles and _only_reads(code)}
    again = diagnosis
    if hints:
        again = again_with(read_hints([f"{role}={code}" for role, code in hints.items()], CLAUDE))
        again.favoured = diagnosis.favoured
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


def _is_something_else(diagnosis: Diagnosis, role: str) -> bool:
    """It plays another role already, or it is a constant that is no address and so cannot be an issuer."""
    for cast in (judgement.reading.bindings for judgement, _ in diagnosis.judged):
        others = {each.term for name, found in cast.items() if name != role for each in found}
        if any(each.term in others for each in cast.get(role, ())):
            return True
    bindings = (each for judgement, _ in diagnosis.judged for each in judgement.reading.bindings.get(role, ()))
    return role == "config.issuer" and any(
        each.term.op == "const" and "://" not in each.term.args[0] for each in bindings
    )


def marked(result: Result, hints: Mapping[str, str]) -> Result:
    """Has the maintainer confirm each value that the model chose."""
    said = tuple(f"The model's assumption: `{code}` is {role}." for role, code in hints.items())
    patch = result.patch and replace(
        result.patch,
        assumptions=(*said, *result.patch.assumptions),
        needs_setting=(
            *(f"Make sure that `{code}` is {role}. The model chose it." for role, code in hints.items()),
            *result.patch.needs_setting,
        ),
    )
    return replace(result, patch=patch)
