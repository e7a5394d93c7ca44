"""Works out for which inputs a run accepts a token, from what it returns, throws and changes."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from authfix_bot.execution import sequences
from authfix_bot.execution.machine import Effect, Exit, Machine
from authfix_bot.execution.operators import enum_name, is_enum
from authfix_bot.execution.symbols import describe, leaves, present, slots, taint_of, truth
from authfix_bot.execution.values import NULL, Const, Flag, Frame, Ref, Site, Sym, Text, Value
from authfix_bot.java.names import words
from authfix_bot.java.types import BOOLEANS
from authfix_bot.nets.formula import FALSE, TRUE, Formula, any_of
from authfix_bot.protocol.run import Run
from authfix_bot.protocol.token import Token

_FAILURE = re.compile(
    r"\b(fail(ed|ure)?|errors?|unauthori[sz]ed|unauthenticated|forbidden|den(y|ied)|invalid|reject(ed)?|refus(e|ed|al)"
    r"|expired|bad request|abort|abstain|anonymous|empty|problems?|violations?|challenge|40[013])\b"
)
_SAYS_NO = re.compile(r"\b(expired|invalid|revoked|rejected|refused|failed|stale|bad|forged|needs|unsigned)\b")
_LOGS_IN = re.compile(
    r"\b(authentication|authenticated?|principal|user|profile|log ?in|sign ?in|session|subject|identity|account"
    r"|credentials|security context)"
)
_BOOKKEEPING = re.compile(r"\b(audit|metrics?|mdc|span|trace|tracer|counter|statistics|log(ger)?(?! ?in)|last|cache)\b")
_PASSES_ON = re.compile(r"doFilter|proceed|next|filter")
_OUTCOME_FIELD = re.compile(r"(is)?(valid|success(ful)?|ok|verified|authenticated|accepted|left|first)", re.IGNORECASE)


class Evidence(Enum):
    """What shows that the token was accepted."""

    LOGIN = "it logs the user in or returns what the token says"
    EFFECT = "it stores or passes on the request"
    COMPLETION = "it ends without refusing"


class Accepting(NamedTuple):
    inputs: Formula
    site: Site


@dataclass(frozen=True)
class Acceptance:
    evidence: Evidence
    ends: list[Accepting]
    accepted: Formula
    logs_in: Formula  # a login effect happens, whatever comes after
    results: dict[str, Formula]  # each thing that is returned or changed, and for which inputs


def _spoken(text: str) -> str:
    return " ".join(words(text))


def acceptance(run: Run, token: Token, evidence: Evidence | None = None) -> Acceptance:
    """`evidence` is given for a patched run, so that it is read the same way as the original."""
    m = run.machine
    results: dict[str, Formula] = defaultdict(lambda: FALSE)
    completing: list[Accepting] = []
    believing: list[Accepting] = []
    returns = [left for left in run.exits if left.kind == "return"]
    gives_values = any(left.value is not NULL for left in returns)
    for left in returns:
        with m.aside(left.state.where(TRUE), Frame(None, run.method.owner, NULL)):
            for condition, option in m.feasible(left.value):
                inputs = left.state.reach & condition
                passes = inputs & (_passes(m, run, left, option) if gives_values else TRUE)
                completing.append(Accepting(passes, left.site))
                if _comes_from(m, token, [option]):
                    believing.append(completing[-1])
                if not isinstance(option, Flag):
                    results[f"returns {describe(m, option)}"] |= inputs
    completes = any_of(end.inputs for end in completing)
    refused = any_of(effect.reach for effect in m.effects if _refuses(effect))
    for effect in m.effects:
        results[effect.key] |= effect.reach
    kept = [effect for effect in m.effects if not _refuses(effect) and not _BOOKKEEPING.search(_about(effect))]
    stores = [effect for effect in kept if token.mark in effect.taint]
    logins = [effect for effect in stores if _LOGS_IN.search(_about(effect))]
    others = [effect for effect in kept if _PASSES_ON.fullmatch(effect.name)] if not stores else _last(stores)
    is_verdict = run.method.returns.simple in BOOLEANS
    if evidence is None:
        believes = logins or any(end.inputs for end in believing)
        evidence = Evidence.LOGIN if believes else Evidence.EFFECT if others and not is_verdict else Evidence.COMPLETION
    match evidence:
        case Evidence.LOGIN:
            ends = [Accepting(effect.reach & completes, effect.site) for effect in logins]
            ends += [Accepting(end.inputs & ~refused, end.site) for end in believing]
        case Evidence.EFFECT:
            ends = [Accepting(effect.reach & completes, effect.site) for effect in others]
        case Evidence.COMPLETION:
            ends = [Accepting(end.inputs & ~refused, end.site) for end in completing]
    context = token.received & m.assumed
    ends = [Accepting(end.inputs & context, end.site) for end in ends if end.inputs & context]
    logs_in = any_of(effect.reach for effect in logins) & context
    return Acceptance(evidence, ends, any_of(end.inputs for end in ends), logs_in, dict(results))


def _comes_from(m: Machine, token: Token, values: list[Value]) -> bool:
    return (
        bool(taint_of(m, values) & {token.mark, *token.sources})
        and not isinstance(values[0], Flag)
        and not (isinstance(values[0], Sym) and values[0].type.name in BOOLEANS)
    )


def _about(effect: Effect) -> str:
    receiver = effect.receiver
    names = [receiver.name, receiver.type.name] if isinstance(receiver, Sym) else [effect.key.partition(".")[0]]
    constants = [str(arg.value) for arg in effect.args[:1] if isinstance(arg, Const)]
    return _spoken(
        " ".join([effect.name, *(name for name in names if name != effect.site.method.owner.name), *constants])
    )


def _refuses(effect: Effect) -> bool:
    if effect.name in ("setStatus", "setStatusCode", "status", "sendRedirect"):
        status = effect.args[0] if effect.args else None
        is_error = isinstance(status, Const) and isinstance(status.value, int) and status.value >= 400
        return is_error or bool(_FAILURE.search(_spoken(effect.key.partition(f".{effect.name}(")[2])))
    holder = effect.receiver.name if isinstance(effect.receiver, Sym) else ""
    return bool(_FAILURE.search(_spoken(f"{effect.name} {holder}"))) or effect.name == "commence"


def _last(effects: list[Effect]) -> list[Effect]:
    """Those that no later one follows: what is stored on the way is not yet acceptance."""
    return [each for at, each in enumerate(effects) if not any(each.reach & later.reach for later in effects[at + 1 :])]


def _passes(m: Machine, run: Run, left: Exit, value: Value) -> Formula:
    """Where returning this value is not a refusal."""
    if value is NULL:
        return TRUE if _reports_faults(run, left) else FALSE
    if isinstance(value, Flag) or (isinstance(value, Sym) and run.method.returns.simple in BOOLEANS):
        name = _spoken(run.method.name)
        means_refusal = bool(_SAYS_NO.search(name)) != bool(re.search(r"\b(not|non)\b", name))
        return ~truth(m, value) if means_refusal else truth(m, value)
    if isinstance(value, Ref) and value.type.name == "Optional":
        held = m.load((value.key, "value"))
        if _reports_faults(run, left):
            return ~present(m, held)
        return any_of(there & _passes(m, run, left, inner) for there, inner in m.feasible(held))
    if sequences.own_items(m, value) is not None:
        entries = sequences.entries(m, value)
        filled = any_of(there for there, _ in entries)
        return ~filled if _reports_faults(run, left) or all(_is_message(item) for _, item in entries) else filled
    if isinstance(value, Ref):
        if _FAILURE.search(_spoken(str(enum_name(value).value) if is_enum(value) else value.type.name)):
            return FALSE
        verdicts = [held for name, held in slots(m, value).items() if _OUTCOME_FIELD.fullmatch(name)]
        if verdicts and isinstance(verdicts[0], Flag):
            return verdicts[0].truth
    if isinstance(value, Sym) and value.meaning:
        return TRUE
    return FALSE if _reports_faults(run, left) or _FAILURE.search(_spoken(_wording(m, left, value))) else TRUE


def _reports_faults(run: Run, left: Exit) -> bool:
    """Whether the method returns what is wrong, so that nothing means that all is well."""
    returned = re.fullmatch(r"return (\w+);", left.site.code)
    declared = run.method.returns
    names = [run.method.name, returned[1] if returned else "", *(arg.simple for arg in declared.args)]
    is_container = declared.simple in ("List", "Set", "Collection", "Optional", "String")
    return is_container and any(
        re.search(r"\b(errors?|problems?|violations?|faults?)$", _spoken(name)) for name in names
    )


def _is_message(value: Value) -> bool:
    first = value.parts[0] if isinstance(value, Text) else value
    return isinstance(first, Const) and " " in str(first.value)


def _wording(m: Machine, left: Exit, value: Value) -> str:
    """The names and constants that a returned value is made with."""
    if isinstance(value, Const | Text):
        return " ".join(str(leaf.value) for leaf in leaves(m, [value]) if isinstance(leaf, Const))
    outermost = re.sub(r"\(.*\)", "", value.key) if isinstance(value, Sym) else ""
    statement = left.site.code if len(m.feasible(left.value)) == 1 else ""
    calls_and_statuses = re.findall(r"^return [\w.]+|\b[A-Z_]{4,}\b|\b40\d\b", statement)
    statuses = re.findall(r"\b(?:SC_)?(?:UNAUTHORIZED|FORBIDDEN|BAD_REQUEST|40[013])\b", describe(m, value))
    return " ".join([outermost, value.name if isinstance(value, Sym) else "", *calls_and_statuses, *statuses])
