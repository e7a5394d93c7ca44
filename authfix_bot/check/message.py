"""One message as a run sees it: a variable for each of its parameters, and for what the server keeps about it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from authfix_bot.check.token import Claim, Token
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import present, term_of
from authfix_bot.execution.values import Origin, Sym, Value
from authfix_bot.java.types import BOOLEAN, LONG, UNKNOWN, JavaType
from authfix_bot.nets.formula import Formula
from authfix_bot.nets.terms import Term, apply, const

MESSAGE = "the message"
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
    return meaning.name if isinstance(meaning, Claim) and meaning.token == MESSAGE else None
