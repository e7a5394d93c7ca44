"""Keeps jobs in DBOS until they are done."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any

from dbos import DBOS, DBOSPortableJSONSerializer, SetEnqueueOptions, SetWorkflowID

from authfix_bot.bot.job import Job
from authfix_bot.bot.settings import Settings
from authfix_bot.bot.workspace import Workspace
from authfix_bot.errors import InputError

# Stored jobs are found by these four, so they never change. Left alone, DBOS would take its version
# from a hash of the code, and each upgrade would strand the jobs that wait.
_APPLICATION = "authfix"
_APPLICATION_VERSION = "1"
_QUEUE = "repairs"
_WORKFLOW = "run_job"

_TAKEOVER_INTERVAL_SECONDS = 2

_log = logging.getLogger(__name__)


def prepare_database(settings: Settings) -> str:
    """Creates or upgrades the tables, and returns the database's URL."""
    if settings.database_url:
        setting, url = "AUTHFIX_DATABASE_URL", settings.database_url.get_secret_value()
        if not url.startswith(("postgresql", "postgres:", "sqlite:")):
            raise InputError(f"{setting} must start with postgresql:// or sqlite:///.")
    else:
        setting, url = "AUTHFIX_DATA_DIR", f"sqlite:///{settings.data_folder('queue') / 'jobs.sqlite'}"
    try:
        DBOS.migrate(url)
    except Exception as error:
        cause = str(getattr(error, "orig", error)).partition("\n")[0].replace(url, "the URL")
        raise InputError(f"The database at {setting} cannot be opened: {cause}") from None
    return url


class JobQueue:
    """Starts working on stored jobs, one at a time. DBOS allows one to a process."""

    def __init__(self, database_url: str, workspace: Workspace, run: Callable[[Job], str]) -> None:
        # The workflow has no steps. A resumed job starts over and asks GitHub what was done, so no
        # release has to replay the checkpoints of another.
        @DBOS.workflow(name=_WORKFLOW)
        def run_job(record: dict[str, Any]) -> str:
            return run(Job.model_validate(record))

        self._run_job = run_job
        DBOS(
            config={
                "name": _APPLICATION,
                "application_version": _APPLICATION_VERSION,
                "executor_id": workspace.worker_id,
                "system_database_url": database_url,
                "serializer": DBOSPortableJSONSerializer(),
                "log_level": "WARNING",
            }
        )
        DBOS.launch()
        self._queue = DBOS.register_queue(_QUEUE, worker_concurrency=1, partition_concurrency=1)
        threading.Thread(target=_take_over_forever, args=(workspace,), name="takeover", daemon=True).start()

    def store(self, job: Job) -> None:
        """Returns once the job is on disk. A job whose id is already there is left as it is."""
        # One job a repository at a time, or two workers could each open a pull request for one issue.
        with SetWorkflowID(job.id), SetEnqueueOptions(queue_partition_key=str(job.repository_id)):
            self._queue.enqueue(self._run_job, job.model_dump(mode="json"))
        DBOS.wake_queue(_QUEUE)


def _take_over_forever(workspace: Workspace) -> None:
    while True:
        try:
            workspace.take_over_abandoned(lambda worker_id: DBOS.recover_workflows([worker_id]))
        except Exception:
            _log.exception("Could not take over from a stopped worker")
        time.sleep(_TAKEOVER_INTERVAL_SECONDS)
