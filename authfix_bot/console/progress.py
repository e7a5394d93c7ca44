"""Progress on standard error: a spinner on a terminal, and otherwise a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from authfix_bot.report.wording import one_line
from authfix_bot.request import Progress

_SECONDS_BETWEEN_LINES = 3.0


@contextmanager
def progress(first: str) -> Iterator[Progress]:
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        if not (console := Console(stderr=True)).is_dumb_terminal:
            with console.status(Text(first)) as status:
                yield lambda message: status.update(Text(one_line(message)))
            return
    report = sparse_lines()
    report(first)
    yield report


def sparse_lines(clock: Callable[[], float] = time.monotonic) -> Progress:
    last = float("-inf")

    def report(message: str) -> None:
        nonlocal last
        if clock() - last >= _SECONDS_BETWEEN_LINES:
            last = clock()
            print(one_line(message), file=sys.stderr, flush=True)

    return report
