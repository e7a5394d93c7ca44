"""What the search and a model may know and do, of all that was asked."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from authfix_bot.request import Progress


@dataclass(frozen=True)
class RepairOptions:
    report: str
    guidance: str  # a maintainer's words for the model
    names_rules: bool
    may_edit: Callable[[str], bool]
    may_compile: bool
    rejected: Sequence[tuple[str, str]]  # a diff that the repository's CI could not compile, and its errors
    progress: Progress
