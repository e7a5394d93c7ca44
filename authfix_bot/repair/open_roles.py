"""The expected values that the code does not settle, and that a hint has to."""

from __future__ import annotations

from authfix_bot.check.alignment import HINT_ROLES, KEY
from authfix_bot.check.reading import Reading
from authfix_bot.check.verdicts import Judgement


def open_roles(judgement: Judgement) -> dict[str, str]:
    """Each with why."""
    reading = judgement.reading
    missing = {role: "nothing in reach shows what it is" for role in judgement.missing_roles if role in HINT_ROLES}
    if "token.signature_valid" in judgement.net.subject and not (reading.token.verifications or KEY in reading.hints):
        missing[KEY] = "nothing in reach is surely the issuer's key, certificate, secret or jwks_uri"
    return missing | {
        role: why for role, why in uncertain(reading).items() if role in judgement.net.variables and role in HINT_ROLES
    }


def uncertain(reading: Reading) -> dict[str, str]:
    """The values that a patch may not bring in. One that a message's code compares already is not brought in."""
    return {
        name: why for name, why in reading.entry.uncertain.items() if not (reading.domain and name in reading.decisive)
    }
