"""The hidden lines that end whatever AuthFix writes. GitHub, not our database, is the record of what was done."""

import re

from markdown_it import MarkdownIt

MAX_BODY_LENGTH = 65_536

_BLOCKS = MarkdownIt("commonmark").disable("inline")
_MARKER = re.compile(r"<!-- authfix-(\w+): ([\w+/= ]*) -->")


def marked(text: str, markers: dict[str, str]) -> str:
    ending = "\n" + "".join(f"\n<!-- authfix-{name}: {value} -->" for name, value in markers.items())
    return text.rstrip()[: MAX_BODY_LENGTH - len(ending)] + ending


def markers_of(body: str | None) -> dict[str, str]:
    """Only the last run of markers counts, since the text above it quotes other people's code."""
    lines = re.split(r"\r\n?|\n", (body or "").rstrip())
    # The very end counts even in a fence, which cutting a long text may have left open.
    end = len(lines) if _MARKER.fullmatch(lines[-1]) else _end_of_last_marker(lines)
    found: dict[str, str] = {}
    for line in reversed(lines[:end]):
        marker = _MARKER.match(line)
        if marker is None:
            break
        found[marker[1]] = marker[2]
    return found


def _end_of_last_marker(lines: list[str]) -> int:
    """People and other bots append to a body. A marker in code or in a quotation is not one."""
    marked_lines = {number for number, line in enumerate(lines) if _MARKER.match(line)}
    blocks = _BLOCKS.parse("\n".join(lines)) if marked_lines else []
    starts = {block.map[0] for block in blocks if block.type == "html_block" and block.map}
    return max(marked_lines & starts, default=-1) + 1
