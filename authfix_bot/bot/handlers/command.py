"""Someone commented a command. One job acknowledges it at once, and another waits its turn to do the work."""

from authfix_bot.bot.comments.bug_history import Memory
from authfix_bot.bot.comments.commands import Command, parse_command
from authfix_bot.bot.github.bug import Bug, bug_mended_by
from authfix_bot.bot.handlers import bug_actions
from authfix_bot.bot.handlers.bug_job import Case, Status
from authfix_bot.bot.handlers.job_context import Work
from authfix_bot.bot.handlers.replies import react, refuse, reply
from authfix_bot.report.markdown import notice


def acknowledge(work: Work) -> str:
    if not work.sender_can_write:
        react(work, "-1")
        return refuse(work)
    command = parse_command(work.job.command)
    react(work, "confused" if command.mistake else "eyes")
    return reply(work, notice("help", mistake=command.mistake)) if command.verb == "help" else "acknowledged"


def on_command(work: Work) -> str:
    job = work.job
    if not work.sender_can_write:
        return "not run, since it is refused"
    bug: Bug | None = Bug("issue", job.issue)
    if job.on_pull_request:
        bug = work.session.do(lambda access: bug_mended_by(access.repository.get_pull(job.issue), access))
    if bug is None:
        return reply(work, notice("not_our_pull"))
    case = Case(work, bug)
    outcome = case.conduct(lambda memory: _obey(case, parse_command(job.command), memory))
    react(work, "rocket")  # an edited comment notifies nobody, and may be far up the page
    return outcome


def _obey(case: Case, command: Command, memory: Memory) -> Status:
    if command.verb == "verify":
        return bug_actions.verify(case, memory)
    report = case.report()
    if report is None:
        return Status(notice("issue_is_closed" if case.bug.is_issue else "alert_is_closed"), memory)
    return bug_actions.repair(case, report, memory.with_(further_tries=0), command.steering)
