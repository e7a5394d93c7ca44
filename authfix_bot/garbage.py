"""An analysis makes millions of objects and keeps most. Left alone, Python's collector scans them again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_NEW_OBJECTS = 300_000  # between two collections
_NEVER = 1 << 30


@contextmanager
def scanned_once() -> Iterator[None]:
    """Only new objects are collected."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_NEW_OBJECTS, _NEVER, _NEVER)
    try:
        yield
    finally:
        keep_all()
        gc.set_threshold(*thresholds)


@contextmanager
def paused() -> Iterator[None]:
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def keep_all() -> None:
    """Counts every object as old, without scanning any."""
    gc.freeze()
    gc.unfreeze()
