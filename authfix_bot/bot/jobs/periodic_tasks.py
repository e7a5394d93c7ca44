"""Background chores."""

import logging
import threading
import time
from collections.abc import Callable

_log = logging.getLogger(__name__)


def run_periodically(purpose: str, chore: Callable[[], object], every: float) -> None:
    """Now, and then again after each pause of `every` seconds, whatever went wrong the last time."""

    def loop() -> None:
        while True:
            try:
                chore()
            except Exception as error:
                _log.warning("Could not %s: %s", purpose, error)
            time.sleep(every)

    threading.Thread(target=loop, name=purpose, daemon=True).start()
