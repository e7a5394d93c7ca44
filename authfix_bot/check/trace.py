"""The path that one input takes through a program net, without the steps that have nothing to do with the token."""

from __future__ import annotations

from authfix_bot.check.reading import Reading
from authfix_bot.check.rules import subject_of
from authfix_bot.check.run import Run
from authfix_bot.check.token import JUDGED
from authfix_bot.execution.machine import Label
from authfix_bot.execution.values import Site
from authfix_bot.java import ir
from authfix_bot.nets.formula import atoms_of
from authfix_bot.nets.program import ProgramTransition
from authfix_bot.nets.solver import Model
from authfix_bot.nets.spec import SpecNet
from authfix_bot.result import Step


def _step(kind: str, site: Site, detail: str = "") -> Step:
    code = site.method.label if kind == "enter" else f"catch ({detail})" if kind == "catch" else site.code
    line = site.method.line if kind == "enter" else site.line
    return Step(site.method.file.path, line, site.method.label, kind, code, detail if kind == "branch" else "")


def trace(reading: Reading, net: SpecNet, run: Run, model: Model, accepted_at: Site | None) -> list[Step]:
    about = {reading.token.variable(name) for name in subject_of(net)}
    reads_subject = {site for name, site in run.machine.reads if name in about}
    expected = {atom for found in reading.bindings.values() for each in found for atom in atoms_of(each.is_set)}

    def matters(transition: ProgramTransition[Label], label: Label) -> bool:
        if label.kind == "branch":
            atoms = atoms_of(transition.guard)
            return any(
                atom in expected or reading.atoms.claims(atom) & {*JUDGED, "signed", *subject_of(net)} for atom in atoms
            )
        return label.kind in ("receive", "throw", "catch") or (label.kind == "call" and label.site in reads_subject)

    fired = [(each, each.label) for each in run.machine.net.run(model) if each.label]
    last = max((at for at, (_, label) in enumerate(fired) if label.site == accepted_at), default=len(fired))
    kept = {at for at, pair in enumerate(fired[:last]) if matters(*pair)}
    shown = {run.method, *(fired[at][1].site.method for at in kept)}
    steps: list[Step] = []
    for at, (_, label) in enumerate(fired[:last]):
        if at in kept or (label.kind in ("enter", "return") and label.site.method in shown):
            _append(steps, _step("call" if label.kind == "receive" else label.kind, label.site, label.detail))
    if accepted_at:
        _append(steps, _step("accept", accepted_at))
    return steps


def guard_on_subject(reading: Reading, net: SpecNet, run: Run, model: Model) -> str:
    """What the program has established about the rule's subject on this input's path."""
    subject, found = set(subject_of(net)), []
    for transition in run.machine.net.run(model):
        label = transition.label
        if (
            label
            and label.kind == "branch"
            and any(reading.atoms.claims(atom) & subject for atom in atoms_of(transition.guard))
        ):
            node, file = label.site.node, label.site.method.file
            negated = file.snippet(node.operand) if isinstance(node, ir.Unary) else f"!({label.site.code})"
            found.append(f"({label.site.code})" if label.detail == "true" else negated)
    return " && ".join(dict.fromkeys(found)) or "true"


def _append(steps: list[Step], step: Step) -> None:
    """A step takes the place of the calls that are part of it."""
    while steps and steps[-1].kind == "call" and steps[-1].code.rstrip("…") in step.code and step.kind != "enter":
        steps.pop()
    steps.append(step)
