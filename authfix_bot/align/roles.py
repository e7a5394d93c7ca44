"""Tells from its name which protocol role a value plays. Names count only where data flow cannot be followed."""

import functools
import re

from authfix_bot.check.alignment import ALGORITHM, CLIENT_ID, ISSUER, NONCE
from authfix_bot.java.names import spoken

_NAMES = {
    ISSUER: r"(^| )(issuers?|iss)( (url|uri|id|identifier|name|value|list|set|string)s?)?$",
    CLIENT_ID: r"(^| )(client ids?|clientid|audiences?|aud|resource (server id|identifier|indicator))"
    r"( (value|list|set|string)s?)?$",
    NONCE: r"(^| )nonce( (value|string))?$",
    ALGORITHM: r"(^signed response|id token( signing| signed response)?|(expected|registered)( jws| signing)?)"
    r" alg(orithm)?$",
}
_NOT_AN_EXPECTED_VALUE = re.compile(
    r"\b(actual|received|claimed|incoming|blocked|denied|banned|blacklisted|revoked|untrusted|used|seen|new|generate"
    r"|create|random|next|check|validate|verify|use|skip|require|has|is|cert|certificate|totp)\b"
)
_UNSIGNED = re.compile(r"\b(unsigned|unsecured|none|plain)\b")
_ALLOWS = re.compile(r"\b(allow|accept|permit|enable)")
_LOOSENS = re.compile(r"\b(skip|disable|ignore|insecure|unsafe|allow|accept|permit|bypass|lenient|relax|no|dev|debug)")
_TIGHTENS = re.compile(r"\b(verif|validat|check|requir|enforc|strict|mandatory|secure)")


@functools.lru_cache(maxsize=50_000)
def role_named(name: str) -> str | None:
    said = spoken(name)
    if _NOT_AN_EXPECTED_VALUE.search(said):
        return None
    return next((role for role, pattern in _NAMES.items() if re.search(pattern, said)), None)


@functools.lru_cache(maxsize=50_000)
def allows_unsigned(name: str) -> bool:
    said = spoken(name)
    negated = re.search(r"\b(not|no|disallow\w*)\b", said)
    is_a_mode = re.fullmatch(r"(is )?unsecured?( mode)?", said)  # RFC 7519's word for a token without a signature
    return bool(is_a_mode or (_UNSIGNED.search(said) and _ALLOWS.search(said) and not negated))


def is_expected_constant(role: str, text: str) -> bool:
    """`ISSUER = "iss"` names a claim, and `CLIENT_ID = "oidc.client-id"` a setting. Neither is the value."""
    if role == ISSUER:
        return "://" in text
    return role == CLIENT_ID and bool(text) and not re.search(_NAMES[role], spoken(text))


def strict_setting(name: str) -> bool | None:
    """The value of a switch under which more is checked, if its name says."""
    said = spoken(name)
    return False if _LOOSENS.search(said) else True if _TIGHTENS.search(said) else None
