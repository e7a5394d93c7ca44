"""Code that compares a value from the wire with `==`, and so refuses the very value that it expects."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from authfix_bot.execution.machine import Identity
from authfix_bot.java import ir
from authfix_bot.java.edits import replace
from authfix_bot.nets.spec import SpecNet
from authfix_bot.protocol.reading import Reading
from authfix_bot.protocol.run import Run
from authfix_bot.repair.applicability import compares_values, subject_of
from authfix_bot.repair.draft import Candidate, Draft
from authfix_bot.repair.sketches.legality import with_imports

AnyReading = TypeVar("AnyReading", bound=Reading)


def as_meant(reading: AnyReading, read: Callable[[Run], AnyReading]) -> AnyReading:
    """Where `==` keeps every good input out, the code is read as if it said `equals`, and a patch is held to that."""
    solver = reading.terms.solver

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
    is_to_blame = solver.satisfiable(meant.facts & meant.acceptance.accepted) and all(
        admits(meant, each) for each in meant.machine.identities
    )
    return meant if is_to_blame else reading


def locks_out(reading: Reading) -> bool:
    return reading.machine.identity_is_equality


def comparison_for(reading: Reading, net: SpecNet) -> Identity | None:
    """The `==` that stands where the rule's check should."""
    found = reading.machine.identities if locks_out(reading) and compares_values(net) else ()
    subject = subject_of(net)
    return next((each for each in found if any(reading.atoms.claims(one) & {*subject} for one in each.atoms)), None)


def with_equals(draft: Draft, reading: Reading) -> Draft:
    """S6 for each such comparison, one at a time, since each edit moves the others."""
    for _ in dict.fromkeys(each.site for each in reading.machine.identities):
        method = draft.project.same_method(reading.run.method)
        left = reading.run_again(draft.index, method, identity_is_equality=True).machine.identities
        if left and (candidate := _equals(draft, left[0])):
            draft = draft.extended(candidate)
    return draft


def _equals(draft: Draft, comparison: Identity) -> Candidate | None:
    method, node = comparison.site
    if not isinstance(node, ir.Binary):
        return None
    file = method.file
    call = f"{'!' * (node.op == '!=')}java.util.Objects.equals"
    name, imports = with_imports(draft.index, method, call)
    code = f"{name}({file.text(node.left)}, {file.text(node.right)})"
    said = f"In {method.label}, line {node.span.line}, replace `{file.snippet(node)}` with `{' '.join(code.split())}`"
    return Candidate("S6", said, file, (replace(node.span, code), *imports), 1.0)
