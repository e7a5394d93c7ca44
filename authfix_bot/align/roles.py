"""Tells from its name which protocol role a value plays. Names count only where data flow cannot be followed."""

import functools

from authfix_bot.align import lexicon
from authfix_bot.align.lexicon import matches
from authfix_bot.check.alignment import CLIENT_ID, ISSUER
from authfix_bot.java.names import spoken


@functools.lru_cache(maxsize=50_000)
def role_named(name: str) -> str | None:
    said = spoken(name)
    return None if matches("roles/not_expected", said) else lexicon.answer("roles/names", said)


@functools.lru_cache(maxsize=50_000)
def allows_unsigned(name: str) -> bool:
    said = spoken(name)
    allows = matches("switches/allows", said) and not matches("switches/negation", said)
    return matches("switches/unsecured_mode", said) or (allows and matches("switches/unsigned", said))


def is_expected_constant(role: str, text: str) -> bool:
    """`ISSUER = "iss"` names a claim, and `CLIENT_ID = "oidc.client-id"` a setting. Neither is the value."""
    if role == ISSUER:
        return "://" in text
    return role == CLIENT_ID and bool(text) and role not in lexicon.answers("roles/names", spoken(text))


def strict_setting(name: str) -> bool | None:
    """The value of a switch under which more is checked, if its name says."""
    said = spoken(name)
    return False if matches("switches/loosens", said) else True if matches("switches/tightens", said) else None


def holds_settings(class_name: str) -> bool:
    return matches("values/settings_class", class_name)
