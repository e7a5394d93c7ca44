"""Chooses among methods of one name."""

from __future__ import annotations

from collections.abc import Sequence

from authfix_bot.execution.machine import Machine
from authfix_bot.execution.operators import type_of_value
from authfix_bot.execution.values import NULL, Closure, Sym, Value
from authfix_bot.java import ir
from authfix_bot.java.declarations import Method
from authfix_bot.java.types import UNKNOWN, JavaType, is_subtype, resolve_type

_ANY_OBJECT = JavaType("Object")


def static_type(m: Machine, node: ir.Expr) -> JavaType:
    """The type that the compiler chooses by, where the source states it. Models choose by the value."""
    written = node.type if isinstance(node, ir.Cast) else None
    if isinstance(node, ir.Name) and node.id in m.state.locals:
        written = m.frame.types.get(node.id)
    if written is None or written.name in ("var", "val") or m.in_model:
        return UNKNOWN
    return found if (found := m.resolve(written)).name else _ANY_OBJECT


def overload(
    m: Machine, candidates: Sequence[Method], args: Sequence[Value], declared: Sequence[JavaType] = ()
) -> Method | None:
    """The best fit by what is known of the arguments. Overriding methods come first and win ties."""
    if len(candidates) <= 1:
        return candidates[0] if candidates else None

    def fit(method: Method) -> tuple[float, bool]:
        score = 0.0
        for at, (param, arg) in enumerate(zip(method.params, args, strict=False)):
            if at < len(declared) and declared[at].name:
                arg = Sym("", type=declared[at])
            wanted = resolve_type(m.index, param.type, method.owner)
            fits = [_fit(m, option, wanted, param.variadic) for _, option in m.feasible(arg) if option is not NULL]
            score += max(fits, default=-10 if wanted.is_primitive else 0)
        return score / max(len(method.params), 1) - any(param.variadic for param in method.params) / 10, method.has_body

    return max(candidates, key=fit)


def _fit(m: Machine, value: Value, wanted: JavaType, variadic: bool) -> float:
    actual = type_of_value(value)
    if variadic and actual.name != "[]":
        wanted = wanted.element
    if isinstance(value, Closure):
        return 1 if wanted.decl is None or wanted.decl.kind == "interface" else -10
    if actual == _ANY_OBJECT:
        return -1 if wanted.name else 3
    if not actual.name or not wanted.name:
        return 0.5 if wanted.name in ("", "String") else 0
    known = is_subtype(m.index, actual, wanted)
    return 3 if actual.name == wanted.name else 2 if known else 0 if known is None else -10
