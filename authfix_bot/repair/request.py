"""What a user asks the engine for."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

Progress = Callable[[str], None]


def _quiet(message: str) -> None:
    return None


@dataclass(frozen=True)
class Request:
    path: Path  # a folder or one Java file; a result's paths are relative to the folder, or to the file's folder
    report: str | None = None  # the bug in a person's words
    rules: tuple[str, ...] = ()  # rule ids or categories
    method: str | None = None  # Class.method
    positions: tuple[tuple[str, int], ...] = ()  # relative path and line, from an alert
    hints: tuple[str, ...] = ()  # ROLE=EXPRESSION
    compile: bool = True
    progress: Progress = field(default=_quiet, compare=False)
