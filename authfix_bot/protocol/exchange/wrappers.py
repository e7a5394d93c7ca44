"""A variable stays itself when it is wrapped, unwrapped or turned into text."""

from __future__ import annotations

import re
from dataclasses import replace

from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.operators import equal
from authfix_bot.execution.strings import call_builtin
from authfix_bot.execution.values import Flag, Sym, TypeValue, Value
from authfix_bot.java.declarations import CONSTRUCTOR
from authfix_bot.java.types import STRING, UNKNOWN, JavaType
from authfix_bot.protocol.exchange.message import variable_of

_WRAPS = re.compile(r"UR[IL]|URLDecoder|State|Secret|CodeVerifier|CodeChallenge|Subject|Issuer|\w*Hash")
_UNWRAPS = re.compile(r"get(Value|AsString|TokenValue)?|value|as(String|Text)|textValue|to(String|ExternalForm)")
_KEEPS = re.compile(r"trim|strip|getBytes|toUR[IL]|intern")


def may_hold_text(kind: JavaType) -> bool:
    is_a_wrapper = bool(_WRAPS.fullmatch(kind.name)) or kind.name.endswith(("ID", "Code", "Token", "Cookie"))
    return kind.name in ("", "String", "CharSequence", "JsonNode", "JsonElement") or (
        is_a_wrapper and (kind.decl is None or kind.is_model)
    )


def through(m: Machine, call: Invocation) -> Value | None:
    receiver, name = call.receiver, call.name
    if isinstance(receiver, TypeValue):
        handed = [option for _, option in m.feasible(call.args[0])] if call.args else []
        wraps = _WRAPS.fullmatch(receiver.type.name) and name in (CONSTRUCTOR, "create", "parse", "of", "decode")
        if wraps and len(handed) == 1 and isinstance(only := handed[0], Sym) and variable_of(only):
            return replace(only, type=STRING if name == "decode" else receiver.type)
        return None
    if not (isinstance(receiver, Sym) and variable_of(receiver)):
        return None
    if name == "equals" and len(call.args) == 1:
        return Flag(equal(m, receiver, call.args[0]))
    if _KEEPS.fullmatch(name):
        return replace(receiver, type=UNKNOWN) if name.startswith("to") else receiver
    if _UNWRAPS.fullmatch(name) and not call.args:
        return replace(receiver, type=STRING)
    return call_builtin(m, replace(receiver, type=STRING), name, call.args)
