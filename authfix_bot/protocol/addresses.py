"""What is fetched from an address that the token itself names. Its sender runs that server, and decides the answer."""

from __future__ import annotations

import re
from dataclasses import replace

from authfix_bot.execution import opaque
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import derive, describe, taint_of
from authfix_bot.execution.values import Origin, Value
from authfix_bot.java.declarations import CONSTRUCTOR
from authfix_bot.java.types import STRING
from authfix_bot.protocol.token import FETCHED
from authfix_bot.protocol.tokens import Tokens

_PATH_TO_KEYS = re.compile(r'"[^"]*(\.well-known|jwks|/certs|/keys)')
_FETCHES_KEYS = re.compile(r"(Url)?JwkProvider(Builder)?|(from|with)(Oidc)?IssuerLocation")


def intercept(m: Machine, tokens: Tokens, call: Invocation) -> Value | None:
    name = call.returns.name if call.name == CONSTRUCTOR else call.name
    if call.method or not call.args or re.search(r"(?i)contains|equals|starts|match|trust|allow|valid|check", name):
        return None
    address, taint = call.args[0], taint_of(m, call.args[:1])
    token = next((each for each in tokens.all.values() if each.variable("iss") in taint), None)
    if token is None or token.variable(FETCHED) in taint:
        return None
    pieces = (piece for _, option in m.feasible(address) for piece in getattr(option, "parts", (option,)))
    if not (_FETCHES_KEYS.fullmatch(name) or any(_PATH_TO_KEYS.search(describe(m, piece)) for piece in pieces)):
        return None
    made = derive(m, "address", [address], STRING)
    marked = replace(made, origin=Origin.SENDER, taint=made.taint | {token.variable(FETCHED)})
    return opaque.call(m, replace(call, args=[marked, *call.args[1:]]))
