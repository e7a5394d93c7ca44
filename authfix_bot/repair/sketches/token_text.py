"""Finds a token's text in the form that a verifier takes."""

from __future__ import annotations

import re

from authfix_bot.execution.machine import Visit
from authfix_bot.execution.values import Sym
from authfix_bot.java import ir
from authfix_bot.java.declarations import Method
from authfix_bot.java.names import spoken
from authfix_bot.repair.sketches.builder_options import is_in_a_block
from authfix_bot.repair.sketches.situation import Situation

_FETCHES_THE_HEADER = re.compile(r'(?i)authorization\w*"?\)?(\.get\(0\)|\[0]|\.trim\(\))*$')
_NAMES_THE_HEADER = re.compile(r"\b(authorization|auth|bearer|header)( (value|token|string))?$")


def text_of_token(situation: Situation, visit: Visit) -> str | None:
    """A local that holds the token as it arrived."""
    sources, types = situation.reading.token.sources, visit.frame.types
    for name, value in visit.state.locals.items() if is_in_a_block(visit) else ():
        if isinstance(value, Sym) and value.key in sources and name in types and types[name].simple == "String":
            return None if _may_have_a_scheme(situation, value) else name
    return None


def _may_have_a_scheme(situation: Situation, text: Sym) -> bool:
    """Code that splits `Bearer eyJ...` at its dots finds the claims all the same, but no signature covers that text."""
    method, intakes = situation.reading.run.method, situation.reading.token.intakes
    if any(getattr(site.node, "name", "") not in ("split", "substring") for site in intakes):
        return False  # a library parses this very text
    position = next((at for at, param in enumerate(method.params) if param.name == text.key), None)
    if position is None:
        return bool(_FETCHES_THE_HEADER.search(text.key))
    return _is_the_header(method, text.key) or any(
        _is_the_header(caller, caller.file.text(call.args[position]))
        for caller in situation.machine.index.callers(method)
        for call in (ir.walk(caller.body) if caller.body else ())
        if isinstance(call, ir.Call) and call.name == method.name and len(call.args) == len(method.params)
    )


def _is_the_header(method: Method, code: str) -> bool:
    if not code.isidentifier():
        return bool(_FETCHES_THE_HEADER.search(code))
    nodes = list(ir.walk(method.body)) if method.body else []
    values = [each.value for each in nodes if isinstance(each, ir.Declare) and each.name == code and each.value]
    values += [each.value for each in nodes if isinstance(each, ir.Assign) and method.file.text(each.target) == code]
    if values:
        return bool(_FETCHES_THE_HEADER.search(method.file.text(values[-1])))
    marks = (text for param in method.params if param.name == code for text in param.modifiers.values())
    return bool(_NAMES_THE_HEADER.search(spoken(code))) or any("authorization" in each.lower() for each in marks)
