"""A setting that a patch brings in. The patch is verified on the premise that the operator sets it right."""

from __future__ import annotations

from collections.abc import Sequence

from authfix_bot.check.alignment import CLIENT_ID, ISSUER, KEY
from authfix_bot.check.bindings import evaluate_at, expected_values, handling_visits
from authfix_bot.check.draft import Setting
from authfix_bot.check.reading import Reading
from authfix_bot.check.run import Run
from authfix_bot.execution.symbols import term_of
from authfix_bot.execution.values import Origin, Sym
from authfix_bot.nets.formula import TRUE, Formula, all_of
from authfix_bot.nets.terms import apply, const

SETTABLE = {
    ISSUER: "the issuer whose tokens are to be accepted",
    CLIENT_ID: "the audience that tokens for this application carry",
    KEY: "the issuer's key, or the address of its keys",
}


def values_of(setting: Setting, reading: Reading, run: Run) -> list[tuple[Formula, Sym]]:
    """Nothing unless it is the operator's to set: a constant is not, nor is what the sender controls."""
    m, token = run.machine, run.tokens.get(reading.token.key)
    for visit in handling_visits(run, token) if token else ():
        probed = evaluate_at(m, visit, setting.expression)
        found = expected_values(m, visit, probed.value)[:1] if probed else []
        if found and isinstance(value := found[0][1], Sym) and value.origin is Origin.OPERATOR:
            return [(found[0][0], value)]
    return []


def premise(settings: Sequence[Setting], reading: Reading, run: Run) -> Formula:
    logic, found = reading.logic, TRUE
    for setting in (each for each in settings if each.role != KEY and not reading.bindings.get(each.role)):
        for there, value in values_of(setting, reading, run):
            given = term_of(run.machine, value, "string")
            right = (logic.holds(apply("==", given, meant)) for _, meant in reading.values(setting.role))
            found &= there & all_of(right) & ~logic.holds(apply("==", given, const("")))
    return found


def instruction(setting: Setting) -> str:
    return f"Set `{setting.expression}` to {SETTABLE[setting.role]}. The patch is verified only with that value."
