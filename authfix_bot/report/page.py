"""Writes indented, styled lines: wrapped on a terminal, whole when piped."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.text import Text

from authfix_bot.report.wording import printable

Part = str | Text | tuple[str, str]  # a tuple is text and its style

_WIDEST = 120
_NARROWEST = 30


class Page:
    def __init__(self, console: Console) -> None:
        self.console = console
        self._margin = 0

    @contextmanager
    def indented(self, by: int = 2) -> Iterator[None]:
        self._margin += by
        try:
            yield
        finally:
            self._margin -= by

    def blank(self) -> None:
        self.console.print()

    def heading(self, title: str) -> None:
        self.blank()
        self.line((title, "bold underline"))

    def line(self, *parts: Part, lead: Part = "", wrap: bool = True) -> None:
        """Wrapped lines hang under the end of `lead`."""
        prefix = _text(" " * self._margin, lead)
        body = _text(*parts)
        rows = [body]
        if wrap and self.console.is_terminal:
            rows = list(body.wrap(self.console, max(min(self.console.width, _WIDEST) - prefix.cell_len, _NARROWEST)))
        for row in rows:
            whole = prefix + row
            whole.rstrip()
            self.console.print(whole, soft_wrap=True)
            prefix = Text(" " * prefix.cell_len)

    def bullet(self, *parts: Part) -> None:
        self.line(*parts, lead=("• ", "dim"))

    def fields(self, rows: Sequence[tuple[str, Part]]) -> None:
        width = max((len(name) for name, _ in rows), default=0) + 2
        for name, value in rows:
            self.line(value, lead=(name.ljust(width), "dim"))


def _text(*parts: Part) -> Text:
    """Source code must not be able to send the terminal its own control sequences."""
    text = Text.assemble(*parts)
    text.plain = printable(text.plain.replace("\n", " "))
    return text
