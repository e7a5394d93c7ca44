"""A stored expiry as the code's own type for it, and the clock in the classes that have no model."""

from __future__ import annotations

import re
from functools import partial

from authfix_bot.execution import calls
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.intrinsics import NOW
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.operators import binary
from authfix_bot.execution.symbols import present, truth
from authfix_bot.execution.values import NULL, Const, Flag, Sym, TypeValue, Value
from authfix_bot.java.types import NUMBERS, JavaType

EXPIRY = (
    r"\b(expires( at| on)?|expiry|expiration|expire|valid (until|to)|not after)( (time|date|at|instant|millis|ms))?$"
)
TIME_TYPES = (
    "Date",
    "Instant",
    "Timestamp",
    "Calendar",
    "LocalDateTime",
    "ZonedDateTime",
    "OffsetDateTime",
    "DateTime",
)
_IN_SECONDS = re.compile(r"/\s*1000|[eE]pochSecond")
_IN_MILLIS = re.compile(r"currentTimeMillis|[eE]pochMilli|\.millis\(\)|getTime\(\)")


def clock(m: Machine, call: Invocation) -> Value | None:
    """A time with a zone of the code's choosing is left unseen: it need not be the zone of what is stored."""
    kind = call.receiver.type if isinstance(call.receiver, TypeValue) else None
    if kind and kind.name in TIME_TYPES and not kind.decl and call.name in ("now", "getInstance") and not call.args:
        return _moment(m, "now", [])
    return None


def as_declared(m: Machine, seconds: Sym, kind: JavaType, name: str) -> Value | None:
    """None for a number whose unit the project does not show."""
    if kind.name in NUMBERS:
        per_second = _per_second(m, name)
        there = present(m, seconds)
        if per_second is None:
            return None
        if kind.is_primitive:
            m.assumed &= there
        return m.split([(there, partial(binary, m, "*", seconds, Const(per_second))), (~there, lambda: NULL)])
    there = present(m, seconds)
    return m.split([(there, partial(_moment, m, "ofSeconds", [seconds])), (~there, lambda: NULL)])


def has_passed(m: Machine, seconds: Sym) -> Value:
    there = present(m, seconds)
    passed = partial(binary, m, "<", seconds, NOW)
    return Flag(truth(m, m.split([(there, passed), (~there, lambda: Flag(there))])))


def _moment(m: Machine, maker: str, args: list[Value]) -> Value:
    return calls.send(m, TypeValue(m.model_type("authfix.Moment")), maker, args)


def _per_second(m: Machine, name: str) -> int | None:
    """By how the project sets or tests a value of that name."""
    stem = name[1:] if name[:1].islower() else name
    lines = [
        line
        for file in m.index.project.mentioning(stem)
        for line in re.findall(rf"[^;{{}}]*{re.escape(stem)}[^;{{}}]*", file.code.decode())
    ]
    units = {
        1 if _IN_SECONDS.search(line) else 1000 for line in lines if _IN_SECONDS.search(line) or _IN_MILLIS.search(line)
    }
    return units.pop() if len(units) == 1 else None
