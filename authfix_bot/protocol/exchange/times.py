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
from authfix_bot.protocol.exchange.provenance import written_to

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
_IN_MILLIS = re.compile(r"currentTimeMillis|[eE]pochMilli|\.millis\(\)|getTime\(\)")


def clock(m: Machine, call: Invocation) -> Value | None:
    """A time with a zone of the code's choosing is left unseen: it need not be the zone of what is stored."""
    kind = call.receiver.type if isinstance(call.receiver, TypeValue) else None
    if kind and kind.name in TIME_TYPES and not kind.decl and call.name in ("now", "getInstance") and not call.args:
        return _moment(m, "now", [])
    return None


def as_declared(m: Machine, seconds: Sym, kind: JavaType, name: str) -> Value | None:
    """None where the project does not show the unit or the zone."""
    if kind.name in NUMBERS:
        per_second = _per_second(m, name)
        there = present(m, seconds)
        if per_second is None:
            return None
        if kind.is_primitive:
            m.assumed &= there
        return m.split([(there, partial(binary, m, "*", seconds, Const(per_second))), (~there, lambda: NULL)])
    if kind.name == "LocalDateTime" and not _is_in_local_time(m, name):
        return None
    there = present(m, seconds)
    return m.split([(there, partial(_moment, m, "ofSeconds", [seconds])), (~there, lambda: NULL)])


def has_passed(m: Machine, seconds: Sym) -> Value:
    there = present(m, seconds)
    passed = partial(binary, m, "<", seconds, NOW)
    return Flag(truth(m, m.split([(there, passed), (~there, lambda: Flag(there))])))


def _moment(m: Machine, maker: str, args: list[Value]) -> Value:
    return calls.send(m, TypeValue(m.model_type("authfix.Moment")), maker, args)


def _per_second(m: Machine, name: str) -> int | None:
    """By what the project stores there. Each value has to be plainly one or the other."""
    units = {_unit_of(code) for code in written_to(m.index, name) if not re.fullmatch(r"-?\d+L?|null", code)}
    return units.pop() if len(units) == 1 else None


def _unit_of(code: str) -> int | None:
    converted = re.sub(r"MILLISECONDS\.toSeconds\([^;]*|[^;]*/\s*1_?000L?", "", code)
    in_seconds = converted != code or "EpochSecond" in code
    in_millis = bool(_IN_MILLIS.search(converted))
    is_odd = re.search(
        r"(?<!\.)/|\* ?1_?000\b[^;]*EpochSecond|EpochSecond[^;]*\*|to(Minutes|Hours|Days)\(|nanoTime", converted
    )
    return None if is_odd or in_seconds == in_millis else 1 if in_seconds else 1000


def _is_in_local_time(m: Machine, name: str) -> bool:
    """A time without a zone can be held against the clock only if it was taken from the same clock."""
    written = [code for code in written_to(m.index, name) if code != "null"]
    return bool(written) and all("LocalDateTime.now()" in code for code in written)
