"""Lookups in a store, and the expiry of what they find."""

from __future__ import annotations

import re

from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.values import Sym, TypeValue
from authfix_bot.java.types import BOOLEANS
from authfix_bot.protocol.exchange.domain import MessageDomain
from authfix_bot.protocol.exchange.message import Seen
from authfix_bot.protocol.exchange.times import EXPIRY

_FINDS = re.compile(
    r"(find|get|load|look[uU]p|read|retrieve|select|fetch|query|remove|consume|take|pop|poll)([A-Z]\w*)?"
)
TAKES_OUT = re.compile(r"(remove|consume|take|pop|poll|delete|invalidate|revoke|evict|getAnd(Delete|Remove)|markU)\w*")
_JUDGES = re.compile(rb"(?i)expir\w*\s*\(|\bis(Used|Valid|Active)|\.(isB|isA|b|a)(efore|fter)\(|equals\([^)]*client")
_NO_STORE = re.compile(r"(?i)request|param|header|cookie|logger|parser|decoder|mapper$")


def is_lookup(domain: MessageDomain, call: Invocation) -> bool:
    """A store whose code judges what it finds is followed instead."""
    receiver = call.receiver
    if not _FINDS.fullmatch(call.name) or call.discarded or call.returns.name in ("void", *BOOLEANS):
        return False
    if not isinstance(receiver, Sym | TypeValue) or _NO_STORE.search(receiver.type.name):
        return False
    if call.method is None or call.method.file.is_model:
        return isinstance(receiver, Sym) and (not receiver.fresh or is_plain_map(call))
    bodies = domain.implementations(call.method)
    if len(bodies) == 1 and (isinstance(receiver, TypeValue) or receiver.key == "this"):
        return False
    return not any(_JUDGES.search(each.file.code, each.span.start, each.span.end) for each in bodies)


def is_plain_map(call: Invocation) -> bool:
    """Unlike a database or a cache, it is known to drop and to filter nothing."""
    return isinstance(call.receiver, Sym) and bool(
        re.fullmatch(r"(Concurrent|Linked)?(Hash)?Map", call.receiver.type.name)
    )


def filters_nothing(call: Invocation) -> bool:
    """A map, or a query that Spring Data JPA derives from a name with one condition in it."""
    method = call.method
    if method is None or method.file.is_model:
        return is_plain_map(call)
    is_derived = not (method.has_body or "@Query" in method.modifiers) and re.fullmatch(
        r"findBy(?!\w*And)\w+", call.name
    )
    return bool(is_derived) and any(each.simple == "JpaRepository" for each in method.owner.bases)


def expiry_of(record: str, seen: Seen, strangers: str) -> str | None:
    """`strangers` are the words for other things in the record that expire."""
    if seen.mentions(strangers):
        return None
    if seen.is_called(r"^(is |has )?expired$"):
        return f"{record}.expired"
    return f"{record}.expires_at" if seen.is_called(EXPIRY) else None
