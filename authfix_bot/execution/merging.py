"""Merges the stores of paths that join. Most of what differs is never read again, so it is merged only when read."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from operator import is_not
from typing import TypeVar

from authfix_bot.execution.values import Value, choose
from authfix_bot.nets.formula import TRUE, Formula, simplify

Key = TypeVar("Key")
Held = TypeVar("Held")


class Junction:
    """Where paths that exclude each other come together."""

    def __init__(self, reaches: Sequence[Formula], joined: Formula) -> None:
        self._reaches, self._joined = reaches, joined

    @cached_property
    def _conditions(self) -> list[Formula]:
        """Short conditions that exclude each other and say which path was taken."""
        conditions, rest = [], TRUE
        for reach in self._reaches[:-1]:
            own = simplify(reach, self._joined)
            conditions.append(rest & own)
            rest &= ~own
        return [*conditions, rest]

    def merge(self, values: Sequence[Value]) -> Value:
        """One value from that of each path."""
        if all(value is values[0] for value in values):
            return values[0]
        return choose(zip(self._conditions, values, strict=True))

    def merge_later(self, values: Sequence[Stored]) -> Stored:
        return values[0] if all(value is values[0] for value in values) else Unmerged(self, values)


class Unmerged:
    __slots__ = ("junction", "merged", "values")

    def __init__(self, junction: Junction, values: Sequence[Stored]) -> None:
        self.junction, self.values = junction, values
        self.merged: Value | None = None


Stored = Value | Unmerged


def merged(stored: Stored) -> Value:
    if not isinstance(stored, Unmerged):
        return stored
    pending = [stored]  # not by recursion, since there may be a link for each branch of the method
    while stored.merged is None:
        last = pending[-1]
        if earlier := [each for each in last.values if isinstance(each, Unmerged) and each.merged is None]:
            pending += earlier
        elif pending.pop().merged is None:
            last.merged, last.values = last.junction.merge(list(map(merged, last.values))), ()
    return stored.merged


def union(stores: Sequence[dict[Key, Held]]) -> tuple[dict[Key, Held], list[Key]]:
    """All their entries, and the keys on which they differ. A new store, unless they are all the same one."""
    distinct = list({id(store): store for store in stores}.values())
    if len(distinct) == 1:
        return distinct[0], []
    every: dict[Key, Held] = {}
    for store in stores:
        every.update(store)
    differing: set[Key] = set()
    for store in distinct:  # most entries are the same everywhere, so this loop is left to C
        differing.update(compress(every, map(is_not, every.values(), map(store.get, every))))
    return every, list(filter(differing.__contains__, every))
