"""What an effect says about the message, going by its wording: a login, a refusal, or neither."""

from __future__ import annotations

import re

from authfix_bot.align.returns import FAILURE
from authfix_bot.check.alignment import Outcome
from authfix_bot.execution.machine import Effect
from authfix_bot.execution.values import NO, NULL, Const, Sym, TypeValue
from authfix_bot.java.names import spoken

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

_COMMITS = re.compile(r"save|store|persist|insert|put|issue|write|send|set(Attribute|Authentication)|add(Cookie|User)")


def outcomes_of(effect: Effect) -> tuple[Outcome, ...]:
    name, about, is_a_refusal = effect.name, _about(effect), refuses(effect)
    logs_in = _LOGS_IN.search(about) and not is_a_refusal
    found: dict[Outcome, object] = {
        "refuses": is_a_refusal,
        "sends_error": is_a_refusal and name in ("sendError", "setStatus"),
        "aborts": is_a_refusal and name == "abortWith",
        "bookkeeping": _BOOKKEEPING.search(about),
        "logs_in": logs_in,
        "starts_session": logs_in and "session" in about.split(),
        "marks_login": _marks_a_login(effect),
        "keeps_user": name in ("setAttribute", "setAuthentication"),
        "passes_on": _PASSES_ON.fullmatch(name),
        "logs_out": re.match("remove|clear|invalidate|log[oO]ut", name)
        and not re.search("(?i)nonce|state", effect.key),
        "responds": _RESPONDS.fullmatch(name),
        "commits": _COMMITS.match(name),
    }
    return tuple(each for each, holds in found.items() if holds)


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
