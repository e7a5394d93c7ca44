"""A user's net may say only what AuthFix can find in code: a name that means nothing would make a blind rule."""

import re
from collections.abc import Sequence
from pathlib import Path

from authfix_bot.errors import InputError
from authfix_bot.nets.pnml import line_of
from authfix_bot.nets.spec import SpecNet

_ANY_CLAIM = re.compile(r"token\.\w+")


def check_vocabulary(path: Path, net: SpecNet, shipped: Sequence[SpecNet]) -> None:
    """The shipped nets about the same kind of message define it."""
    alike = [each for each in shipped if each.about == net.about]
    known = {name: kind for each in alike for name, kind in each.variables.items()}
    events = {transition.event for each in alike for transition in each.transitions if transition.event}

    def fault(tag: str, holding: str, cause: str) -> InputError:
        return InputError(f"{path}:{line_of(path, tag, holding)}: {cause}")

    for name, kind in net.variables.items():
        expected = known.get(name, "string" if net.about == "token" and _ANY_CLAIM.fullmatch(name) else None)
        if expected is None:
            raise fault("name", name, f"a net about a {net.about} has no {name}; it has {', '.join(sorted(known))}")
        if kind != expected:
            raise fault("name", name, f"{name} is a {expected}, not a {kind}")
    for name in net.subject:
        if name not in net.variables and not any(name in each.subject for each in alike):
            raise fault("subject", name, f"the subject {name} is not a declared variable")
    own = {transition.event for transition in net.transitions if transition.event}
    if strange := sorted(own - events):
        raise fault("event", strange[0], f"{strange[0]!r} is not one of the events {', '.join(sorted(events))}")
    if missing := sorted({"receive", "accept"} - own):
        raise fault("page", "", f"no transition has the event {missing[0]!r}")
