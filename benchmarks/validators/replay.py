"""Turns a counterexample's input into a real token."""

import json
from collections.abc import Mapping

from tests.support.jvm.tokens import CLIENT_ID, DAY, ISSUER, NONCE, Recipe

_EXPECTED = {"iss": ("config.issuer", ISSUER), "aud": ("config.client_id", CLIENT_ID), "nonce": ("sent.nonce", NONCE)}


def recipe_for(given: Mapping[str, str]) -> Recipe:
    """What the counterexample does not mention is as in a good token."""
    claims: dict[str, object] = {}
    for claim, (role, ours) in _EXPECTED.items():
        if (value := given.get(f"token.{claim}")) is not None:
            theirs = given.get(role, "").strip('"')
            claims[claim] = None if value == "absent" else json.loads(value.replace(theirs, ours) if theirs else value)
    lifetime, expiry = DAY, given.get("token.exp")
    if expiry == "absent":
        claims["exp"] = None
    elif expiry and "now" in given:
        lifetime = int(expiry.split()[0]) - int(given["now"].split()[0])
    algorithm = given.get("token.alg", "").strip('"') or None
    is_unsigned = given.get("token.signed") == "false" or algorithm == "none"
    return Recipe(
        claims=claims,
        lifetime=lifetime,
        header_alg=algorithm,
        key="stranger" if given.get("token.signature_valid") == "false" else "provider",
        signature_bytes=0 if is_unsigned else None,
    )
