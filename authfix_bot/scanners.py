"""Says which of our rules another scanner's rule is about, from its id and its CWEs."""

import re
from collections.abc import Iterable

_FORGERY = ("signature", "alg")

# By the id's last part, since Semgrep puts the rule's folder before it and Sonar the language.
_BY_ID = {
    "missing-jwt-signature-check": _FORGERY,  # CodeQL
    "java-jwt-decode-without-verify": _FORGERY,  # Semgrep
    "java-jwt-none-alg": _FORGERY,
    "jjwt-none-alg": _FORGERY,
    "s5659": _FORGERY,  # Sonar
}
_IMPROPER_SIGNATURE_CHECK = 347
_BY_CWE = {
    _IMPROPER_SIGNATURE_CHECK: _FORGERY,
    345: _FORGERY,  # insufficient verification of authenticity
    327: _FORGERY,  # broken algorithm
    757: _FORGERY,  # algorithm downgrade
    346: ("iss", "aud"),  # origin validation
    940: ("iss", "aud"),  # unverified source
    613: ("exp",),  # insufficient expiration
    294: ("nonce",),  # replay
    352: ("csrf",),
    601: ("flow",),  # open redirect
}
_UNSPECIFIC_CWES = {20, 284, 285, 287, 290, 303, 304, 863}  # input validation, authentication and access control

_CWE = re.compile(r"\bcwe[-_ :]?0*(\d{1,4})\b", re.IGNORECASE)
_ABOUT_TOKENS = re.compile(r"jw[tsk]|json web|oauth|oidc|openid|(id|access|bearer).?token", re.IGNORECASE)


def categories_for(rule_id: str, tags: Iterable[str], description: str) -> tuple[str, ...] | None:
    """None for an unrelated rule. Empty for one about tokens whose words must choose among our rules."""
    if known := _BY_ID.get(re.split(r"[./:]", rule_id.casefold())[-1]):
        return known
    labels = " ".join(tags)
    cwes = [int(number) for number in _CWE.findall(labels)]
    if not _ABOUT_TOKENS.search(f"{rule_id} {labels} {description}"):
        return _FORGERY if _IMPROPER_SIGNATURE_CHECK in cwes else None
    categories = tuple(dict.fromkeys(category for cwe in cwes for category in _BY_CWE.get(cwe, ())))
    # A JWT rule with only other CWEs is about something else, such as a hard-coded secret.
    return categories if categories or not cwes or _UNSPECIFIC_CWES.intersection(cwes) else None
