"""Tells the workers that are alive from those that are gone.

Each holds a lock that the kernel or PostgreSQL lets go of, however the worker ends.
"""

import fcntl
import hashlib
import os
import time
from typing import Protocol

import sqlalchemy as sa

from authfix_bot.bot.jobs.database import engine_for

_SILENCE_SECONDS = 30  # after which PostgreSQL takes a worker's machine for lost
_RECONNECTION_SECONDS = 10


class WorkerLock(Protocol):
    def renew(self) -> None:
        """Call it every few seconds."""

    def is_alive(self, other_worker: str) -> bool: ...


def take_worker_lock(database_url: str, worker_id: str) -> WorkerLock:
    if database_url.startswith("sqlite:"):
        return _FileLock(f"{sa.make_url(database_url).database}-workers", worker_id)
    return _AdvisoryLock(database_url, worker_id)


def _key(worker_id: str) -> int:
    return int.from_bytes(hashlib.sha256(f"authfix {worker_id}".encode()).digest()[:7])


class _FileLock:
    """On one byte of an empty file beside the database."""

    def __init__(self, path: str, worker_id: str) -> None:
        self._file = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        fcntl.lockf(self._file, fcntl.LOCK_EX, 1, _key(worker_id))

    def renew(self) -> None:
        """The kernel needs no reminder."""

    def is_alive(self, other_worker: str) -> bool:
        try:
            fcntl.lockf(self._file, fcntl.LOCK_SH | fcntl.LOCK_NB, 1, _key(other_worker))
        except (BlockingIOError, PermissionError):
            return True
        fcntl.lockf(self._file, fcntl.LOCK_UN, 1, _key(other_worker))
        return False


class _AdvisoryLock:
    def __init__(self, url: str, worker_id: str) -> None:
        self._engine = engine_for(url, poolclass=sa.NullPool, isolation_level="AUTOCOMMIT")
        self._worker_id = worker_id
        self._connection = self._connect()
        self._trusted_from = 0.0

    def renew(self) -> None:
        try:
            self._connection.execute(sa.select(1))
        except sa.exc.SQLAlchemyError:
            self._connection.close()
            self._connection = self._connect()
            # If PostgreSQL restarted, every worker has lost its lock and needs a moment to take it again.
            self._trusted_from = time.monotonic() + _RECONNECTION_SECONDS

    def is_alive(self, other_worker: str) -> bool:
        if time.monotonic() < self._trusted_from:
            return True
        return not self._connection.scalar(sa.select(sa.func.pg_try_advisory_xact_lock_shared(_key(other_worker))))

    def _connect(self) -> sa.Connection:
        connection = self._engine.connect()
        # A lost machine closes no connection. Before PostgreSQL 14 there is only the second, slower setting.
        connection.execute(
            sa.text("SELECT set_config(name, :value, false) FROM pg_settings WHERE name = ANY(:names)"),
            {"value": f"{_SILENCE_SECONDS}s", "names": ["idle_session_timeout", "tcp_keepalives_idle"]},
        )
        connection.execute(sa.select(sa.func.set_config("application_name", self._worker_id, False)))
        connection.execute(sa.select(sa.func.pg_advisory_lock(_key(self._worker_id))))
        return connection
