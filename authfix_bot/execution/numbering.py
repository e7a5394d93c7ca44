"""Numbers the unseen calls that look alike, so that a patch which adds one does not renumber the others."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from weakref import WeakKeyDictionary

from authfix_bot.nets.formula import Logic

_GIVEN: WeakKeyDictionary[Logic, dict[str, dict[Hashable, int]]] = WeakKeyDictionary()


class Numbering:
    def __init__(self, logic: Logic) -> None:
        """Runs that share a logic are compared with the first of them."""
        self._is_first = logic not in _GIVEN
        self._given = _GIVEN.setdefault(logic, {})

    def number(self, key: str, count: int, place: Sequence[Hashable]) -> int:
        """For the `count`th such call of this run. `place` says where it is made, in words that a patch leaves."""
        given = self._given.setdefault(key, {})
        if not self._is_first and len(given) < 2:
            return count  # a lone call stays itself even when the code around it is edited
        return given.setdefault(tuple(place), len(given) + 1)
