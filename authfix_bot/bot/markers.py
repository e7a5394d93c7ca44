"""The hidden lines that end whatever AuthFix writes. GitHub, not our database, is the record of what was done."""

import re

MAX_BODY_LENGTH = 65_536

_MARKER = re.compile(r"<!-- authfix-(\w+): ([\w+/= ]*) -->")


def marked(text: str, markers: dict[str, str]) -> str:
    ending = "\n" + "".join(f"\n<!-- authfix-{name}: {value} -->" for name, value in markers.items())
    return text.rstrip()[: MAX_BODY_LENGTH - len(ending)] + ending


def markers_of(body: str | None) -> dict[str, str]:
    """Only the last lines count, since the text above them quotes other people's code."""
    found: dict[str, str] = {}
    for line in reversed((body or "").rstrip().splitlines()):
        marker = _MARKER.fullmatch(line)
        if marker is None:
            break
        found[marker[1]] = marker[2]
    return found
