"""Claims read by name, or through getters, from something that is not a modelled library's class."""

from __future__ import annotations

import re
from dataclasses import replace

from authfix_bot.execution import calls
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import describe, present, taint_of
from authfix_bot.execution.values import NULL, Const, Flag, Origin, Sym, TypeValue, Value, choose
from authfix_bot.java.names import property_name, spoken
from authfix_bot.java.types import NUMBERS, UNKNOWN, JavaType
from authfix_bot.protocol.claim_names import claim_keyed_by, claim_spelled
from authfix_bot.protocol.token import LOGOUT_EVENT, TIMES, Claim, PartName
from authfix_bot.protocol.tokens import Tokens, part_of

_LOOKUP = re.compile(
    r"(get|opt|find)(As)?(String|Long|Int|Integer|Number|Object|Date|Instant|List)?(Claim)?(Value)?(As\w+)?"
)
_TEST = re.compile(r"has(Claim)?|contains(Key|Claim)?")
_TELLTALE_CLAIMS = ("iss", "aud", "exp", "azp", "nonce")
_HOLDS_CLAIMS = re.compile(r"\b(claims|claim set|payload|jwt|id token|json web token)( (set|map|json|object|body))?$")
_IS_A_TOKEN = re.compile(r"\b(jwt|jws|id token|json web (token|signature))$")
_PARTS: dict[PartName, str] = {"claims": r"(jwt )?claims( set)?|payload|body", "header": "headers?"}
_NAMES_AN_ALGORITHM = ("fromString", "valueOf", "parse", "forName", "from", "fromName", "fromValue")


def intercept(m: Machine, tokens: Tokens, call: Invocation) -> Value | None:
    return (
        _event(m, tokens, call) or _piece(m, tokens, call) or _converted(m, tokens, call) or _looked_up(m, tokens, call)
    )


def _event(m: Machine, tokens: Tokens, call: Invocation) -> Value | None:
    claim = call.receiver.meaning if isinstance(call.receiver, Sym) else None
    if not (isinstance(claim, Claim) and claim.name == "events" and list(call.args) == [Const(LOGOUT_EVENT)]):
        return None
    member = tokens.all[claim.token].logout_event
    if _TEST.fullmatch(call.name):
        return Flag(present(m, member))
    return member if call.name in ("get", "opt") else None


def _piece(m: Machine, tokens: Tokens, call: Invocation) -> Value | None:
    """The claims or the header of a token object."""
    holder = call.receiver
    if call.args or not isinstance(holder, Sym) or holder.meaning or holder.type.is_model or m.setting_up:
        return None
    said = spoken(property_name(call.name))
    name = next((name for name, pattern in _PARTS.items() if re.fullmatch(pattern, said)), None)
    is_token = _IS_A_TOKEN.search(spoken(holder.type.name or holder.name))
    if name is None or not is_token or call.returns.name in ("String", "[]"):
        return None
    part = tokens.take(holder, is_text=False).part(name)
    return part if call.returns.name == "" else tokens.present_as(part, call.returns)


def _converted(m: Machine, tokens: Tokens, call: Invocation) -> Value | None:
    """A claim that unseen code only gives another type."""
    receiver, args = call.receiver, call.args
    is_unseen_type = (
        isinstance(receiver, TypeValue) and receiver.type.decl is None and "Algorithm" in receiver.type.name
    )
    if is_unseen_type and call.name in _NAMES_AN_ALGORITHM and len(args) == 1:
        return m.each(args[0], lambda name: replace(name, type=UNKNOWN) if isinstance(name, Sym) else name)
    if call.name not in ("convert", "convertValue") or len(args) < 2:
        return None
    wanted = re.search(r"\b(List|String|URL|URI|Instant|Date)\b", describe(m, args[-1]))
    taint = taint_of(m, args[:1])
    names = [name for token in tokens.all.values() for name in token.read if token.variable(name) in taint]
    return _convert(m, tokens, args[0], names[0], wanted[0]) if wanted and len(names) == 1 else None


def _looked_up(m: Machine, tokens: Tokens, call: Invocation) -> Value | None:
    holder = call.receiver
    if not isinstance(holder, Sym) or (name := _claim_named(call)) is None:
        return None
    part = part_of(holder)
    if part is None:
        is_known = any(holder.key in token.sources for token in tokens.all.values())
        if not (name in _TELLTALE_CLAIMS or is_known) or holder.meaning or not _holds_claims(holder):
            return None
        part = part_of(tokens.take(holder, is_text=False).part("header" if name in ("alg", "kid") else "claims"))
    if part is None or part.name not in ("header", "claims") or (holder.type.name == "String" and not m.in_model):
        return None
    token = tokens.all[part.token]
    if holder.meaning is None and holder.type.is_model and m.index.methods(holder.type.decl, "received", 1):
        return calls.send(m, tokens.present_as(token.part("claims"), holder.type), call.name, call.args)
    value = token.claim(m, name, part.name)
    if _TEST.fullmatch(call.name):
        return Flag(present(m, value))
    converted = _convert(m, tokens, value, name, call.returns.name or _promised_type(call, name))
    if converted is None or not _has_a_default(call):
        return converted
    return choose([(present(m, value), converted), (~present(m, value), call.args[1])])


def _has_a_default(call: Invocation) -> bool:
    return len(call.args) == 2 and not isinstance(call.args[1], TypeValue)


def _claim_named(call: Invocation) -> str | None:
    if not call.args:
        return claim_spelled(call.name)
    looks_up = _LOOKUP.fullmatch(call.name) or _TEST.fullmatch(call.name) or call.name in ("path", "hasNonNull")
    is_plain = len(call.args) == 1 or call.args[1] is NULL or isinstance(call.args[1], Const | TypeValue)
    return claim_keyed_by(call.args[0]) if looks_up and is_plain else None


def _holds_claims(holder: Sym) -> bool:
    if holder.key == "this" or (holder.origin is Origin.OPERATOR and holder.key.startswith("this.")):
        # A field is configuration, such as the claims that are expected, unless its class is a token's.
        return holder.key.count(".") == 1 and bool(_IS_A_TOKEN.search(spoken(holder.type.name)))
    return any(_HOLDS_CLAIMS.search(spoken(name)) for name in (holder.name, holder.type.name))


def _promised_type(call: Invocation, claim: str) -> str:
    """Going by the name of an accessor whose declaration cannot be seen."""
    if call.name.endswith("Seconds"):
        return "Long"
    named = next((kind for kind in ("Date", "Instant", "List", "String") if kind in call.name), "")
    return named or ("" if call.args else "List" if claim == "aud" else "?" if claim in TIMES else "")


def _convert(m: Machine, tokens: Tokens, value: Value, name: str, wanted: str) -> Value | None:
    if name == "aud":
        if wanted in ("List", "Set", "Collection", "[]"):
            return tokens.call("list", [value])
        return tokens.call("text", [value]) if wanted == "String" else value
    if wanted in ("URL", "URI"):
        return m.each(value, lambda text: replace(text, type=JavaType(wanted)) if isinstance(text, Sym) else text)
    if name == "events":
        return value
    if name not in TIMES or wanted in ("", *NUMBERS):
        return value if wanted in ("", "String", *NUMBERS) else None
    if wanted not in ("Date", "Instant"):
        return None
    date = calls.send(m, TypeValue(m.model_type("java.util.Date")), "ofSeconds", [value])
    if wanted == "Date":
        return date
    return m.each(date, lambda one: one if one is NULL else calls.send(m, one, "toInstant", []))
