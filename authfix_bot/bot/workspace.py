"""A worker's folder, which is also its sign of life.

The worker holds a lock on the folder, and the kernel lets go of that lock however the worker ends.
"""

import fcntl
import os
import shutil
import uuid
from collections.abc import Callable
from pathlib import Path


class Workspace:
    def __init__(self, parent: Path) -> None:
        self.worker_id = f"worker-{uuid.uuid4().hex}"
        self.folder = parent / self.worker_id
        # Locked under another name, so that nobody finds it unlocked and takes it for abandoned.
        unlisted = parent / f".{self.worker_id}"
        unlisted.mkdir()
        self._lock = os.open(unlisted, os.O_RDONLY)
        fcntl.flock(self._lock, fcntl.LOCK_EX)
        unlisted.rename(self.folder)

    def take_over_abandoned(self, requeue_jobs_of: Callable[[str], object]) -> None:
        """Has the jobs of each dead worker queued again, then deletes its checkouts."""
        for folder in self.folder.parent.glob("worker-*"):
            try:
                lock = os.open(folder, os.O_RDONLY)
            except FileNotFoundError:
                continue  # another worker got there first
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue  # alive
            else:
                requeue_jobs_of(folder.name)
                shutil.rmtree(folder, ignore_errors=True)
            finally:
                os.close(lock)
