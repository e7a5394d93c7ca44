"""Tokens that code takes apart without a JWT library: split at the dots, decoded, and read as JSON."""

from __future__ import annotations

from dataclasses import replace

from authfix_bot.check.signatures import Computed
from authfix_bot.check.token import EveryEntry, Part
from authfix_bot.check.token_intake import Tokens, part_of
from authfix_bot.execution import sequences
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.operators import concatenate
from authfix_bot.execution.symbols import derive
from authfix_bot.execution.values import Const, Flag, Sym, TypeValue, Value
from authfix_bot.java.types import STRING, UNKNOWN
from authfix_bot.nets.formula import TRUE

_DOT_PATTERNS = ("\\.", "[.]")


def intercept(m: Machine, tokens: Tokens, call: Invocation) -> Value | None:
    receiver = call.receiver
    if isinstance(receiver, Sym) and receiver.type.name in ("String", "") and (cut := _cut(m, tokens, receiver, call)):
        return cut
    if isinstance(receiver, Sym) and (entry := _entries(m, receiver, call)):
        return entry
    if part_of(receiver) and not call.args and isinstance(receiver, Sym):
        if tokens.ledger.conversion(m, call, "decodes"):
            return receiver
        if call.name in ("isEmpty", "isBlank"):
            return _is_empty(m, tokens, receiver)
    handed = call.args[0] if call.args else None
    cases = m.feasible(handed) if handed else []
    only = cases[0][1] if len(cases) == 1 else None
    if not (isinstance(only, Sym) and isinstance(only.meaning, Part | Computed)):
        return None
    if isinstance(only.meaning, Part) and only.meaning.name == "whole":
        return None
    conversion = tokens.ledger.conversion(m, call, "decodes", "parses")
    if conversion == "decodes":
        return replace(only, type=UNKNOWN)
    if conversion == "parses":
        classes = [arg.type for arg in call.args if isinstance(arg, TypeValue)]
        return tokens.present_as(only, classes[0] if classes else call.returns)
    return None


def _entries(m: Machine, holder: Sym, call: Invocation) -> Value | None:
    """One entry stands for all the claims, so that a loop which copies them can be told."""
    if call.name == "entrySet" and (part := part_of(holder)) and part.name == "claims":
        entry = replace(derive(m, "entry", [holder]), meaning=EveryEntry(holder))
        return sequences.new_list(m, [(TRUE, entry)])
    if isinstance(holder.meaning, EveryEntry) and call.name in ("getKey", "getValue"):
        return replace(derive(m, call.name, [holder]), meaning=holder.meaning)
    return None


def _cut(m: Machine, tokens: Tokens, text: Sym, call: Invocation) -> Value | None:
    if (part := part_of(text)) and part.name != "whole":
        return None
    args = list(call.args)
    if call.name == "split" and args and isinstance(args[0], Const) and args[0].value in _DOT_PATTERNS:
        token = tokens.take(text)
        whole = ~token.flag(m, "malformed")
        # Without a limit, split drops an empty last piece.
        has_third = whole & (TRUE if args[1:] not in ([], [Const(0)]) else token.flag(m, "signed"))
        pieces = [(TRUE, token.part("header", STRING)), (whole, token.part("claims", STRING))]
        return sequences.new_list(m, [*pieces, (has_third, token.part("signature", STRING))], sequences.ARRAY)
    if call.name == "substring" and args:
        last_dot = derive(m, "lastIndexOf", [text, Const(".")])
        if args == [Const(0), last_dot]:
            return tokens.take(text).part("content", STRING)
        if args == [Const(0), derive(m, "+", [last_dot, Const(1)])]:
            return concatenate(m, tokens.take(text).part("content", STRING), Const("."))
        if args == [derive(m, "+", [last_dot, Const(1)])]:
            return tokens.take(text).part("signature", STRING)
    return None


def _is_empty(m: Machine, tokens: Tokens, piece: Sym) -> Value:
    assert isinstance(piece.meaning, Part)
    signed = tokens.all[piece.meaning.token].flag(m, "signed")
    return Flag(~signed if piece.meaning.name == "signature" else ~TRUE)
