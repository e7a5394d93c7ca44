"""Expressions that a method already has. They show how to use a class whose declaration cannot be seen."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from authfix_bot.align.claim_lookups import only_reads, type_promised_by
from authfix_bot.align.claim_names import is_a_claim
from authfix_bot.execution.machine import Visit
from authfix_bot.java import ir
from authfix_bot.java.index import Index
from authfix_bot.java.types import resolve_type
from authfix_bot.repair.sketches.legality import declared_in, same_handlers
from authfix_bot.repair.sketches.situation import Phrase

_COST = 0.35  # a variable or a getter reads better
_PLAIN = (ir.Call, ir.Cast, ir.Name, ir.FieldAccess, ir.Literal, ir.ClassLiteral)


def spelled(index: Index, visit: Visit) -> Iterator[Phrase]:
    """The method's own chains of getters and lookups that could be written at this statement too."""
    method = visit.site.method
    assert method.body is not None
    nodes = list(ir.walk(method.body))
    declared = {node.value: node.type for node in nodes if isinstance(node, ir.Declare) and node.value}
    out_of_scope = declared_in(method) - set(visit.state.locals)
    seen: set[str] = set()
    for node in (each for each in nodes if isinstance(each, ir.Call | ir.Cast)):
        parts, code = list(ir.walk(node)), method.file.text(node)
        calls = [part for part in parts if isinstance(part, ir.Call)]
        is_plain = calls and all(isinstance(part, _PLAIN) for part in parts) and "\n" not in code
        if code in seen or not is_plain or not all(map(only_reads, calls)):
            continue
        in_scope = not any(isinstance(part, ir.Name) and part.id in out_of_scope for part in parts)
        if in_scope and same_handlers(method, node, visit.site.node):
            seen.add(code)
            written = node.type if isinstance(node, ir.Cast) else declared.get(node)
            made = resolve_type(index, written, method.owner) if written else type_promised_by(calls[0])
            yield Phrase(f"({code})" if isinstance(node, ir.Cast) else code, made, _COST)


def for_another_claim(phrase: Phrase, claim: str) -> Phrase | None:
    """`claims.getString("sub")` shows how to read `iss`."""
    keys = re.findall(r'\("(\w+)"\)', phrase.code)
    is_text = phrase.type.name in ("String", "") and claim not in ("exp", "nbf")
    if not (is_text and len(keys) == 1 and is_a_claim(keys[0])):
        return None
    return phrase._replace(code=phrase.code.replace(json.dumps(keys[0]), json.dumps(claim)), cost=phrase.cost + 0.05)
