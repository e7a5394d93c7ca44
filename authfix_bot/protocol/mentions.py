"""Tells from the source text whether a method, or what it plainly calls, could be checking a token."""

import re

from authfix_bot.java import ir
from authfix_bot.java.declarations import Method
from authfix_bot.java.index import Index

_OF_A_CHECK = re.compile(rb'(?i)audience|issuer|expir|nonce|signature|algorithm|verif|validat|"(aud|iss|exp|alg)"')
_METHODS = 60  # beyond this many, anything may be in there


def mentions_checks(index: Index, method: Method) -> bool:
    found = [method]
    for each in found:
        if len(found) > _METHODS or _OF_A_CHECK.search(each.file.code, each.span.start, each.span.end):
            return True
        for call in (node for node in (ir.walk(each.body) if each.body else ()) if isinstance(node, ir.Call)):
            named = call.target.id if isinstance(call.target, ir.Name) else None
            owner = each.owner if call.target is None or named == "this" else named and index.resolve(named, each.owner)
            callees = index.methods(owner, call.name, len(call.args)) if owner and not owner.file.is_model else []
            found += [callee for callee in callees if callee not in found]
    return False
