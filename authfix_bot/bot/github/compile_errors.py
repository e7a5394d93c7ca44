"""Finds the Java compiler's errors in what a repository's CI reported."""

import logging
import re
from collections.abc import Iterable, Iterator
from itertools import islice

import click
import requests
from github import GithubException
from github.CheckRun import CheckRun
from github.Repository import Repository

from authfix_bot.bot.github.check_runs import CHECK_NAME
from authfix_bot.report.wording import clip, one_line, unique

_MOST_RUNS, _MOST_ANNOTATIONS, _MOST_ERRORS = 10, 100, 20
_LONGEST_LOG_BYTES = 20 * 2**20
_LONGEST_LINE = 1000

# javac and Gradle write `File.java:12: error: ...`, and Maven `[ERROR] File.java:[12,5] ...`.
_JAVAC = re.compile(r"(?<![\w$])([\w$]+\.java):(\d+): error: (.+)")
_MAVEN = re.compile(r"(?<![\w$])([\w$]+\.java):\[(\d+)(?:,\d+)?\] (.+)")
_DETAIL = re.compile(r"\s((?:symbol|location|required|found|reason): .+)")
# Tests and style checkers annotate Java files too, so an annotation must use a compiler's words.
_COMPILER_WORDS = re.compile(
    r"cannot (find symbol|be (applied|dereferenced|referenced|resolved|converted))|incompatible types|is undefined"
    r"|package \S+ does not exist|unreported exception|is never thrown|(['>)]|enum) expected|illegal start|bad operand"
    r"|is already defined|has (private|protected) access|no suitable (method|constructor)|missing return"
    r"|unreachable statement|might not have been initiali|effectively final|not supported in -source"
)

_log = logging.getLogger(__name__)


def compile_errors(repository: Repository, commit: str) -> list[str]:
    """Each as `File.java:LINE: message`."""
    runs = repository.get_commit(commit).get_check_runs()
    failed = [run for run in runs if run.conclusion == "failure" and run.name != CHECK_NAME]
    for run in failed[:_MOST_RUNS]:
        output = f"{run.output.summary or ''}\n{run.output.text or ''}"
        if errors := list(_annotated(run)) or errors_in(output) or errors_in(_actions_log(repository, run)):
            return [clip(one_line(each), 300) for each in unique(errors)[:_MOST_ERRORS]]
    return []


def errors_in(log: str) -> list[str]:
    maven_failed = bool(re.search("COMPILATION ERROR|Compilation failure", log))
    errors: list[str] = []
    follows_error = False
    for line in (click.unstyle(each[:_LONGEST_LINE]) for each in log.splitlines()):
        maven = _MAVEN.search(line) if "ERROR" in line else None
        if error := _JAVAC.search(line) or (maven if maven_failed or _COMPILER_WORDS.search(line) else None):
            errors.append(f"{error[1]}:{error[2]}: {error[3].strip()}")
            follows_error = True
        elif follows_error and (detail := _DETAIL.search(line)):
            errors[-1] += f"; {' '.join(detail[1].split())}"
        elif "warning" in line.lower():
            follows_error = False
    return unique(errors)


def blames(errors: Iterable[str], diff: str) -> bool:
    """Whether any error is in a patched file or names its class. Otherwise the base is broken, and not the patch."""
    classes = re.findall(r"(?m)^\+\+\+ .*?([\w$]+)\.java", diff)
    return any(re.search(rf"\b{re.escape(name)}\b", error) for name in classes for error in errors)


def _annotated(run: CheckRun) -> Iterator[str]:
    for each in islice(run.get_annotations(), _MOST_ANNOTATIONS) if run.output.annotations_count else ():
        message = each.message or ""
        if each.annotation_level == "failure" and each.path.endswith(".java") and _COMPILER_WORDS.search(message):
            yield f"{each.path.rpartition('/')[2]}:{each.start_line}: {message}"


def _actions_log(repository: Repository, run: CheckRun) -> str:
    """Maven's errors become no annotations in GitHub Actions. A job there has its check run's id."""
    if run.app is None or run.app.slug != "github-actions":
        return ""
    status, headers, body = repository.requester.requestJson("GET", f"{repository.url}/actions/jobs/{run.id}/logs")
    if status >= 500 or status == 429:
        raise GithubException(status, body, headers)
    if status != 302:
        _log.warning("GitHub answered %d when asked for the log of %s", status, run.name)
        return ""
    # The address is signed, and gets no token of ours.
    with requests.get(headers["location"], stream=True, timeout=30) as reply:
        content = b"".join(islice(reply.iter_content(2**16), _LONGEST_LOG_BYTES // 2**16))
    return content.decode(errors="replace")
