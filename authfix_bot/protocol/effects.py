"""Sorts a run's effects by what they say about the token: a login, a refusal, or neither."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from authfix_bot.execution.machine import Effect
from authfix_bot.execution.values import NO, NULL, Const, Sym, TypeValue
from authfix_bot.java.names import spoken
from authfix_bot.nets.formula import Formula, any_of
from authfix_bot.protocol.returns import FAILURE
from authfix_bot.protocol.token import Token

_LOGS_IN = re.compile(
    r"\b(authentication|authenticated?|principal|user|profile|log(ged)? ?in|sign(ed)? ?in|session|subject|identity"
    r"|account|credentials|security context)"
)
_BOOKKEEPING = re.compile(
    r"\b(audit|metrics?|mdc|span|trace|tracer|counter|statistics|log|logger|last|cache|hint)\b(?! in)"
)
_ONLY_MAKES_AN_ANSWER = re.compile(r"Mono|Flux|Uni|(Completable)?Future|Optional|Response(Entity)?|HttpResponses")
_UNDOES = re.compile(r"(remove|clear|invalidate|logout|logOut|delete|reset|erase|get|init)\w*")
_PASSES_ON = re.compile(r"doFilter|proceed|next|filter")
_RESPONDS = re.compile(r"(send)?[rR]edirect\w*|forward|write|print(ln)?|end|setStatus(Code)?")


@dataclass(frozen=True)
class Effects:
    logins: list[Effect]  # hand what the token says to something that holds the user
    others: list[Effect]  # failing those, the last things done for the request
    refusals: list[Effect]
    overriding: list[tuple[Formula, Effect]]  # let the user in whatever else happens, for these inputs
    responses: list[Effect]
    aborted: Formula  # the framework drops the request, whatever else happens
    sent_an_error: Formula  # which stops nothing by itself


def sort_effects(effects: Sequence[Effect], token: Token) -> Effects:
    refusals = [each for each in effects if refuses(each)]
    kept = [each for each in effects if not refuses(each) and not _BOOKKEEPING.search(_about(each))]
    stores = [each for each in kept if token.is_revealed_by(each.taint)]
    logins = [each for each in stores if _LOGS_IN.search(_about(each))]
    passing_on = [each for each in kept if _PASSES_ON.fullmatch(each.name)]
    marks = [each for each in kept if _marks_a_login(each) and not each.reach.meets(~token.received)]
    undone = any_of(
        each.reach
        for each in effects
        if re.match("remove|clear|invalidate|log[oO]ut", each.name) and not re.search("(?i)nonce|state", each.key)
    )
    refused = any_of(each.reach for each in refusals if each.name in ("sendError", "setStatus"))
    overriding = [(each.reach & ~undone, each) for each in logins if "session" in _about(each).split()]
    overriding += [(each.reach & refused, each) for each in passing_on]
    aborted = any_of(each.reach for each in refusals if each.name == "abortWith")
    responses = [each for each in effects if _RESPONDS.fullmatch(each.name)]
    return Effects(logins, _last(stores) or marks or passing_on, refusals, overriding, responses, aborted, refused)


def sounds_like_a_login(effect: Effect) -> bool:
    return bool(_LOGS_IN.search(spoken(effect.name)))


def refuses(effect: Effect) -> bool:
    if isinstance(effect.receiver, TypeValue) and _ONLY_MAKES_AN_ANSWER.fullmatch(effect.receiver.type.name):
        return False
    if effect.name in ("setStatus", "setStatusCode", "status", "sendRedirect"):
        status = effect.args[0] if effect.args else None
        is_error = isinstance(status, Const) and isinstance(status.value, int) and status.value >= 400
        return is_error or bool(FAILURE.search(spoken(effect.key.partition(f".{effect.name}(")[2])))
    holder = effect.receiver.name if isinstance(effect.receiver, Sym) else ""
    return bool(FAILURE.search(spoken(f"{effect.name} {holder}").replace("empty", ""))) or effect.name == "commence"


def _about(effect: Effect) -> str:
    receiver = effect.receiver
    names = [receiver.name, receiver.type.name] if isinstance(receiver, Sym) else [effect.key.partition(".")[0]]
    constants = [str(arg.value) for arg in effect.args[:1] if isinstance(arg, Const)]
    return spoken(
        " ".join([effect.name, *(name for name in names if name != effect.site.method.owner.name), *constants])
    )


def _marks_a_login(effect: Effect) -> bool:
    """Such as `session.setAttribute("authenticated", true)`, which holds nothing of the token."""
    about = "" if _RESPONDS.fullmatch(effect.name) else _about(effect)
    is_cleared = bool(effect.args) and effect.args[-1] in (NULL, NO)
    return bool(_LOGS_IN.search(about)) and not (is_cleared or _UNDOES.fullmatch(effect.name) or FAILURE.search(about))


def _last(effects: list[Effect]) -> list[Effect]:
    """Those that no later one follows: what is stored on the way is not yet acceptance."""
    return [
        each for at, each in enumerate(effects) if not any(each.reach.meets(later.reach) for later in effects[at + 1 :])
    ]
