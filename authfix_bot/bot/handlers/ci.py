"""The repository's CI failed on one of our branches."""

from authfix_bot.bot.comments.bug_history import Memory
from authfix_bot.bot.github.authentication import Access
from authfix_bot.bot.github.bug import Branches, Bug
from authfix_bot.bot.github.commits import is_made_by, is_untouched
from authfix_bot.bot.github.compile_errors import blames, compile_errors
from authfix_bot.bot.handlers import bug_actions
from authfix_bot.bot.handlers.bug_job import Case, Status
from authfix_bot.bot.handlers.job_context import Work
from authfix_bot.bot.jobs.job import Job
from authfix_bot.report.markdown import notice

FURTHER_TRIES = 2


def on_failed_build(work: Work) -> str:
    job = work.job
    bug = Bug.of_branch(job.branch)
    pull = work.session.do(lambda access: _pull_at_fault(access, bug, job)) if bug else None
    if bug is None or pull is None:
        return "dropped, since the commit is not our patch in an open pull request"
    case = Case(work, bug)
    errors = work.session.do(lambda access: compile_errors(access.repository, job.commit))
    memory = case.memory()
    if not blames(errors, memory.diff):
        return "dropped, since CI shows no compile error in the patch"
    if memory.diff in (diff for diff, _ in memory.rejected):
        return "already answered, for another of the commit's builds"
    return case.conduct(lambda memory: _try_again(case, pull, "\n".join(errors), memory))


def _pull_at_fault(access: Access, bug: Bug, job: Job) -> int | None:
    branches = Branches(access, bug)
    pull = branches.open_pull
    if pull is None or pull.head.ref != job.branch:
        return None
    tip = branches.tip(job.branch)
    # A job that was stopped may have written its next patch already.
    return pull.number if is_untouched(tip) and (tip.sha == job.commit or is_made_by(tip, job)) else None


def _try_again(case: Case, pull: int, errors: str, memory: Memory) -> Status:
    memory = memory.with_(rejected=(*memory.rejected, (memory.diff, errors)))
    if memory.further_tries >= FURTHER_TRIES:
        text = notice("out_of_tries", pull=pull, tries=FURTHER_TRIES)
    elif report := case.report():
        text, memory = bug_actions.repair(case, report, memory.with_(further_tries=memory.further_tries + 1))
    else:
        text = notice("issue_is_closed" if case.bug.is_issue else "alert_is_closed")
    return Status(f"{notice('did_not_compile', errors=errors)}\n\n{text}", memory)
