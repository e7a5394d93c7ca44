"""An ID token that is sent to the provider's `tokeninfo` endpoint, which vouches for all but its audience."""

from __future__ import annotations

from authfix_bot.check import signatures
from authfix_bot.check.token_intake import Tokens
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.intrinsics import NOW
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import present, term_of
from authfix_bot.execution.values import Const, Sym, Text, TypeValue, Value
from authfix_bot.nets.terms import apply


def intercept(m: Machine, tokens: Tokens, call: Invocation) -> Value | None:
    match call.name, list(call.args):
        case "getForObject", [Text((Const(str() as address) as endpoint, Sym() as text)), TypeValue(wanted)] if (
            address.endswith("/tokeninfo?id_token=")
        ):
            token = tokens.take(text)
            expiry = token.scalar("exp")
            is_fresh = m.logic.holds(apply("<", term_of(m, NOW, "number"), term_of(m, expiry, "number")))
            is_good = (
                signatures.verifies(m, tokens.ledger, token, endpoint, token.scalar("alg"))
                & present(m, expiry)
                & is_fresh
            )
            m.fail("RuntimeException", ~is_good)
            return tokens.present_as(token.part("claims"), wanted)
    return None
