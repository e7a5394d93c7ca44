"""The process that analysis.py starts: reads a question from one file and writes the answer to another."""

import os
import signal
import sys
import threading
from pathlib import Path

from authfix_bot.bot.analysis import Question
from authfix_bot.bot.answer import Answer, answer_for, failure
from authfix_bot.errors import InputError
from authfix_bot.repair.engine import repair
from authfix_bot.repair.request import Request


def _answer(question: Question) -> Answer:
    try:
        result = repair(Request(path=question.root, report=question.report, progress=_log_progress))
    except InputError as error:
        # The comment may be public, and where the server keeps its files is nobody's business.
        return failure(str(error).replace(f"{question.root}/", "").replace(str(question.root), "the repository"))
    return answer_for(result, question.issue_number)


def _log_progress(message: str) -> None:
    print(f"    {message}", file=sys.stderr, flush=True)


def _stop_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os.killpg(os.getpid(), signal.SIGKILL)  # javac too


def main(question_file: Path, answer_file: Path) -> None:
    # A service manager signals every process at once. That is a restart, and must not look like a failed analysis.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    answer = _answer(Question.model_validate_json(question_file.read_bytes()))
    answer_file.write_text(answer.model_dump_json(), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
