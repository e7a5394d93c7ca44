"""Ways to say at_hash and c_hash, and the hashes that they have to equal."""

from __future__ import annotations

from collections.abc import Iterator

from authfix_bot.align.calls import makes_the_half_hash
from authfix_bot.align.phrases import Phrasebook, Said
from authfix_bot.execution.machine import Visit
from authfix_bot.java.declarations import Method
from authfix_bot.java.types import STRING, UNKNOWN, JavaType
from authfix_bot.repair.sketches.legality import may_call
from authfix_bot.repair.sketches.situation import Situation

_COST = 0.3
# None of these throws a checked exception.
_READS_A_CLAIM = {
    "JWTClaimsSet": ('getClaim("{}")', UNKNOWN),
    "DecodedJWT": ('getClaim("{}").asString()', STRING),
    "Claims": ('get("{}", String.class)', STRING),
    "JwtClaims": ('getClaimValue("{}")', UNKNOWN),
    "Jwt": ('getClaimAsString("{}")', STRING),
    "JsonNode": ('path("{}").asText()', STRING),
}


def phrases(situation: Situation, visit: Visit, book: Phrasebook, name: str) -> list[Said]:
    if name.startswith("token."):
        return [Said(name, code, kind, _COST, frozenset()) for code, kind in _claims(book, name.removeprefix("token."))]
    texts = [each for each in book.of(name.removesuffix("_hash")) if each.type.name == "String"][:1]
    helpers = (each for each in visit.site.method.owner.methods if _may_hash_with(situation, visit, each))
    return [Said(name, f"{each.name}({text.code})", STRING, _COST, text.sources) for each in helpers for text in texts]


def _claims(book: Phrasebook, claim: str) -> Iterator[tuple[str, JavaType]]:
    for each in (each for each in book.names if each.type.is_model and each.type.name in _READS_A_CLAIM):
        accessor, kind = _READS_A_CLAIM[each.type.name]
        yield f"{each.code}.{accessor.format(claim)}", kind


def _may_hash_with(situation: Situation, visit: Visit, helper: Method) -> bool:
    method = visit.site.method
    return (
        [each.type.simple for each in helper.params] == ["String"] == [helper.returns.simple]
        and makes_the_half_hash(helper)
        and (helper.is_static or not method.is_static)
        and may_call(situation.machine.index, method, visit.site.node, helper)
    )
