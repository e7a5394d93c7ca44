"""Someone commented a command. One job acknowledges it at once, and another waits its turn to do the work."""

from authfix_bot.bot.comments.bug_history import BugHistory
from authfix_bot.bot.comments.commands import Command, parse_command
from authfix_bot.bot.github.bug import Bug, bug_mended_by
from authfix_bot.bot.handlers import bug_actions
from authfix_bot.bot.handlers.bug_job import BugJob, StatusComment
from authfix_bot.bot.handlers.job_context import JobContext
from authfix_bot.bot.handlers.replies import react, refuse, reply
from authfix_bot.report.markdown import notice


def acknowledge(context: JobContext) -> str:
    if not context.sender_can_write:
        react(context, "-1")
        return refuse(context)
    command = parse_command(context.job.command)
    react(context, "confused" if command.mistake else "eyes")
    return reply(context, notice("help", mistake=command.mistake)) if command.verb == "help" else "acknowledged"


def on_command(context: JobContext) -> str:
    job = context.job
    if not context.sender_can_write:
        return "not run, since it is refused"
    bug: Bug | None = Bug("issue", job.issue)
    if job.on_pull_request:
        bug = context.client.do(lambda access: bug_mended_by(access.repository.get_pull(job.issue), access))
    if bug is None:
        return reply(context, notice("not_our_pull"))
    bug_job = BugJob(context, bug)
    outcome = bug_job.run_once(lambda history: _obey(bug_job, parse_command(job.command), history))
    react(context, "rocket")  # an edited comment notifies nobody, and may be far up the page
    return outcome


def _obey(bug_job: BugJob, command: Command, history: BugHistory) -> StatusComment:
    if command.verb == "verify":
        return bug_actions.verify(bug_job, history)
    report = bug_job.report()
    if report is None:
        return StatusComment(notice("issue_is_closed" if bug_job.bug.is_issue else "alert_is_closed"), history)
    return bug_actions.repair(bug_job, report, history.with_(further_tries=0), command.options)
