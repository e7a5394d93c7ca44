"""The two things that a job does for a bug: repair the base branch, or verify the pull request's."""

from authfix_bot.bot.analysis.outcome import Comment, Mistake, Proposal
from authfix_bot.bot.analysis.task import Question, Report
from authfix_bot.bot.comments.bug_history import Memory
from authfix_bot.bot.comments.rerun_options import Steering
from authfix_bot.bot.config.repository_config import ConfigError
from authfix_bot.bot.github.bug import Branches
from authfix_bot.bot.github.check_runs import post_check_run
from authfix_bot.bot.github.checkout import Checkout
from authfix_bot.bot.github.pull_requests import Publisher, request_reviews
from authfix_bot.bot.handlers.bug_job import Case, Status
from authfix_bot.bot.handlers.job_context import Work
from authfix_bot.report.check_run import CheckRun
from authfix_bot.report.markdown import notice


def repair(case: Case, report: Report, memory: Memory, steering: Steering | None = None) -> Status:
    work = case.work
    checkout = work.check_out(work.base)
    answer = _ask(work, checkout, report, memory=memory, steering=steering or Steering())
    memory = memory.after_run(answer.run)
    if isinstance(answer, Proposal):
        return _propose(case, answer, checkout, memory)
    # Anyone can read a public repository's checks, and this one would show an alert that has no patch.
    if answer.check and (case.bug.is_issue or not work.is_public):
        _post_check(work, checkout.commit, answer.check)
    pull = work.session.do(lambda access: Branches(access, case.bug).open_pull)
    return Status(f"{answer.text}\n\n{notice('pull_stands', pull=pull.number)}" if pull else answer.text, memory)


def verify(case: Case, memory: Memory) -> Status:
    work = case.work
    pull = work.session.do(lambda access: Branches(access, case.bug).open_pull)
    if pull is None:
        return Status(notice("nothing_to_verify"), memory)
    report = case.report() or Report(origin=pull.number, words=pull.title)
    checkout = work.check_out(pull.head.ref)
    answer = _ask(work, checkout, report, memory=memory, base_root=work.check_out(pull.base.ref).root)
    assert isinstance(answer, Comment)
    if answer.check:
        _post_check(work, checkout.commit, answer.check)
    return Status(answer.text, memory)


def _ask(work: Work, checkout: Checkout, report: Report, **more: object) -> Proposal | Comment:
    usual = {"root": checkout.root, "commit": checkout.commit, "report": report, "delivery": work.job.delivery}
    answer = work.analyse(Question.model_validate(usual | {"config": work.config, "is_public": work.is_public} | more))
    if isinstance(answer, Mistake):
        raise ConfigError(answer.line, answer.problem)
    return answer


def _propose(case: Case, proposal: Proposal, checkout: Checkout, memory: Memory) -> Status:
    work, config = case.work, case.work.config
    text, pull, commit, is_new = work.session.do(
        lambda access: Publisher(access, work.job, case.bug, config).propose(proposal, checkout)
    )
    if commit is None:
        return Status(text, memory)
    if proposal.check:
        _post_check(work, commit, proposal.check)
    if is_new and config.reviewers:
        reason = work.session.try_to("ask for reviews", lambda access: request_reviews(access, pull, config.reviewers))
        text += f"\n\n{notice('reviewers_refused', line=config.lines['reviewers'], reason=reason)}" if reason else ""
    return Status(text, memory.with_(steering=proposal.steering, mended=proposal.mended, diff=proposal.diff))


def _post_check(work: Work, commit: str, check: CheckRun) -> None:
    work.session.try_to("post the check run", lambda access: post_check_run(access.repository, work.job, commit, check))
