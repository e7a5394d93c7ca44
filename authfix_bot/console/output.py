"""Standard output, in the format asked for."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from rich.console import Console

from authfix_bot.repair.result import Result


@contextmanager
def standard_output() -> Iterator[Console]:
    """Sends bytes, so that a piped diff keeps its line ends and encoding on every platform."""
    buffer = io.StringIO(newline="")
    on_terminal = sys.stdout.isatty()
    yield Console(file=buffer, force_terminal=on_terminal, color_system=None if os.getenv("NO_COLOR") else "auto")
    encoding, errors = (sys.stdout.encoding, "replace") if on_terminal else ("utf-8", "surrogateescape")
    try:
        sys.stdout.buffer.write(buffer.getvalue().encode(encoding, errors))
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        # The reader has seen enough (`| head`). Python's last flush must not fail and change the status.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_result(result: Result, output_format: str) -> None:
    """Imports only the format's own module, since together they take longer than a small check."""
    report = import_module(f"authfix_bot.report.{'as_json' if output_format == 'json' else output_format}")
    with standard_output() as console:
        if output_format == "text":
            report.show(result, console)
        else:
            console.file.write(report.render(result))
