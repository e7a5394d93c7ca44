"""What a net's guards show about its rule."""

from __future__ import annotations

from authfix_bot.check.token import SIGNATURE_VARIABLES
from authfix_bot.nets.guards import names_in
from authfix_bot.nets.spec import SpecNet


def subject_of(net: SpecNet) -> list[str]:
    """As the reading names its variables. To a callback or to UserInfo, the ID token is only one of the parts."""
    return [name if net.about in ("callback", "userinfo") else name.removeprefix("token.") for name in net.subject]


def is_about_signing(net: SpecNet) -> bool:
    return set(subject_of(net)) <= {*SIGNATURE_VARIABLES, "alg"}


def compares_values(net: SpecNet) -> bool:
    """Whether the ordinary way through it needs one value to equal another."""
    required = (each.guard for each in net.transitions if each.duty == "required")
    return not net.absence_of and any("==" in guard or " in " in guard for guard in required)


def expected_by(net: SpecNet) -> list[str]:
    """What the server has to know in order to make the check."""
    required = (each.guard for each in net.transitions if each.duty == "required")
    names = dict.fromkeys(name for guard in required for name in names_in(guard))
    return [
        name
        for name in names
        if name != "now" and not name.startswith(("request.", "response.")) and not name.endswith(("_hash", ".used"))
    ]
