"""The expected values that the code does not settle, and that a hint has to."""

from __future__ import annotations

from authfix_bot.protocol.roles import KEY
from authfix_bot.repair.examination import HINT_ROLES, Examination
from authfix_bot.repair.judge import Judgement


def open_roles(judgement: Judgement) -> dict[str, str]:
    """Each with why."""
    reading = judgement.reading
    missing = {role: "nothing in reach shows what it is" for role in judgement.missing_roles if role in HINT_ROLES}
    if "token.signature_valid" in judgement.net.subject and not (reading.token.verifications or KEY in reading.hints):
        missing[KEY] = "nothing in reach is surely the issuer's key, certificate, secret or jwks_uri"
    return missing | {role: why for role, why in reading.cast.suspicions.items() if role in judgement.net.variables}


def is_idle(examination: Examination, role: str, code: str) -> bool:
    """Whether a hint means nothing where the token is handled."""
    readings = {judgement.reading for judgement, _ in examination.judged}
    return bool(readings) and not any(each.code == code for one in readings for each in one.bindings.get(role, ()))
