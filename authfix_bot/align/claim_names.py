"""Which claim a getter, or a library's constant whose value cannot be seen, stands for."""

from __future__ import annotations

import functools
import re

from authfix_bot.execution.values import Const, Origin, Sym, Value
from authfix_bot.java.names import spoken

_SPELLINGS = {
    "iss": "iss|issuer",
    "aud": "aud|audiences?",
    "exp": "exp|expiration( time)?|expires at|expiry",
    "nbf": "nbf|not before( time)?",
    "iat": "iat|issued at( time)?|issue time",
    "nonce": "nonce",
    "events": "events",
    "azp": "azp|authorized party",
    "sub": "sub|subject( identifier)?",
    "alg": "alg|algorithm",
    "kid": "kid|key id",
}
_CONSTANT = re.compile(r"[A-Z]\w*\.(\w+)(?:\.(?:name|toString|getValue|getName)\(\))?")


@functools.lru_cache(maxsize=50_000)
def claim_spelled(name: str) -> str | None:
    """For `getAudienceAsList`, `expiresAt` or `ISSUER_CLAIM_NAME`."""
    said = re.sub(r"^(get|claim) |( as \w+| seconds| claim( name)?)$", "", spoken(name))
    return next((claim for claim, spellings in _SPELLINGS.items() if re.fullmatch(spellings, said)), None)


def claim_keyed_by(key: Value) -> str | None:
    if isinstance(key, Const):
        return key.value if isinstance(key.value, str) else None
    constant = _CONSTANT.fullmatch(key.key) if isinstance(key, Sym) and key.origin <= Origin.OPERATOR else None
    return claim_spelled(constant[1]) if constant else None
