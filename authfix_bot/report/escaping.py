"""Keeps text from code and issues as text in GitHub's Markdown."""

import re
from urllib.parse import quote

from markupsafe import Markup

from authfix_bot.report.wording import clip, count, lines_of, one_line, printable

LONGEST_TEXT = 1000
_LONGEST_BLOCK_LINE = 300

_WORD = re.compile(r"(?:`[^`]+`|\S)+")
_PUNCTUATED = re.compile(r"""([("']*)(.*?)([)"'.,;:!?]*)""")
_QUOTED_CODE = re.compile(r"""([("']*)`([^`]+)`((?:'s)?[)"'.,;:!?]*)""")
# GitHub finds mentions, references, links, emoji and maths after it has undone backslashes; only code hides them.
_LIVE = re.compile(r"[@#$`]|://|www\.|\bgh-\d|:[\w+-]+:", re.IGNORECASE)
_MARKUP = re.compile(r"[\\*_\[\]<>&~|]")
_BLOCK_START = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))")


def prose(text: str) -> Markup:
    """One line of running text. Of its markup, only `code` is kept."""
    escaped = _WORD.sub(lambda word: _escape_word(word[0]), clip(one_line(text), LONGEST_TEXT))
    return Markup(_BLOCK_START.sub(r"\1\\", escaped))


def code(text: str) -> Markup:
    text = _shorten_backticks(clip(one_line(text), LONGEST_TEXT)) or " "
    delimiter = "`" * (_longest_backticks(text) + 1)
    padding = " " if "`" in text else ""
    return Markup(f"{delimiter}{padding}{text}{padding}{delimiter}")


def fenced(text: str, language: str = "text", most_lines: int | None = None) -> Markup:
    lines = [printable(line) for line in lines_of(text)]
    if most_lines is not None:
        left_out = len(lines) - most_lines
        lines = [clip(line, _LONGEST_BLOCK_LINE) for line in lines[:most_lines]]
        if left_out > 0:
            lines.append(f"… {count(left_out, 'more line')}")
    body = _shorten_backticks("\n".join(lines))
    fence = "`" * max(3, _longest_backticks(body) + 1)
    return Markup(f"{fence}{language}\n{body}\n{fence}")


def address(url: str) -> Markup:
    """The target of a link. A repository's own net names one, so it may hold anything."""
    return Markup(f"<{quote(url, safe=':/?#&=%+~')}>" if url.startswith(("https://", "http://")) else "<>")


def inert(text: str) -> str:
    """For where no markup can hide a mention, a reference or a link: a commit message, or a fold's title."""
    return one_line(re.sub(r"(?i)[@#]|://|(?<=\bwww)\.|(?<=\bgh)-(?=\d)", " ", text))


def _escape_word(word: str) -> str:
    if quoted := _QUOTED_CODE.fullmatch(word):
        return quoted[1] + str(code(quoted[2])) + quoted[3]
    if not _LIVE.search(word):
        return _MARKUP.sub(r"\\\g<0>", word)
    parts = _PUNCTUATED.fullmatch(word)
    if parts and _LIVE.search(parts[2]) and not re.search(r"""[("']""", parts[2]):
        return parts[1] + str(code(parts[2])) + parts[3]
    return str(code(word))


def _longest_backticks(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)


def _shorten_backticks(text: str) -> str:
    """GitHub's parser caps a delimiter's length, so a long enough run could not be enclosed."""
    return re.sub("`{33,}", "`" * 32 + "…", text)
