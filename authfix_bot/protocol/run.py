"""One method, run on an arbitrary token."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from authfix_bot import gc_tuning
from authfix_bot.execution.machine import Exit, Machine
from authfix_bot.execution.values import Opacity
from authfix_bot.java.declarations import Method
from authfix_bot.java.dependencies import Dependencies
from authfix_bot.java.index import Index
from authfix_bot.nets.formula import Logic
from authfix_bot.protocol.domain import OidcDomain
from authfix_bot.protocol.factories import run_method
from authfix_bot.protocol.token import Token


@dataclass(eq=False)
class Run:
    method: Method
    machine: Machine
    exits: list[Exit]
    tokens: dict[str, Token]

    @cached_property
    def visited(self) -> frozenset[Method]:
        return frozenset(visit.site.method for visit in self.machine.visits)

    @cached_property
    def source(self) -> str:
        """The text of the files that it passes through."""
        return "\n".join(file.code.decode() for file in {method.file for method in self.visited})

    @cached_property
    def _statements(self) -> list[tuple[str, str]]:
        return [(each, each.lower()) for each in self.source.split(";")]

    def may_run_another(self, method: Method) -> bool:
        """Whether the method is only one of several implementations that a call may reach."""
        bases = self.machine.index.supertype_names(method.owner)
        picks = (each for each in self.machine.symbols.values() if each.opacity is Opacity.DOUBT)
        return any(each.name.startswith(f"which {base} runs") for each in picks for base in bases)

    def statements_with(self, word: str) -> str:
        """The part of the source that has the word, in any case."""
        needle = word.lower()
        return ";".join(text for text, lowered in self._statements if needle in lowered)


def run(
    index: Index,
    dependencies: Dependencies,
    method: Method,
    logic: Logic | None = None,
    make_domain: Callable[[Machine], OidcDomain] = OidcDomain,
    frugal: bool = False,
    identity_is_equality: bool = False,
) -> Run:
    """Runs that share a `logic` can be compared. Raises `BudgetSpentError`."""
    machine = Machine(index, dependencies, logic or Logic())
    machine.identity_is_equality = identity_is_equality
    if frugal:
        machine.frugal, machine.idle_symbols = True, 3
    machine.logic.renew()
    machine.domain = domain = make_domain(machine)
    with gc_tuning.paused():
        exits = run_method(machine, method)
    # A string that is split at its dots is a token only if something is read from it.
    tokens = {
        key: token
        for key, token in domain.tokens.all.items()
        if token.read or token.verifications or not token.is_text or _by_library(token)
    }
    return Run(method, machine, exits, tokens)


def _by_library(token: Token) -> bool:
    return any(getattr(site.node, "name", "") not in ("split", "substring") for site in token.intakes)
