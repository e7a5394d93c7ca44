"""Leaves out the code that neither the message, the expected values nor the exits depend on.

Loops over characters and the arguments of a logger are told by their shape, before they run. What a call depends on
shows only with its arguments, so it is tried, and taken back if it branches much and comes to nothing of interest.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from functools import partial

from authfix_bot.execution import fields, heap, opaque
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Detour, Machine
from authfix_bot.execution.symbols import derive, leaves
from authfix_bot.execution.values import NULL, Opacity, Origin, Ref, Sym, Value
from authfix_bot.java import ir
from authfix_bot.java.declarations import Field, Method, Parameter
from authfix_bot.java.types import BOOLEAN, UNKNOWN, JavaType

_RAW = ("byte", "char")


@functools.lru_cache(maxsize=4096)
def scans_characters(method: Method, loop: ir.Loop) -> bool:
    """As a parser or a codec does. No rule speaks of single characters, and three rounds would show nothing."""
    assert method.body is not None
    declared: list[ir.Declare | Parameter | Field] = [
        each for each in ir.walk(method.body) if isinstance(each, ir.Declare)
    ]
    declared += [*method.params, *method.owner.fields.values()]
    raw = {each.name for each in declared if each.type.name == "[]" and each.type.args[0].name in _RAW}
    nodes = list(ir.walk(loop))
    indexes = any(
        isinstance(each, ir.Index) and getattr(each.target, "id", getattr(each.target, "name", "")) in raw
        for each in nodes
    )
    scans = indexes or any(isinstance(each, ir.Call) and each.name in ("charAt", "codePointAt") for each in nodes)
    # What is handed on to other code may be checked there.
    hands_on = any(isinstance(each, ir.Call) and not each.target and each.args for each in nodes)
    return scans and not hands_on and not any(isinstance(each, ir.Jump) and each.label for each in nodes)


def skip_loop(m: Machine, loop: ir.Loop) -> None:
    """All that it writes, and whether it throws or returns, becomes an unseen function of all that it reads."""
    nodes = list(ir.walk(loop))
    names = dict.fromkeys(each.id for each in nodes if isinstance(each, ir.Name))
    held = {name: m.state.locals[name] for name in names if name in m.state.locals}
    inputs = [
        *held.values(),
        *(fields.read_name(m, name) for name in names if name not in held and m.index.field(m.frame.owner, name)),
    ]

    def unseen(what: str, kind: JavaType = UNKNOWN) -> Sym:
        return derive(m, f"scan {m.serial(what)} {what}", inputs, kind)

    for node in nodes:
        target = node.target if isinstance(node, ir.Assign | ir.Call) else None
        while isinstance(target, ir.Index):
            target = target.target
        name = target.id if isinstance(target, ir.Name) else ""
        if name in held and (
            isinstance(node, ir.Assign) or all(isinstance(one, Ref) for _, one in m.feasible(held[name]))
        ):
            m.state.locals[name] = unseen(name, m.resolve(m.frame.types.get(name, ir.TypeRef("var"))))
        elif isinstance(node, ir.Assign) and (
            field := m.index.field(m.frame.owner, name or getattr(target, "name", ""))
        ):
            heap.write(
                m,
                fields.holder_of(m, field.name) or m.frame.this,
                field.name,
                unseen(field.name, m.resolve(field.type)),
            )
    for node in (each for each in nodes if isinstance(each, ir.Throw | ir.Return)):
        leaves = m.flag(unseen("leaves", BOOLEAN))
        if isinstance(node, ir.Throw):
            m.throw_if(
                leaves, m.resolve(node.value.type if isinstance(node.value, ir.New) else ir.TypeRef("RuntimeException"))
            )
        else:
            value = (
                m.evaluate(m, node.value)
                if isinstance(node.value, ir.Literal)
                else unseen("result")
                if node.value
                else NULL
            )
            m.split([(leaves, partial(_return, m, value)), (~leaves, lambda: NULL)])


def _return(m: Machine, value: Value) -> Value:
    m.leave("return", value)
    return NULL


def are_only_shown(m: Machine, args: Sequence[ir.Expr]) -> bool:
    """Whether a logger's arguments can go unevaluated: they only read, and nothing that the domain cares about."""
    nodes = [each for arg in args for each in ir.walk(arg)]
    calls = [each for each in nodes if isinstance(each, ir.Call)]
    if (
        not calls
        or any(each.args or not each.target for each in calls)
        or any(isinstance(each, ir.Assign) for each in nodes)
    ):
        return False
    names = (each.id for each in nodes if isinstance(each, ir.Name))
    held = leaves(m, (m.state.locals[name] for name in names if name in m.state.locals))
    return not any(isinstance(each, Sym) and (each.meaning or each.origin >= Origin.STORED) for each in held)


def unless_idle(m: Machine, method: Method, call: Invocation, may_check: bool, follow: Callable[[], Value]) -> Value:
    """Follows a call, or else takes it as unseen. One that had to do with the message leaves a doubt behind."""
    if method not in m.abandoned or (may_check and m.abandoned[method] is None):
        detour = Detour(len(m.symbols), m.domain.activity(), m.progress(), may_check)
        reads = len(m.reads)
        if (value := m.attempt(detour, follow)) is not None:
            return value
        m.abandoned[method] = None if detour.was_idle else frozenset(detour.read[reads:])
    if (read := m.abandoned[method]) is None:
        return opaque.call(m, call)
    m.reads += [(name, m.site) for name in sorted(read)]
    return opaque.call(m, call, Opacity.DOUBT, read)
