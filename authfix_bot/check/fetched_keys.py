"""What is fetched from an address that the token itself names. Its sender runs that server, and decides the answer."""

from __future__ import annotations

from dataclasses import replace

from authfix_bot.check.token import FETCHED
from authfix_bot.check.token_intake import Tokens
from authfix_bot.execution import opaque
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import derive, taint_of
from authfix_bot.execution.values import Origin, Value
from authfix_bot.java.types import STRING


def intercept(m: Machine, tokens: Tokens, call: Invocation) -> Value | None:
    if call.method or not call.args:
        return None
    address, taint = call.args[0], taint_of(m, call.args[:1])
    token = next((each for each in tokens.all.values() if each.variable("iss") in taint), None)
    if token is None or token.variable(FETCHED) in taint:
        return None
    if not tokens.ledger.conversion(m, call, "fetches"):
        return None
    made = derive(m, "address", [address], STRING)
    marked = replace(made, origin=Origin.SENDER, taint=made.taint | {token.variable(FETCHED)})
    return opaque.call(m, replace(call, args=[marked, *call.args[1:]]))
