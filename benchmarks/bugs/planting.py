"""Plants a bug by applying a case's edits to a source file."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Edit(NamedTuple):
    """Lines count from 1 and end at LF alone. Columns count characters from 0. The end is not replaced."""

    line: int
    column: int
    end_line: int
    end_column: int
    text: str


class PlantingError(Exception):
    pass


def plant(file: Path, edits: Sequence[Edit]) -> None:
    if not file.is_file():
        raise PlantingError(f"the commit has no {file.name}")
    # Bytes, because text mode would rewrite CRLF.
    file.write_bytes(edited(file.read_bytes().decode(), edits).encode())


def edited(source: str, edits: Sequence[Edit]) -> str:
    lines = source.split("\n")
    untouched_until = len(source)
    for edit in reversed(edits):
        start, end = _offset(lines, edit.line, edit.column), _offset(lines, edit.end_line, edit.end_column)
        if not start <= end <= untouched_until:
            raise PlantingError(f"the edit at {edit.line}:{edit.column} is out of order or overlaps the next")
        source = source[:start] + edit.text + source[end:]
        untouched_until = start
    return source


def _offset(lines: list[str], line: int, column: int) -> int:
    if not (1 <= line <= len(lines) and 0 <= column <= len(lines[line - 1])):
        raise PlantingError(f"the file has no position {line}:{column}")
    return sum(len(earlier) + 1 for earlier in lines[: line - 1]) + column
