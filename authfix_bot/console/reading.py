"""Reads a text file however it was saved."""

import codecs
import re
import sys
from pathlib import Path

import click

from authfix_bot.errors import InputError

# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path) -> str:
    """The path `-` is standard input. Line ends become newlines, and a pasted log's colours are dropped."""
    data = sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes()
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            continue
        if encoding == "cp1252":
            click.echo(f"authfix: {path} is not UTF-8; reading it as Windows-1252", err=True)
        return re.sub(r"\r+\n|\r", "\n", click.unstyle(text)).removesuffix("\x1a")
    raise InputError(f"{path} is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # In unmarked UTF-16, mostly Latin text has a zero in every other byte.
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if data[offset::2].count(0) > len(data) // 4:
            return (encoding,)
    return ("utf-8", "cp1252")
