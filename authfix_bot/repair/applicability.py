"""Whether a rule is a method's business at all."""

from __future__ import annotations

import re
from dataclasses import dataclass

from authfix_bot.java.declarations import CONSTRUCTOR
from authfix_bot.java.names import spoken
from authfix_bot.java.types import BOOLEANS
from authfix_bot.nets.spec import SpecNet
from authfix_bot.protocol.reading import Reading
from authfix_bot.protocol.token import SIGNATURE_VARIABLES

_VALIDATES = re.compile(
    r"\b(valid|verif|check|authenticat|assert|ensure|accept|log ?in|sign ?in|expired|problems|errors)"
)
_ONE_ASPECT = re.compile(r"\b(signature|sig|expir\w+|audiences?|aud|issuer|nonce|time|alg(orithm)?)$")
_JUDGED_CLAIMS = {"aud", "exp", "nonce"}  # iss is also read to find out whose token it is


@dataclass(frozen=True)
class Steering:
    """How much a person has said, which decides how much benefit of the doubt the code gets."""

    asked: bool = False  # the rule is named
    told: bool = False  # a report or an alert says that it is broken
    named: bool = False  # and this is the code that was pointed at


def subject_of(net: SpecNet) -> list[str]:
    return [name.removeprefix("token.") for name in net.subject]


def is_about_signing(net: SpecNet) -> bool:
    return set(subject_of(net)) <= {*SIGNATURE_VARIABLES, "alg"}


def _says(reading: Reading, pattern: re.Pattern[str], with_class: bool = False) -> bool:
    method = reading.run.method
    return any(pattern.search(spoken(name)) for name in (method.name, method.owner.name * with_class))


def is_partial(reading: Reading) -> bool:
    """It is handed a token that others have parsed, or is named for one check among several."""
    gives_a_verdict = reading.run.method.returns.simple in (*BOOLEANS, "void")
    return not reading.token.is_text or (
        gives_a_verdict and _says(reading, _ONE_ASPECT) and not reading.acceptance.logs_in
    )


def only_peeks(reading: Reading) -> bool:
    """It reads the token without judging it, as code does with one that was checked before."""
    method = reading.run.method
    if reading.token.verifications:
        return False
    if method.name == CONSTRUCTOR:
        return True
    refuses_some = reading.decisive & _JUDGED_CLAIMS and method.returns.simple not in BOOLEANS
    return not (refuses_some or _says(reading, _VALIDATES) or reading.acceptance.logs_in)


def applies(reading: Reading, net: SpecNet, steering: Steering) -> bool:
    subject = set(subject_of(net))
    if net.absence_of:
        complement = reading.catalog.nets[net.absence_of]
        is_expected = reading.kind.is_id_token and not (is_partial(reading) and _says(reading, _ONE_ASPECT))
        return (steering.asked or is_expected) and applies(reading, complement, steering)
    if net.applies == "on_request" and not steering.asked:
        return False
    if net.applies == "when_read" and not (subject - set(SIGNATURE_VARIABLES)) & reading.decisive:
        return False
    if is_partial(reading):
        if not (steering.named or _says(reading, _VALIDATES, with_class=True) or reading.acceptance.logs_in):
            return False
        return bool(reading.token.verifications if is_about_signing(net) else subject & reading.compared)
    if net.applies == "when_expected":
        is_known = bool(subject & reading.compared) or all(map(reading.bindings.get, reading.roles_of(net)))
        if "nonce" in subject:  # whether one was sent cannot be told from the kind of token
            is_wanted = steering.asked or "nonce" in reading.token.read
            return reading.kind.answers_a_login and (is_known or (reading.kind.is_id_token and is_wanted))
        return is_known or steering.asked or reading.kind.is_id_token
    return True
