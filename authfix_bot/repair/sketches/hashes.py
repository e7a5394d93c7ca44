"""Ways to say at_hash and c_hash, and the hashes that they have to equal."""

from __future__ import annotations

import re
from collections.abc import Iterator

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
# A run takes any digest for the right one, so a patch may call only a helper that spells the protocol's out.
_MARKS_OF_THE_HALF_HASH = (
    r'"SHA-256"|\bsha256\(',
    r"copyOf\([^;]*(, 16|\.length / 2)\)|copyOfRange\([^;]*, 0, (16|\w+\.length / 2)\)",
    r"getUrlEncoder\(\)\s*\.withoutPadding\(\)|encodeBase64URLSafeString|Base64URL\.encode",
)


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
    method, text = visit.site.method, helper.file.text(helper.span)
    return (
        [each.type.simple for each in helper.params] == ["String"] == [helper.returns.simple]
        and all(re.search(mark, text) for mark in _MARKS_OF_THE_HALF_HASH)
        and (helper.is_static or not method.is_static)
        and may_call(situation.machine.index, method, visit.site.node, helper)
    )
