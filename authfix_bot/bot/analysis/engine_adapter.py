"""Puts a job's question to the engine, and words the answer. Runs in the child process."""

import logging
from dataclasses import replace
from pathlib import Path

from authfix_bot.bot.analysis.outcome import Answer, Comment, Mistake, Proposal, failure
from authfix_bot.bot.analysis.request_builder import Terms
from authfix_bot.bot.analysis.task import Question
from authfix_bot.bot.analysis.verification import verified
from authfix_bot.bot.comments.bug_history import Mended
from authfix_bot.bot.comments.rerun_options import Steering
from authfix_bot.bot.config.repository_config import ConfigError
from authfix_bot.errors import InputError
from authfix_bot.llm import assisted
from authfix_bot.repair.request import Request
from authfix_bot.repair.result import Finding, Result, Verdict
from authfix_bot.report import check_run, markdown
from authfix_bot.report.disclosure import for_the_public
from authfix_bot.report.earlier_runs import record_of

_log = logging.getLogger(__name__)


def answer_to(question: Question) -> Answer:
    try:
        terms = Terms(question, _log.info)
        return _verify(question, terms, question.base_root) if question.base_root else _repair(question, terms)
    except ConfigError as error:
        return Mistake(line=error.line, problem=_without_paths(error.problem, question))
    except InputError as error:
        return failure(_without_paths(str(error), question))


def answer_for(result: Result, question: Question, steering: Steering) -> Proposal | Comment:
    if question.is_public:
        result = for_the_public(result, question.report.words, [each.method for each in question.memory.mended])
    run, earlier, patch = record_of(result, question.commit), question.memory.runs, result.patch
    if patch is None:
        text = markdown.no_patch_comment(result, earlier)
        return Comment(text=text, run=run, check=check_run.of_failed_repair(result, text) if result.findings else None)
    originals = {path: file.read_bytes() if (file := question.root / path).is_file() else b"" for path in patch.files}
    return Proposal(
        title=markdown.pull_request_title(result),
        body=markdown.pull_request_body(result, question.report.origin, earlier),
        commit_message=markdown.commit_message(result),
        files=patch.files,
        diff=patch.diff.encode(errors="replace").decode(),
        mended=tuple(Mended(rule=each.rule, path=each.path, method=each.method) for each in patch.repairs),
        steering=steering,
        needs_setting=bool(patch.needs_setting),
        run=run,
        check=check_run.of_patch(result, patch, originals),
    )


def _verify(question: Question, terms: Terms, base_root: Path) -> Comment:
    result = verified(question, terms, base_root)
    text = markdown.verification_comment(result, question.commit)
    return Comment(text=text, check=check_run.of_verification(result, text))


def _repair(question: Question, terms: Terms) -> Proposal | Comment:
    request = terms.request
    result = _repaired(request, terms)
    if (rules := terms.narrowed_rules(result)) is not None:
        if not rules:
            return Comment(text=markdown.notice("rules_left_out", line=question.config.lines["rules"]))
        request = replace(request, rules=rules)
        result = _repaired(request, terms)
    if question.report.position and not request.method:
        # Where the engine finds nothing at a position it looks everywhere, and an alert asked for no such thing.
        violations = [each for each in result.findings if each.verdict is Verdict.VIOLATES]
        confirming = [each for each in violations if _passes_through(each, question.report.position[0])]
        if not confirming:
            return Comment(text=markdown.notice("alert_not_confirmed"))
        if confirming != violations:
            result = _repaired(replace(request, method=confirming[0].method), terms)
    return answer_for(result, question, terms.steering)


def _repaired(request: Request, terms: Terms) -> Result:
    while True:
        try:
            return assisted.repair(replace(request, hints=terms.hints))
        except InputError as error:
            terms.drop_hint_blamed_by(error)


def _passes_through(finding: Finding, path: str) -> bool:
    steps = finding.counterexample.path if finding.counterexample else ()
    return path in (finding.path, *(step.path for step in steps))


def _without_paths(message: str, question: Question) -> str:
    """The comment may be public, and where the server keeps its files is nobody's business."""
    for root in filter(None, (question.root, question.base_root)):
        message = message.replace(f"{root}/", "").replace(str(root), "the repository")
    return message
