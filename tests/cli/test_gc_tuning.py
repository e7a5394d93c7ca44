import weakref

from authfix_bot import gc_tuning


class Cycle:
    def __init__(self):
        self.itself = self


def test_what_an_analysis_leaves_behind_is_freed_by_later_ones():
    with gc_tuning.scanned_once():
        left = weakref.ref(Cycle())
    for _ in range(10):
        with gc_tuning.scanned_once():
            pass
    assert left() is None
