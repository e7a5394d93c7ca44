"""What the repair loop may ask of a model. Nothing that comes back is trusted: it is checked like any other guess."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from authfix_bot.check.draft import Setting
from authfix_bot.java.declarations import SourceFile
from authfix_bot.nets.spec import SpecNet
from authfix_bot.result import AlignedValue, Attempt, Counterexample, ModelUse


class Listing(NamedTuple):
    file: SourceFile
    lines: tuple[tuple[int, str], ...]  # with their numbers; those of a long file that play no part are left out


@dataclass(frozen=True)
class Briefing:
    """One method that breaks some rules."""

    method: str
    nets: tuple[SpecNet, ...]
    listings: tuple[Listing, ...]  # the only files that may be edited
    counterexample: Counterexample
    alignment: tuple[AlignedValue, ...]
    open_roles: Mapping[str, str]  # expected values that are not known, each with why
    report: str
    guidance: str


class Choice(NamedTuple):
    rules: Sequence[str]
    methods: Sequence[str]


class Suspect(NamedTuple):
    path: str
    line: int
    code: str
    reason: str


class Blank(NamedTuple):
    """A sketch's hole, as it is shown."""

    id: int
    sketch: str
    path: str
    line: int
    type: str
    shape: str  # the code, with □ for the hole
    names: tuple[str, ...]  # some of what is in reach there


class Filling(NamedTuple):
    blank: int
    expression: str


class Replacement(NamedTuple):
    path: str
    old: str
    new: str


class Proposal(NamedTuple):
    """Each filling is a candidate, and the replacements together are one more."""

    fillings: Sequence[Filling]
    replacements: Sequence[Replacement]
    settings: Sequence[Setting]


class Refuted(NamedTuple):
    shape: str  # of its sketch; empty for a whole edit
    attempt: Attempt


class Adviser(Protocol):
    """A question that fails, or comes after a limit, gets an empty answer."""

    name: str

    def choose(self, report: str, guidance: str, nets: Sequence[SpecNet], methods: Sequence[str]) -> Choice: ...

    def align(self, case: Briefing, names: Sequence[str]) -> Sequence[AlignedValue]: ...

    def localise(self, case: Briefing) -> Sequence[Suspect]: ...

    def propose(
        self, case: Briefing, suspects: Sequence[Suspect], blanks: Sequence[Blank], refuted: Sequence[Refuted]
    ) -> Proposal: ...

    def note(self, text: str) -> None:
        """Keeps something for the result to say."""

    def use(self) -> ModelUse: ...
