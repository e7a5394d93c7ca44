"""Runs the engine in a child process.

The work is CPU-bound and Z3 is native code: apart, it can neither slow the webhook nor take the worker down.
"""

import logging
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic import BaseModel, TypeAdapter

from authfix_bot.bot.answer import Answer, failure
from authfix_bot.bot.settings import PREFIX

TIME_LIMIT_SECONDS = 20 * 60

_log = logging.getLogger(__name__)


class Question(BaseModel):
    root: Path
    report: str
    issue_number: int


def analyse(question: Question, time_limit: float = TIME_LIMIT_SECONDS) -> Answer:
    with TemporaryDirectory(dir=question.root.parent) as folder:
        question_file, answer_file = Path(folder, "question.json"), Path(folder, "answer.json")
        question_file.write_text(question.model_dump_json(), encoding="utf-8")
        with subprocess.Popen(
            [sys.executable, "-m", "authfix_bot.bot.analysis_child", question_file, answer_file],
            stdin=subprocess.PIPE,  # never written to: it closes when we die, and the child then stops
            env={name: value for name, value in os.environ.items() if not name.upper().startswith(PREFIX)},
            start_new_session=True,
        ) as child:
            try:
                status = child.wait(time_limit)
            except subprocess.TimeoutExpired:
                with suppress(ProcessLookupError):
                    os.killpg(child.pid, signal.SIGKILL)
                return failure(f"The analysis was stopped at its limit of {time_limit / 60:g} minutes.")
        if status != 0:
            _log.error("The analysis ended with status %d", status)
            return failure("The analysis stopped on an error inside AuthFix. The server's log has the details.")
        return TypeAdapter[Answer](Answer).validate_json(answer_file.read_bytes())
