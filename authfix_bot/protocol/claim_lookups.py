"""Claims read by name, or through getters, from something that is not a modelled library's class."""

from __future__ import annotations

import re

from authfix_bot.execution import calls
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import present
from authfix_bot.execution.values import NULL, Const, Flag, Origin, Sym, TypeValue, Value
from authfix_bot.java.names import property_name, spoken
from authfix_bot.java.types import NUMBERS, JavaType
from authfix_bot.protocol.tokens import Tokens, part_of

_LOOKUP = re.compile(
    r"(get|opt|find)(As)?(String|Long|Int|Integer|Number|Object|Date|Instant|List)?(Claim)?(Value)?(As\w+)?"
)
_TEST = re.compile(r"has(Claim)?|contains(Key|Claim)?")
_GETTERS = {
    "iss": "iss issuer",
    "aud": "aud audience audiences",
    "exp": "exp expiration expirationTime expiresAt expiry",
    "nonce": "nonce",
    "azp": "azp authorizedParty",
    "sub": "sub subject",
    "alg": "alg algorithm",
}
_CLAIM_BY_PROPERTY = {name: claim for claim, names in _GETTERS.items() for name in names.split()}
_TELLTALE_CLAIMS = ("iss", "aud", "exp", "azp", "nonce")
_HOLDS_CLAIMS = re.compile(r"\b(claims|claim set|payload|jwt|id token)( (set|map|json|object|body))?$")


def intercept(m: Machine, tokens: Tokens, call: Invocation) -> Value | None:
    holder = call.receiver
    if not isinstance(holder, Sym) or (name := _claim_named(call)) is None:
        return None
    part = part_of(holder)
    if part is None:
        if name not in _TELLTALE_CLAIMS or holder.meaning or not _holds_claims(holder):
            return None
        part = part_of(tokens.take(holder, is_text=False).part("claims"))
    if part is None or part.name not in ("header", "claims") or (holder.type.name == "String" and not m.in_model):
        return None
    token = tokens.all[part.token]
    if holder.meaning is None and holder.type.is_model and m.index.methods(holder.type.decl, "received", 1):
        return calls.send(m, tokens.present_as(token.part("claims"), holder.type), call.name, call.args)
    value = token.claim(m, name, part.name)
    if _TEST.fullmatch(call.name):
        return Flag(present(m, value))
    return _convert(m, tokens, value, name, call)


def _claim_named(call: Invocation) -> str | None:
    if not call.args:
        return _CLAIM_BY_PROPERTY.get(property_name(call.name))
    key = call.args[0]
    looks_up = _LOOKUP.fullmatch(call.name) or _TEST.fullmatch(call.name) or call.name in ("path", "hasNonNull")
    with_default = len(call.args) > 1 and not isinstance(call.args[1], TypeValue)
    return (
        key.value if looks_up and not with_default and isinstance(key, Const) and isinstance(key.value, str) else None
    )


def _holds_claims(holder: Sym) -> bool:
    if holder.key == "this" or (holder.origin is Origin.OPERATOR and holder.key.startswith("this.")):
        return False  # a field is configuration, such as the claims that are expected
    return any(_HOLDS_CLAIMS.search(spoken(name)) for name in (holder.name, holder.type.name))


def _convert(m: Machine, tokens: Tokens, value: Value, name: str, call: Invocation) -> Value | None:
    """To the type that the accessor declares, or that its name promises."""
    wanted = call.returns.name or next(
        (kind for kind in ("Date", "Instant", "List", "String") if kind in call.name), ""
    )
    if name == "aud":
        if wanted in ("List", "Set", "Collection", "[]") or (not wanted and not call.args):
            return tokens.call("list", [value])
        return tokens.call("text", [value]) if wanted == "String" else value
    if name != "exp" or wanted in NUMBERS or (not wanted and call.args):
        return value if wanted in ("", "String", *NUMBERS) else None
    if wanted not in ("Date", "Instant"):
        return None
    date = calls.send(m, TypeValue(_date(m)), "ofSeconds", [value])
    return (
        date
        if wanted == "Date"
        else m.each(date, lambda one: one if one is NULL else calls.send(m, one, "toInstant", []))
    )


def _date(m: Machine) -> JavaType:
    return m.model_type("java.util.Date")
