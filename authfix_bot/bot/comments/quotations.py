"""Tells what a comment's author says from what they quote."""

import re

from markdown_it import MarkdownIt

_BLOCKS = MarkdownIt("commonmark").disable("inline")
_QUOTING_TAG = re.compile(r"<(/?)(?:blockquote|code|pre)\b", re.IGNORECASE)
_HIDDEN = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)


def unquoted_lines(comment: str) -> list[str]:
    """The lines of its paragraphs that are in no quotation, code, list or HTML comment, without their margins."""
    lines: list[str] = []
    open_tags = 0
    for block in _BLOCKS.parse(comment.strip()):
        if block.type not in ("inline", "html_block"):
            continue
        is_paragraph = block.type == "inline" and block.level == 1
        open_ticks = ""
        for line in _HIDDEN.sub("", block.content).split("\n"):
            if is_paragraph and not open_tags and not open_ticks:
                lines.append(line.strip())
            for piece in re.split("(`+)", line):
                if piece.startswith("`"):
                    open_ticks = "" if piece == open_ticks else open_ticks or piece
                elif not open_ticks:
                    for closes in _QUOTING_TAG.findall(piece):
                        open_tags = max(0, open_tags + (-1 if closes else 1))
    return lines
