"""Lays sketches on the statements that a model suspects, and fills their holes with what it suggests."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from authfix_bot.align.in_reach import names_at
from authfix_bot.check.draft import Candidate
from authfix_bot.execution.machine import Visit
from authfix_bot.java import ir
from authfix_bot.java.edits import insert_before, replace
from authfix_bot.repair.advice import Blank, Briefing, Suspect
from authfix_bot.repair.sketches.layout import if_lines
from authfix_bot.repair.sketches.legality import ancestors, with_imports
from authfix_bot.repair.sketches.refusals import refusal_at
from authfix_bot.repair.sketches.situation import Situation

HOLE = "□"
_PLACES = 4
_NAMES = 40


class Sketch(NamedTuple):
    blank: Blank
    fill: Callable[[str], Candidate]


def is_in_the_file(suspect: Suspect, briefing: Briefing) -> bool:
    """The quoted code has to start on that line."""
    lines = next((dict(each.lines) for each in briefing.listings if each.file.path == suspect.path), {})
    own, quoted = ("".join(text.split()) for text in (lines.get(suspect.line, ""), suspect.code))
    onwards = "".join("".join(lines.get(suspect.line + step, "").split()) for step in range(30))
    return bool(quoted) and 0 <= onwards.find(quoted) < len(own)


def sketches_at(situation: Situation, suspects: Sequence[Suspect]) -> list[Sketch]:
    """With no suspect on the counterexample's path, its last statements take their place."""
    path = [each for each in situation.path if not each.in_setup and not isinstance(each.site.node, ir.Block)]
    at = {(each.site.method.file.path, each.site.node.span.line): each for each in reversed(path)}
    places = dict.fromkeys((each.path, each.line) for each in suspects)
    found: list[Sketch] = []
    for visit in [at[each] for each in places if each in at][:_PLACES] or path[-2:]:
        near = sorted(names_at(situation.machine, visit), key=lambda each: each.steps)[:_NAMES]
        names = tuple(f"{each.type.name or 'Object'} {each.code}" for each in near)
        for sketch, kind, shape, fill in _shapes(situation, visit):
            where = visit.site.method.file.path, visit.site.node.span.line
            found.append(Sketch(Blank(len(found) + 1, sketch, *where, kind, shape, names), fill))
    return found


def _shapes(situation: Situation, visit: Visit) -> Iterator[tuple[str, str, str, Callable[[str], Candidate]]]:
    method, node = visit.site.method, visit.site.node
    part: ir.Expr | None = None
    match node:
        case ir.If():
            sketch, kind, part, shape = "S3", "boolean", node.condition, f"if ({HOLE}) …"
        case ir.Return():
            sketch, kind, part, shape = "S8", method.returns.simple, node.value, f"return {HOLE};"
        case ir.Declare():
            sketch, kind, part = "S6", node.type.simple, node.value
            shape = f"{kind} {node.name} = {HOLE};"
        case ir.Evaluate():
            sketch, kind, part, shape = "S6", "a call", node.value, f"{HOLE};"
    if part is not None:
        yield sketch, kind, shape, partial(_in_place_of, situation, visit, sketch, part)
    parent = ancestors(method, node)[-2:][0]
    if isinstance(parent, ir.Block) and parent.braces:
        refusal = refusal_at(situation, visit).statements
        shape = f"if ({HOLE}) {{ {' '.join(refusal)} }} // new, before this line"
        yield "S9", "boolean", shape, partial(_check_before, situation, visit, refusal)


def _in_place_of(situation: Situation, visit: Visit, sketch: str, part: ir.Expr, expression: str) -> Candidate:
    method = visit.site.method
    code, imports = with_imports(situation.machine.index, method, expression)
    said = f"In {method.label}, line {part.span.line}, replace `{method.file.snippet(part)}` with `{code}`"
    return Candidate(sketch, said, method.file, (replace(part.span, code), *imports), 0)


def _check_before(situation: Situation, visit: Visit, refusal: Sequence[str], condition: str) -> Candidate:
    method = visit.site.method
    lines = "\n".join(if_lines(method.file, condition, refusal))
    code, imports = with_imports(situation.machine.index, method, lines)
    edit = insert_before(method.file, visit.site.node.span, code.split("\n"))
    return Candidate("S9", f"In {method.label}, refuse when `{condition}`", method.file, (edit, *imports), 0)
