"""Byte-exact edits in a file's own style."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from authfix_bot.java import syntax
from authfix_bot.java.declarations import SourceFile
from authfix_bot.java.ir import Span

_LINE_COMMENT = re.compile(rb"\s*//(?!.*\*/)")  # not the last line of a block comment
_REST_OF_LINE = re.compile(rb"[ \t]*(//[^\n]*)?\r?\n")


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
        text = re.sub(r"\r\n?|\n", _line_end(file, edit.start), edit.text)  # it may quote the file's own lines
        code = code[: edit.start] + text.encode() + code[edit.end :]
    return file.with_code(code)


def _line_end(file: SourceFile, offset: int) -> str:
    """That of the line at `offset`, since a file may mix them."""
    end = file.lf_code.find(b"\n", offset)
    end = end if end >= 0 else file.lf_code.rfind(b"\n")
    if end >= 0 and file.code[end : end + 1] == b"\r":
        return "\r"
    return "\r\n" if end > 0 and file.code[end - 1 : end] == b"\r" else "\n"


def line_start(file: SourceFile, offset: int) -> int:
    return file.lf_code.rfind(b"\n", 0, offset) + 1


def indentation(file: SourceFile, offset: int) -> str:
    line = file.code[line_start(file, offset) : offset + 1]
    return line[: len(line) - len(line.lstrip(b" \t"))].decode()


def starts_line(file: SourceFile, offset: int) -> bool:
    return not file.code[line_start(file, offset) : offset].strip()


def indent_unit(file: SourceFile) -> str:
    """What the file most often adds after an opening brace."""
    lines = [line for line in file.lf_code.decode().split("\n") if line.strip()]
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
    while start and _LINE_COMMENT.match(file.code, line_start(file, start - 1), start):
        start = line_start(file, start - 1)
    spaced = not file.code[line_start(file, max(start - 1, 0)) : start].strip()
    margin = indentation(file, span.start)
    return Edit(start, start, "".join(f"{margin}{line}\n" for line in lines) + ("\n" if spaced else ""))


def insert_after(file: SourceFile, span: Span, lines: list[str]) -> Edit:
    rest = _REST_OF_LINE.match(file.lf_code, span.end)
    if rest is None:
        return Edit(span.end, span.end, "".join(f" {line.strip()}" for line in lines if line))
    margin = indentation(file, span.start)
    return Edit(rest.end(), rest.end(), "".join(f"{margin}{line}\n" for line in lines))


def add_import(file: SourceFile, name: str) -> Edit:
    """In sorted position among the imports that share most of its package."""
    plain = [(imported, span) for imported, is_static, span in file.imports if not is_static]
    statement = [f"import {name};"]
    if not plain:
        package = syntax.part(file.tree.root_node, "package_declaration")
        if package is None:
            return Edit(0, 0, f"{statement[0]}\n\n")
        return insert_after(file, syntax.span(package), ["", *statement])
    family = [entry for entry in plain if entry[0].partition(".")[0] == name.partition(".")[0]] or plain
    earlier = [span for imported, span in family if imported < name]
    if earlier:
        return insert_after(file, earlier[-1], statement)
    at = family[0][1].start
    return Edit(at, at, statement[0] + (f"\n{indentation(file, at)}" if starts_line(file, at) else " "))
