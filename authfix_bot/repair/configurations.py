"""Whether a violation is the code's doing, or only that of some way to configure it."""

from __future__ import annotations

from collections.abc import Sequence

from authfix_bot.nets.formula import Formula, assign, atoms_of
from authfix_bot.nets.solver import Solver
from authfix_bot.nets.spec import SpecNet
from authfix_bot.nets.terms import Term, evaluate
from authfix_bot.protocol.reading import Reading

_TRIES = 12  # configurations


def sound_configuration(reading: Reading, net: SpecNet, failing: Formula, solver: Solver) -> str | None:
    """Names a setting, if there is a configuration that accepts some tokens and none that break the rule."""
    settings = [atom for atom in _free(reading, net, failing) if reading.atoms.is_setting(atom)]
    return _avoidable_by(reading, settings, failing, solver)


def opt_in(reading: Reading, net: SpecNet, failing: Formula, solver: Solver) -> str | None:
    """Names a setting that is there to let such tokens in: it makes no difference to good ones, or is not asked."""
    good = reading.facts & reading.walk(net).finishes(["required"])
    accepted = reading.acceptance.accepted
    decisions = [atom for atom in _free(reading, net, failing) if reading.atoms.is_decision(atom)]
    branches = [each for each in reading.machine.net.transitions if each.label and each.label.kind == "branch"]

    def is_only_for_bad_tokens(atom: Term) -> bool:
        on, off = assign(accepted, {atom: True}), assign(accepted, {atom: False})
        if not solver.satisfiable(good & ((on & ~off) | (off & ~on))):
            return True
        asking = (each.fires for each in branches if atom in atoms_of(each.guard))
        return any(
            not solver.satisfiable(good & (assign(each, {atom: True}) | assign(each, {atom: False}))) for each in asking
        )

    if _avoidable_by(reading, decisions, failing, solver) is None:
        return None
    return _avoidable_by(reading, list(filter(is_only_for_bad_tokens, decisions)), failing, solver)


def _free(reading: Reading, net: SpecNet, failing: Formula) -> list[Term]:
    """Those atoms that neither the net nor the reading has a say in."""
    bound = {*atoms_of(reading.facts), *atoms_of(reading.walk(net).finishes()), *reading.strict}
    return [atom for atom in atoms_of(failing) if atom not in bound]


def _avoidable_by(reading: Reading, settings: Sequence[Term], failing: Formula, solver: Solver) -> str | None:
    untried = reading.facts & reading.acceptance.accepted & reading.under(reading.strict)
    others = [atom for atom in atoms_of(failing) if atom not in settings]
    for _ in range(_TRIES if settings else 0):
        if (chosen := solver.solve(untried)) is None:
            return None
        configuration = {atom: bool(evaluate(atom, chosen)) for atom in settings}
        if (witness := solver.solve(failing & reading.under(configuration))) is None:
            flipped = (
                each for each in settings if failing & reading.under({**configuration, each: not configuration[each]})
            )
            return reading.atoms.symbols(next(flipped, settings[0]))[0].key.removeprefix("this.")
        untried &= ~assign(failing, {atom: bool(evaluate(atom, witness)) for atom in others})
    return None
