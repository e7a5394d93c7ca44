"""Whether a returned value lets the token in or turns it away, by its shape and its wording."""

from __future__ import annotations

import re
from dataclasses import replace

from authfix_bot.execution import calls, expressions, sequences
from authfix_bot.execution.machine import Exit, Machine
from authfix_bot.execution.operators import enum_name, is_enum
from authfix_bot.execution.symbols import describe, leaves, present, slots, truth
from authfix_bot.execution.values import NULL, Const, Flag, Ref, Sym, Text, Value, options
from authfix_bot.java import ir
from authfix_bot.java.names import spoken
from authfix_bot.java.types import BOOLEANS
from authfix_bot.nets.formula import FALSE, TRUE, Formula, any_of
from authfix_bot.protocol.run import Run

FAILURE = re.compile(
    r"\b(fail(ed|ure)?|errors?|unauthori[sz]ed|unauthenticated|forbidden|den(y|ied)|invalid|reject(ed)?|refus(e|ed|al)"
    r"|expired|bad|wrong|mismatch|malformed|untrusted|abort|abstain|anonymous|empty|problems?|violations?|challenge"
    r"|40[013])\b"
)
SUCCESS = re.compile(r"\b(ok|valid|success\w*|allow(ed)?|accept(ed)?|grant(ed)?|active|pass(ed)?|authenticated|20\d)\b")
_SAYS_NO = re.compile(r"\b(expired|invalid|revoked|rejected|refused|failed|stale|bad|forged|needs|unsigned)\b")
_LATER = re.compile(r"Mono|Publisher|Uni|Single|\w*Future|CompletionStage")
_READY = ("just", "item", "completedFuture", "succeededFuture", "immediateFuture")
_VERDICT_NAMES = ("valid", "success", "ok", "verified", "authenticated", "accepted", "active")
_VERDICT_FIELD = re.compile(rf"(is)?({'|'.join(_VERDICT_NAMES)}|successful|left|first)", re.IGNORECASE)


def passes(m: Machine, run: Run, left: Exit, value: Value) -> Formula:
    """Where returning this value is not a refusal."""
    if value is NULL:
        return TRUE if _reports_faults(run, left) else FALSE
    if is_verdict(value) or (isinstance(value, Sym) and run.method.returns.simple in BOOLEANS):
        name = spoken(run.method.name)
        means_refusal = bool(_SAYS_NO.search(name)) != bool(re.search(r"\b(not|non)\b", name))
        return ~truth(m, value) if means_refusal else truth(m, value)
    if isinstance(value, Ref) and (decided := _object_passes(m, run, left, value)) is not None:
        return decided
    if isinstance(value, Sym) and value.meaning:
        return TRUE
    return FALSE if _reports_faults(run, left) or FAILURE.search(wording(m, left, value)) else TRUE


def awaited(m: Machine, run: Run, left: Exit) -> Value:
    """What is returned, or the verdict inside it where that is a `Mono<Boolean>` or the like."""
    declared, node = run.method.returns, left.site.node
    if [arg.simple for arg in declared.args] != ["Boolean"] or not _LATER.fullmatch(declared.simple):
        return left.value
    call = node.value if isinstance(node, ir.Return) else None
    if isinstance(call, ir.Call) and call.name in _READY and len(call.args) == 1:
        inner = call.args[0]
        if isinstance(inner, ir.Literal) or (isinstance(inner, ir.Name) and inner.id in m.state.locals):
            return expressions.evaluate(m, inner)
    reason = "the verdict is given later"
    return Flag(m.flag(replace(m.doubt(reason), key=reason, site=left.site)))


def is_verdict(value: Value) -> bool:
    return isinstance(value, Flag) or (isinstance(value, Sym) and value.type.name in BOOLEANS)


def lists_faults(m: Machine, run: Run, left: Exit, value: Value) -> bool:
    """Whether it is a list of what is wrong, of which only its being empty counts."""
    if sequences.own_items(m, value) is None:
        return False
    return _reports_faults(run, left) or all(_is_message(item) for _, item in sequences.entries(m, value))


def _object_passes(m: Machine, run: Run, left: Exit, value: Ref) -> Formula | None:
    if value.type.name == "Optional":
        held = m.load((value.key, "value"))
        if _reports_faults(run, left):
            return ~present(m, held)
        return any_of(there & passes(m, run, left, inner) for there, inner in m.feasible(held))
    if sequences.own_items(m, value) is not None:
        filled = any_of(there for there, _ in sequences.entries(m, value))
        return ~filled if lists_faults(m, run, left, value) else filled
    for name, held in slots(m, value).items():
        if re.fullmatch(r"errors|violations|problems", name) and sequences.own_items(m, held) is not None:
            return ~any_of(there for there, _ in sequences.entries(m, held))
    verdicts = [held for name, held in slots(m, value).items() if _VERDICT_FIELD.fullmatch(name)]
    if value.type.name.endswith("HashMap"):
        verdicts = [calls.send(m, value, "get", [Const(name)]) for name in _VERDICT_NAMES]
    flags = [(there, held) for each in verdicts for there, held in m.feasible(each) if isinstance(held, Flag)]
    return ~any_of(there & ~held.truth for there, held in flags) if flags else None


def _reports_faults(run: Run, left: Exit) -> bool:
    """Whether the method returns what is wrong, so that nothing means that all is well."""
    returned = re.fullmatch(r"return (\w+);", left.site.code)
    declared = run.method.returns
    names = [run.method.name, returned[1] if returned else "", *(arg.simple for arg in declared.args)]
    if declared.simple == "String":
        texts = [value for each in run.exits if each.kind == "return" for _, value in options(each.value)]
        if (
            NULL in texts
            and any(map(_is_message, texts))
            and all(value is NULL or _is_message(value) for value in texts)
        ):
            return True
    is_container = declared.simple in ("List", "Set", "Collection", "Optional", "String")
    return is_container and any(re.search(r"\b(error|problem|violation|fault)s?$", spoken(name)) for name in names)


def _is_message(value: Value) -> bool:
    first = value.parts[0] if isinstance(value, Text) else value
    return isinstance(first, Const) and (" " in str(first.value) or bool(FAILURE.search(spoken(str(first.value)))))


def wording(m: Machine, left: Exit, value: Value) -> str:
    """The names and constants that a returned value is made with, as words."""
    if isinstance(value, Const | Text):
        return spoken(" ".join(str(leaf.value) for leaf in leaves(m, [value]) if isinstance(leaf, Const)))
    if isinstance(value, Ref) and is_enum(value):
        return spoken(str(enum_name(value).value))
    names = [re.sub(r"\(.*\)", "", value.key), value.name] if isinstance(value, Sym) else []
    names += [value.type.name] if isinstance(value, Ref) else []
    statement = left.site.code if len(m.feasible(left.value)) == 1 else ""
    names += re.findall(r"^return [\w.]+|\b[A-Z_]{4,}\b|\b40\d\b", statement)
    names += re.findall(r"\b(?:SC_)?(?:UNAUTHORIZED|FORBIDDEN|BAD_REQUEST|40[013])\b", describe(m, value))
    return spoken(" ".join(names))
