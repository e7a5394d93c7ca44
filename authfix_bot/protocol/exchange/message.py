"""One message as a run sees it: a variable for each of its parameters, and for what the server keeps about it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import present, term_of
from authfix_bot.execution.values import Origin, Sym, Value
from authfix_bot.java.types import BOOLEAN, LONG, UNKNOWN, JavaType
from authfix_bot.nets.formula import Formula
from authfix_bot.nets.terms import Term, apply, const
from authfix_bot.protocol.token import Claim, Token

KEY = "the message"
_SENDERS = ("request", "response")  # the other variables hold what the server knows


@dataclass(eq=False)
class Message(Token):
    """It stands where a token does, so that the gates and sketches serve both."""

    def value(self, name: str, made: JavaType = UNKNOWN) -> Sym:
        origin = Origin.SENDER if name.partition(".")[0] in _SENDERS else Origin.STORED
        made = LONG if is_time(name) else made
        taint = frozenset({self.mark, self.variable(name)})
        return Sym(self.variable(name), name, made, origin, taint, nullable=True, meaning=Claim(self.key, name))

    def has(self, m: Machine, name: str) -> Formula:
        return present(m, self.value(name))

    def term(self, m: Machine, name: str) -> Term:
        return term_of(m, self.value(name), "number" if is_time(name) else "string")

    def same(self, m: Machine, one: str, other: str) -> Formula:
        return m.logic.holds(apply("==", self.term(m, one), self.term(m, other)))

    def is_blank(self, m: Machine, name: str) -> Formula:
        return m.logic.holds(apply("==", self.term(m, name), const("")))

    def holds(self, m: Machine, name: str) -> Formula:
        return m.flag(self.value(name, BOOLEAN))

    def variables_in(self, taint: frozenset[str]) -> set[str]:
        prefix = self.variable("")
        return {rest for each in taint if re.fullmatch(r"[\w.]+", rest := each.removeprefix(prefix)) and rest != each}


def is_time(name: str) -> bool:
    return name.endswith("expires_at")


def variable_of(value: Value) -> str | None:
    meaning = value.meaning if isinstance(value, Sym) else None
    return meaning.name if isinstance(meaning, Claim) and meaning.token == KEY else None


class Seen(NamedTuple):
    """What is known of a value that enters a run. Names are in words."""

    names: tuple[str, ...]  # its key or its own name, then those of the getters that hand it on
    context: str  # the names and types of what it was taken from
    origin: Origin
    made_from: set[str]  # variables and records of the message
    is_parameter: bool = False
    is_keyed: bool = False  # it was looked up under a constant

    def is_called(self, pattern: str) -> bool:
        return any(re.search(pattern, name) for name in self.names)

    def mentions(self, pattern: str) -> bool:
        return self.is_called(pattern) or bool(re.search(pattern, self.context))

    def comes_from(self, record: str) -> bool:
        return any(each.partition(".")[0] == record for each in self.made_from)
