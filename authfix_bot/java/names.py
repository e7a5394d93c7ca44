"""Takes identifiers and paths apart."""

import functools
import re
from itertools import takewhile

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")


@functools.lru_cache(maxsize=50_000)
def words(identifier: str) -> tuple[str, ...]:
    """`getJWTClaimsSet` gives get, jwt, claims, set."""
    return tuple(word.lower() for word in _WORD.findall(identifier))


@functools.lru_cache(maxsize=50_000)
def spoken(text: str) -> str:
    """The words of identifiers, with spaces between them."""
    return " ".join(words(text))


def shared_folders(one: str, other: str) -> int:
    """How many leading parts two relative paths have in common."""
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(one.split("/"), other.split("/"), strict=False))))


@functools.lru_cache(maxsize=50_000)
def property_name(accessor: str) -> str:
    """`getClientId` gives `clientId`; a name that is no getter or setter stays."""
    found = re.fullmatch(r"(?:get|is|set)([A-Z])(\w*)", accessor)
    return found[1].lower() + found[2] if found else accessor
