"""S11 for a method that renews one of the project's own tokens: the old one is held to the key that signs the new."""

from __future__ import annotations

import re
from collections.abc import Iterator

from authfix_bot.align.token_kinds import is_renewed_in, kind_of
from authfix_bot.check.draft import Candidate
from authfix_bot.execution.machine import Visit
from authfix_bot.java import ir
from authfix_bot.java.declarations import Method
from authfix_bot.java.edits import insert_before
from authfix_bot.java.index import Index
from authfix_bot.repair.sketches.legality import with_imports
from authfix_bot.repair.sketches.situation import Situation, own_expressions

_HMAC = re.compile(r"HMAC(256|384|512)")


def candidates(situation: Situation, visit: Visit, text: str, cost: float) -> Iterator[Candidate]:
    """Only the signature is checked, since a token that is due for renewal may have expired."""
    index, method, reading = situation.machine.index, visit.site.method, situation.reading
    if not is_renewed_in(method, kind_of(reading.run, reading.token)):
        return
    for call in (each for each in own_expressions(visit.site.node) if isinstance(each, ir.Call)):
        for algorithm, secret in _signing(index, method, call):
            key = method.file.text(secret)
            check = f"com.auth0.jwt.algorithms.Algorithm.{algorithm}({key}).verify(com.auth0.jwt.JWT.decode({text}));"
            code, imports = with_imports(index, method, check)
            said = (
                f"In {method.label}, verify the old token's signature before a new one is signed. "
                f"This assumes that both are signed with `{key}`"
            )
            edit = insert_before(method.file, visit.site.node.span, [code])
            yield Candidate("S11", said, method.file, (edit, *imports), cost)


def _signing(index: Index, method: Method, call: ir.Call) -> Iterator[tuple[str, ir.Expr]]:
    """The java-jwt algorithm and the secret that the call signs with, itself or through a method of the project."""
    if call.name == "sign" and len(call.args) == 1 and (made := _hmacs(call.args[0])):
        yield made[0].name, made[0].args[0]
        return
    holder = index.resolve(call.target.id, method.owner) if isinstance(call.target, ir.Name) else None
    owner = holder if call.target else method.owner
    callees = index.methods(owner, call.name, len(call.args)) if owner else []
    if len(callees) != 1 or (body := callees[0].body) is None or "sign" not in callees[0].calls:
        return
    made, targets = _hmacs(body), (each.target for each in ir.walk(body) if isinstance(each, ir.Assign))
    changed = {each.id for each in targets if isinstance(each, ir.Name)}
    if len(made) == 1 and isinstance(secret := made[0].args[0], ir.Name) and secret.id not in changed:
        handed = zip(callees[0].params, call.args, strict=False)
        yield from ((made[0].name, argument) for param, argument in handed if param.name == secret.id)


def _hmacs(node: ir.Node) -> list[ir.Call]:
    calls = (each for each in ir.walk(node) if isinstance(each, ir.Call))
    return [each for each in calls if _HMAC.fullmatch(each.name) and len(each.args) == 1]
