"""Finds a token's text in the form that a verifier takes."""

from __future__ import annotations

from authfix_bot.align.bearer_scheme import may_have_a_scheme
from authfix_bot.execution.machine import Visit
from authfix_bot.execution.values import Sym
from authfix_bot.repair.sketches.builder_options import is_in_a_block
from authfix_bot.repair.sketches.situation import Situation


def text_of_token(situation: Situation, visit: Visit) -> str | None:
    """A local that holds the token as it arrived."""
    sources, types = situation.reading.token.sources, visit.frame.types
    for name, value in visit.state.locals.items() if is_in_a_block(visit) else ():
        if isinstance(value, Sym) and value.key in sources and name in types and types[name].simple == "String":
            return None if may_have_a_scheme(situation.reading.run, situation.reading.token, value) else name
    return None
