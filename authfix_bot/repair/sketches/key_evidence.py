"""Whether the project treats a key's text the way that a patch would. Its name alone does not say."""

from __future__ import annotations

import re

from authfix_bot.align.usage import Usage
from authfix_bot.java.names import spoken
from authfix_bot.repair.sketches.key_forms import IssuerKey

_OPENED = r"(?:File\w*|Paths?\.\w+|getResource\w*|\w+Resource|URL|URI\.create|getCertificate)\([^;{]*\b#"
_SAYS_WHERE = re.compile(r"\b(file|path|classpath|location|alias|ur[il]|https?|pem$|crt|cer|der|jks)\b")
_SAYS_NO_SECRET = re.compile(r"\b(public|pub|cert|certificate|pem|rsa|base ?64|b ?64|hex|encoded)\b")
_RECODED = r"(?:(?i:decode|base64|hex|digest|hash|sha\d)\w*|X509\w+|\w*(?:Public|Cert|Pem|PEM)\w*)\(\s*(?:new \w+\()?#"
_NOT_PEM = r'(?:JWK\w*|RSAKey|ECKey)\.parse\(\s*#|Jwk\(\s*#|new String\([^;]*decode\w*\(\s*#|"(?:EC|Ed\w+)"[^;]*\b#'
_RAW_HMAC = r"(?:MACVerifier|MACSigner|HMAC\d+|HmacKey|hmacShaKeyFor|SecretKeySpec)\(\s*#\s*(?:\)|\.getBytes\()"


def fits_its_use(key: IssuerKey, usage: Usage) -> bool:
    """Whoever knows a secret can sign, so text that may be public is taken for one only on evidence or a hint."""
    if not key.helpers:
        return True
    origins = spoken(usage.origins)
    if usage.shows(_OPENED) or _SAYS_WHERE.search(origins.replace("key pem", "key")):
        return False
    if not key.secret:
        return not usage.shows(_NOT_PEM)
    if usage.shows(_RECODED) or _SAYS_NO_SECRET.search(origins):
        return False
    return key.is_hinted or usage.shows(_RAW_HMAC)
