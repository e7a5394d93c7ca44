"""Which claim an unseen getter or lookup gives, going by its key and by what it is called on."""

from __future__ import annotations

from authfix_bot.align import lexicon
from authfix_bot.align.claim_names import claim_keyed_by, claim_spelled
from authfix_bot.align.lexicon import matches
from authfix_bot.check.alignment import ValueItem
from authfix_bot.check.token import TIMES
from authfix_bot.check.token_intake import Tokens, part_of
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.values import NULL, Const, Origin, Sym, TypeValue
from authfix_bot.java import ir
from authfix_bot.java.names import property_name, spoken
from authfix_bot.java.types import UNKNOWN, JavaType


def claim_given_by(m: Machine, tokens: Tokens, holder: Sym, call: Invocation) -> ValueItem | None:
    if piece := _piece(m, holder, call):
        return ValueItem(variable=f"token.{piece}", evidence="its name says so, and its class is named for a token")
    if (name := _claim_named(call)) is None or name in ("claims", "header", "signature", "signed", "signature_valid"):
        return None
    if part := part_of(holder):
        is_read = part.name in ("header", "claims")
    else:
        is_known = any(holder.key in token.sources for token in tokens.all.values())
        is_read = (matches("claims/telltale", name) or is_known) and not holder.meaning and _holds_claims(holder)
    promised = "" if call.returns.name else _promised_type(call, name)
    form = "presence" if matches("claims/presence_test", call.name) else promised
    evidence = "it is looked up under the claim's name" if call.args else "its name says so"
    return ValueItem(variable=f"token.{name}", form=form, evidence=evidence) if is_read else None


def _piece(m: Machine, holder: Sym, call: Invocation) -> str | None:
    """The claims or the header of a token object."""
    if call.args or holder.meaning or holder.type.is_model or m.setting_up or call.returns.name in ("String", "[]"):
        return None
    said = spoken(property_name(call.name))
    is_token = matches("claims/token_class", spoken(holder.type.name or holder.name))
    return lexicon.answer("claims/parts", said) if is_token else None


def _claim_named(call: Invocation) -> str | None:
    if not call.args:
        return claim_spelled(call.name)
    looks_up = matches("claims/lookup", call.name) or matches("claims/presence_test", call.name)
    is_plain = len(call.args) == 1 or call.args[1] is NULL or isinstance(call.args[1], Const | TypeValue)
    return claim_keyed_by(call.args[0]) if looks_up and is_plain else None


def _holds_claims(holder: Sym) -> bool:
    if holder.key == "this" or (holder.origin is Origin.OPERATOR and holder.key.startswith("this.")):
        # A field is configuration, such as the claims that are expected, unless its class is a token's.
        return holder.key.count(".") == 1 and matches("claims/token_class", spoken(holder.type.name))
    return matches("claims/holder", spoken(holder.name), spoken(holder.type.name))


def _promised_type(call: Invocation, claim: str) -> str:
    """Going by the name of an accessor whose declaration cannot be seen."""
    if call.name.endswith("Seconds"):
        return "Long"
    named = next((kind for kind in lexicon.words("claims/promised_types") if kind in call.name), "")
    return named or ("" if call.args else "List" if claim == "aud" else "?" if claim in TIMES else "")


def only_reads(call: ir.Call) -> bool:
    return matches("calls/reads_a_claim", call.name)


def type_promised_by(call: ir.Call) -> JavaType:
    return JavaType(name) if (name := lexicon.answer("claims/type_by_ending", call.name)) else UNKNOWN
