"""Byte-exact edits in a file's own style."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from authfix_bot.java.ir import Span
from authfix_bot.java.source import SourceFile


@dataclass(frozen=True, order=True)
class Edit:
    """Replaces bytes of a file's code. Lines of `text` end in `\\n`, and get the file's line ends."""

    start: int
    end: int
    text: str


def replace(span: Span, text: str) -> Edit:
    return Edit(span.start, span.end, text)


def apply_edits(file: SourceFile, edits: Iterable[Edit]) -> SourceFile:
    code = file.code
    for edit in sorted(set(edits), reverse=True):
        code = code[: edit.start] + edit.text.replace("\n", _line_end(file, edit.start)).encode() + code[edit.end :]
    return file.with_code(code)


def _line_end(file: SourceFile, offset: int) -> str:
    """That of the line at `offset`, since a file may mix them."""
    end = file.code.find(b"\n", offset)
    end = end if end >= 0 else file.code.rfind(b"\n")
    return "\r\n" if end > 0 and file.code[end - 1 : end] == b"\r" else "\n"


def line_start(file: SourceFile, offset: int) -> int:
    return file.code.rfind(b"\n", 0, offset) + 1


def indentation(file: SourceFile, offset: int) -> str:
    line = file.code[line_start(file, offset) : offset + 1]
    return line[: len(line) - len(line.lstrip(b" \t"))].decode()


def starts_line(file: SourceFile, offset: int) -> bool:
    return not file.code[line_start(file, offset) : offset].strip()


def indent_unit(file: SourceFile) -> str:
    """What the file most often adds after an opening brace."""
    lines = [line for line in file.code.decode().split("\n") if line.strip()]
    steps: Counter[str] = Counter()
    for line, following in pairwise(lines):
        outer, inner = (each[: len(each) - len(each.lstrip())] for each in (line, following))
        if line.rstrip().endswith("{") and inner.startswith(outer) and inner != outer:
            steps[inner[len(outer) :]] += 1
    return steps.most_common(1)[0][0] if steps else "    "


def insert_before(file: SourceFile, span: Span, lines: list[str]) -> Edit:
    """New statements ahead of the one at `span`, and ahead of the comment that introduces it."""
    if not starts_line(file, span.start):
        return Edit(span.start, span.start, " ".join(line.strip() for line in lines) + " ")
    start = line_start(file, span.start)
    while start and file.code[line_start(file, start - 1) : start].lstrip().startswith(b"//"):
        start = line_start(file, start - 1)
    spaced = not file.code[line_start(file, max(start - 1, 0)) : start].strip()
    margin = indentation(file, span.start)
    return Edit(start, start, "".join(f"{margin}{line}\n" for line in lines) + ("\n" if spaced else ""))


def insert_after(file: SourceFile, span: Span, lines: list[str]) -> Edit:
    rest = re.compile(rb"[ \t]*(//[^\n]*)?\r?\n").match(file.code, span.end)
    if rest is None:
        return Edit(span.end, span.end, " " + " ".join(line.strip() for line in lines))
    margin = indentation(file, span.start)
    return Edit(rest.end(), rest.end(), "".join(f"{margin}{line}\n" for line in lines))


def add_import(file: SourceFile, name: str) -> Edit:
    """In sorted position among the imports that share most of its package."""
    plain = [(imported, span) for imported, is_static, span in file.imports if not is_static]
    statement = [f"import {name};"]
    if not plain:
        package = re.search(rb"^\s*package\s[^;]*;[^\n]*\n", file.code, re.MULTILINE)
        at = package.end() if package else 0
        return Edit(at, at, f"\n{statement[0]}\n" if package else f"{statement[0]}\n\n")
    family = [entry for entry in plain if entry[0].partition(".")[0] == name.partition(".")[0]] or plain
    earlier = [span for imported, span in family if imported < name]
    if earlier:
        return insert_after(file, earlier[-1], statement)
    at = line_start(file, family[0][1].start)
    return Edit(at, at, statement[0] + "\n")
