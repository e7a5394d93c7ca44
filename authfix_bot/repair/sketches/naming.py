"""Gives the claims a name where code reads one straight off a call, so that a check has something to refer to."""

from __future__ import annotations

from collections.abc import Iterator

from authfix_bot.check.draft import Candidate
from authfix_bot.java import ir
from authfix_bot.java.edits import insert_before, replace
from authfix_bot.java.types import resolve_type
from authfix_bot.libraries import catalog as libraries
from authfix_bot.repair.sketches.layout import declaration
from authfix_bot.repair.sketches.legality import ancestors, fresh_name, with_imports
from authfix_bot.repair.sketches.situation import Situation, own_expressions


def candidates(situation: Situation) -> Iterator[Candidate]:
    index = situation.machine.index
    for visit in (each for each in situation.path if not each.in_setup):
        method, node = visit.site.method, visit.site.node
        file, parts = method.file, list(own_expressions(node))
        is_conditional = any(isinstance(each, ir.Ternary | ir.Binary | ir.Switch) for each in parts)
        if is_conditional or not isinstance(node, ir.Return | ir.Declare | ir.Evaluate):
            continue
        if not isinstance(ancestors(method, node)[-2], ir.Block):
            continue
        receivers = [each.target for each in parts if isinstance(each, ir.Call) and isinstance(each.target, ir.Call)]
        for call in receivers:
            offered = (
                each for each in situation.library_methods(visit, call) if {"@Reads", "@Verifies"} & set(each.modifiers)
            )
            made = next((resolve_type(index, each.returns, each.owner).decl for each in offered), None)
            if made in libraries.token_types() and made and not made.type_parameters:
                name = fresh_name(method, "claims" if "Claims" in made.name else "jwt")
                kind, imports = with_imports(index, method, made.qualified_name)
                declared = insert_before(file, node.span, [declaration(file, kind, name, file.text(call))])
                said = f"In {method.label}, keep the result of `{call.name}` in a variable, `{name}`"
                yield Candidate("S9", said, file, (declared, replace(call.span, name), *imports), 3.5, prepares=True)
                break
