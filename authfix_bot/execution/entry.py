"""Runs one method from its entry, and tries expressions at the places that the run passed."""

from __future__ import annotations

import functools
from typing import NamedTuple, cast

from authfix_bot.execution import expressions, frames, statements
from authfix_bot.execution.machine import Exit, Machine, Visit
from authfix_bot.execution.symbols import taint_of
from authfix_bot.execution.values import Frame, Origin, Site, Sym, TypeValue, Value
from authfix_bot.java import ir
from authfix_bot.java.declarations import Method
from authfix_bot.java.lower import parse_expression
from authfix_bot.java.types import type_of
from authfix_bot.nets.formula import TRUE, Formula

_parsed = functools.lru_cache(maxsize=10_000)(parse_expression)


class Probe(NamedTuple):
    value: Value
    completes: Formula  # where it does not throw
    taint: frozenset[str]
    resolved: bool  # every name in it is in scope


def run_method(m: Machine, method: Method) -> list[Exit]:
    """Every way out: `return`, which a void method's end also is, and `throw`."""
    assert method.body is not None
    m.evaluate, m.execute = expressions.evaluate, statements.run
    own = type_of(method.owner)
    m.frame = Frame(method, method.owner, TypeValue(own))
    m.site = Site(method, method.body)
    if not method.is_static:
        m.frame.this = m.domain.edge(Sym("this", "", own, Origin.OPERATOR), {})
    m.stack.append(m.frame)
    m.step("enter", method.label)
    for param, value in zip(method.params, frames.unknown_arguments(m, method), strict=True):
        m.frame.types[param.name], m.state.locals[param.name] = param.type, value
    statements.run(m, method.body)
    end = method.body.span.end
    m.site = Site(method, ir.Node(ir.Span(end - 1, end, method.file.code.count(b"\n", 0, end) + 1)))
    m.step("return")
    m.leave("return")
    return m.exits


def probe(m: Machine, visit: Visit, code: str) -> Probe | None:
    """None unless the code is one expression."""
    m.logic.renew()
    key = visit.state, visit.site, visit.frame, code
    if key in m.probed:
        return cast(Probe, m.probed[key])
    expression = _parsed(code)
    found = _evaluate(m, visit, expression) if expression else None
    if found and found.resolved:  # a name may be unresolved in set-up code, which runs only the first time
        m.probed[key] = found
    return found


def _evaluate(m: Machine, visit: Visit, expression: ir.Expr) -> Probe:
    unresolved, reads, counts = len(m.unresolved), len(m.reads), m.counts.copy()
    with m.aside(visit.state.where(TRUE), Frame(None, visit.frame.owner, visit.frame.this, visit.frame.types)):
        m.site = visit.site
        value = expressions.evaluate(m, expression)
        del m.reads[reads:]
        counts["@"], m.counts = m.counts["@"], counts  # so that the next try makes the same symbols, not more
        return Probe(value, m.state.reach, taint_of(m, [value]), len(m.unresolved) == unresolved)
