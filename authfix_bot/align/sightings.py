"""Gathers the names under which a value enters a run."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from authfix_bot.align import lexicon
from authfix_bot.align.lexicon import matches
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import describe, leaves, origin_of, taint_of
from authfix_bot.execution.values import Const, Origin, Sym, Text, TypeValue, Value
from authfix_bot.java import ir
from authfix_bot.java.names import property_name, spoken

_ROUTES = re.compile(r"@((Get|Post|Request)Mapping|GET|POST|Get|Post)")


class Seen(NamedTuple):
    """What is known of a value that enters a run. Names are in words."""

    names: tuple[str, ...]  # its key or its own name, then those of the getters that hand it on
    context: str  # the names and types of what it was taken from
    origin: Origin
    made_from: set[str]  # variables and records of the message
    is_parameter: bool = False
    is_keyed: bool = False  # it was looked up under a constant

    def is_called(self, key: str) -> bool:
        """`key` is one of the lexicon's."""
        return matches(key, *self.names)

    def mentions(self, key: str) -> bool:
        return matches(key, *self.names, self.context)

    def comes_from(self, record: str) -> bool:
        return any(each.partition(".")[0] == record for each in self.made_from)


def is_route(modifiers: Mapping[str, str]) -> bool:
    return any(map(_ROUTES.fullmatch, modifiers))


def key_of(m: Machine, value: Value) -> str | None:
    """The words of a constant that something is looked up under, as far as they can be seen."""
    only = m.feasible(value)
    last = only[0][1] if len(only) == 1 else None
    last = last.parts[-1] if isinstance(last, Text) else last
    if isinstance(last, Const) and isinstance(last.value, str):
        return spoken(re.split(r"[./:]", last.value)[-1])
    return spoken(last.name) if isinstance(last, Sym) and last.origin is Origin.CONSTANT else None


class Sightings:
    def __init__(self, domain: MessageDomain) -> None:
        self._m, self._message, self._known = domain.m, domain.message, domain.known

    def of_value(self, value: Sym, modifiers: Mapping[str, str]) -> Seen:
        m = self._m
        holder = self._known.get(value.key.rpartition(".")[0])
        own = holder.name if holder and spoken(value.name) in lexicon.words("values/says_nothing") else value.name
        keys = [key for text in modifiers.values() for key in re.findall(r'"([\w.\-]+)"', text)]
        is_parameter = "parameter" in modifiers and not m.setting_up
        origin = value.origin
        if matches("values/kept_for_the_browser", spoken(" ".join(modifiers))):
            origin = Origin.STORED
        elif is_parameter and m.frame.method and is_route(m.frame.method.modifiers) and value.type.name == "String":
            origin = Origin.SENDER
        names = [*map(spoken, keys[:1] if is_parameter and keys else [own]), *self._getters()]
        return Seen(tuple(names), self._context([value]), origin, self._made_from([value]), is_parameter)

    def of_lookup(self, call: Invocation) -> Seen | None:
        """Such as `request.getParameter("state")`."""
        m = self._m
        keys = [key for arg in call.args[:2] if (key := key_of(m, arg))]
        if not keys or not matches("calls/looks_up_by_key", call.name):
            return None
        holders = [each for each in (call.receiver, *call.args) if not isinstance(each, TypeValue | Const | Text)]
        context = f"{self._context(holders)} {spoken(call.name)}"
        origin = origin_of(m, holders)
        if call.name == "getParameter" and matches("messages/request", context):
            origin = Origin.SENDER
        origin = Origin.STORED if matches("values/kept_for_the_browser", context) else origin
        return Seen((keys[0], *self._getters()), context, origin, self._made_from(holders), is_keyed=True)

    def _getters(self) -> list[str]:
        """The project's accessors that are running and that only hand a value on, innermost first."""
        found = []
        for frame in () if self._m.setting_up else reversed(self._m.stack[1:]):
            method = frame.method
            if method is None or method.file.is_model:
                continue
            if method.params or not method.body or len(method.body.body) != 1 or not self._returns_it(method.body):
                break
            found.append(spoken(property_name(method.name)))
        return found

    @staticmethod
    def _returns_it(body: ir.Block) -> bool:
        returned = body.body[0].value if isinstance(body.body[0], ir.Return) else None
        inner = [each for each in ir.walk(returned) if isinstance(each, ir.Call | ir.FieldAccess)] if returned else []
        return isinstance(returned, ir.Name | ir.FieldAccess | ir.Call) and len(inner) <= 1

    def _context(self, values: list[Value]) -> str:
        m, found = self._m, []
        for leaf in (each for each in leaves(m, values) if isinstance(each, Sym)):
            holders = (self._known.get(key) for key in leaf.taint if leaf.key.startswith(key) and key != leaf.key)
            path = re.sub(r"<[^>]*>[\w]*\.(request|response)\.\w+", "", describe(m, leaf))
            found += [path, leaf.type.name, *(each.type.name for each in holders if each)]
        return spoken(" ".join(found))

    def _made_from(self, values: list[Value]) -> set[str]:
        return self._message.variables_in(taint_of(self._m, values))
