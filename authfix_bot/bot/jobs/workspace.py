"""A worker's folder of checkouts. Its lock is held for as long as the worker lives."""

import fcntl
import os
import shutil
import uuid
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

    def clear_abandoned(self) -> set[str]:
        """Deletes the folders of dead workers, and returns the ids of this data directory's live ones."""
        alive = set()
        for folder in self.folder.parent.glob("worker-*"):
            try:
                lock = os.open(folder, os.O_RDONLY)
            except FileNotFoundError:
                continue  # another worker got there first
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                alive.add(folder.name)
            else:
                shutil.rmtree(folder, ignore_errors=True)
            finally:
                os.close(lock)
        return alive
