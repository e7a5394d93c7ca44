"""Puts the parts together as `authfix serve` and `authfix worker`."""

import logging
import os
import signal
import sys
from collections.abc import Callable
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication

from authfix_bot.bot.analysis import analyse
from authfix_bot.bot.authentication import GitHubApp
from authfix_bot.bot.job import Job
from authfix_bot.bot.labelled_issue import LabelledIssue
from authfix_bot.bot.queue import JobQueue, prepare_database
from authfix_bot.bot.settings import Settings, load_settings
from authfix_bot.bot.webhook import webhook_app
from authfix_bot.bot.workspace import Workspace

_log = logging.getLogger(__name__)


def create_app() -> Flask:
    """The webhook as a WSGI application, with a worker started beside it. Call it after any fork."""
    return _prepare_app(load_settings())()


def serve(port: int) -> None:
    options = {
        "bind": f"0.0.0.0:{port}",
        "worker_class": "gthread",
        "threads": 8,
        "control_socket_disable": True,
        "worker_exit": _leave_job_to_next_start,
    }
    _Gunicorn(_prepare_app(load_settings()), options).run()


def work() -> None:
    start = _prepare_worker(load_settings())
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: os._exit(0))  # the job in hand is stored, and will be taken over
    start()
    while True:
        signal.pause()


def _prepare_app(settings: Settings) -> Callable[[], Flask]:
    secret = settings.delivery_secret()
    start_worker = _prepare_worker(settings)
    return lambda: webhook_app(secret, start_worker().store)


def _prepare_worker(settings: Settings) -> Callable[[], JobQueue]:
    """Raises on a bad setting now. Threads start later, since they would not survive gunicorn's fork."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("authfix_bot").setLevel(logging.INFO)
    app = GitHubApp(settings.app_id, settings.signing_key(), str(settings.github_api_url).rstrip("/"))
    workspaces = settings.data_folder("workers")
    database_url = prepare_database(settings)

    def start() -> JobQueue:
        workspace = Workspace(workspaces)

        def run(job: Job) -> str:
            _log.info("delivery %s: working on %s#%d", job.delivery, job.repository, job.issue)
            try:
                outcome = LabelledIssue(job, app, workspace.folder, analyse).run()
            except Exception as error:
                _log.error("delivery %s: given up: %s", job.delivery, error)
                raise
            _log.info("delivery %s: %s", job.delivery, outcome)
            return outcome

        queue = JobQueue(database_url, workspace, run)
        _log.info("%s is ready", workspace.worker_id)
        return queue

    return start


def _leave_job_to_next_start(_arbiter: object, worker: Any) -> None:
    """Python would wait for the job's thread, which can take minutes. The job is stored, so it can stop anywhere."""
    if worker.pid == os.getpid() and worker.booted:
        sys.stderr.flush()
        os._exit(0)


class _Gunicorn(BaseApplication):  # type: ignore[misc]  # gunicorn has no types
    def __init__(self, create: Callable[[], Flask], options: dict[str, object]) -> None:
        self._create = create
        self._options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._create()
