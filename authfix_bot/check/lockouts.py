"""The dual of a violation: an input that the net requires to be accepted is refused by the rule's own check."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from typing import NamedTuple

from authfix_bot.check.reading import Reading
from authfix_bot.check.rules import compares_values, is_about_signing, subject_of
from authfix_bot.check.run import Run
from authfix_bot.execution.machine import Identity, Visit
from authfix_bot.execution.symbols import taint_of
from authfix_bot.execution.values import Site
from authfix_bot.java import ir
from authfix_bot.nets.formula import Formula, any_of, atoms_of
from authfix_bot.nets.spec import SpecNet
from authfix_bot.nets.terms import Term


class Lockout(NamedTuple):
    inputs: Formula
    site: Site
    fault: str


def as_meant(reading: Reading, read: Callable[[Run], Reading | None]) -> Reading:
    """Where `==` keeps every good input out, the code is read as if it said `equals`, and a patch is held to that."""
    solver = reading.solver

    def admits(one: Reading, comparison: Identity) -> bool:
        claims = {name for atom in comparison.atoms for name in one.atoms.claims(atom)}
        rules = [net for net in one.nets if claims.intersection(subject_of(net)) and compares_values(net)]
        inputs = one.facts & one.acceptance.accepted
        return not rules or any(solver.satisfiable(inputs & one.walk(net).finishes(["required"])) for net in rules)

    if (
        locks_out(reading)
        or not reading.machine.identities
        or (
            solver.satisfiable(reading.facts & reading.acceptance.accepted)
            and all(admits(reading, each) for each in reading.machine.identities)
        )
    ):
        return reading
    meant = read(reading.run_again(reading.machine.index, reading.run.method, identity_is_equality=True))
    if meant is None:
        return reading
    is_to_blame = solver.satisfiable(meant.facts & meant.acceptance.accepted) and all(
        admits(meant, each) for each in meant.machine.identities
    )
    return meant if is_to_blame else reading


def locks_out(reading: Reading) -> bool:
    return reading.machine.identity_is_equality


def by_identity(reading: Reading, net: SpecNet) -> Lockout | None:
    """The `==` that stands where the rule's check should."""
    subject = set(subject_of(net))
    for comparison in reading.machine.identities if locks_out(reading) and compares_values(net) else ():
        if any(reading.atoms.claims(atom) & subject for atom in comparison.atoms):
            good = reading.facts & reading.acceptance.accepted & reading.walk(net).finishes(["required"])
            fault = f"every login is refused, because `{comparison.site.code}` compares strings by identity"
            return Lockout(good, comparison.site, fault)
    return None


def by_a_branch(reading: Reading, net: SpecNet, is_unseen: Callable[[Term], bool]) -> Lockout | None:
    """Code may be strict on purpose, so unless a lockout is reported, it has to refuse every good input."""
    solver, accepted = reading.solver, reading.facts & reading.acceptance.accepted
    good = reading.walk(net).finishes(["required"]) & reading.under(reading.strict(net))
    is_reported = reading.entry.lockout and not is_about_signing(net)  # every client takes only some algorithms
    if net.absence_of or reading.missing(net) or (not is_reported and solver.satisfiable(good & accepted)):
        return None
    good &= reading.flawless
    for step in reading.machine.net.transitions:
        if step.label and step.label.kind == "branch" and _tests_the_subject(reading, net, step.label.site, step.guard):
            refused = step.fires & good
            if solver.satisfiable(refused) and not solver.satisfiable(step.fires & accepted):
                if _only_words_a_refusal(reading, step.label.site, step.fires):
                    continue
                if any(map(is_unseen, atoms_of(step.guard))):
                    return None
                return Lockout(
                    refused, step.label.site, f"a good {reading.run.domain.noun} is refused by `{step.label.site.code}`"
                )
    return None


def _visits_to(reading: Reading, condition: Site) -> Iterator[Visit]:
    return (each for each in reading.machine.visits if getattr(each.site.node, "condition", None) is condition.node)


def _only_words_a_refusal(reading: Reading, site: Site, taken: Formula) -> bool:
    """The other way out of the branch refuses too, as in a handler that picks a message."""
    other_way = reading.facts & any_of(each.state.reach for each in _visits_to(reading, site)) & ~taken
    satisfiable = reading.solver.satisfiable
    return satisfiable(other_way) and not satisfiable(other_way & reading.acceptance.accepted)


def _tests_the_subject(reading: Reading, net: SpecNet, site: Site, guard: Formula) -> bool:
    """A comparison of unlike types is constant, and shows only in what it reads."""
    m, subject = reading.machine, set(subject_of(net))
    if any(reading.atoms.claims(atom) & subject for atom in atoms_of(guard)):
        return True
    variables, nodes = set(map(reading.token.variable, subject)), set(ir.walk(site.node))
    visit = next(_visits_to(reading, site), None)
    names = {node.id for node in nodes if isinstance(node, ir.Name)}
    with m.aside(visit.state, visit.frame) if visit else nullcontext():
        held = taint_of(m, (value for name, value in m.state.locals.items() if visit and name in names))
    return bool(held & variables) or any(name in variables and where.node in nodes for name, where in m.reads)
