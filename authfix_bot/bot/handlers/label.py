"""A label was added to an issue."""

from authfix_bot.bot.config.repository_config import LABEL, ConfigError
from authfix_bot.bot.github.bug import Bug
from authfix_bot.bot.github.conversation import Conversation
from authfix_bot.bot.handlers import bug_actions
from authfix_bot.bot.handlers.bug_job import BugJob
from authfix_bot.bot.handlers.job_context import JobContext
from authfix_bot.bot.handlers.replies import refuse


def on_label(context: JobContext) -> str:
    job = context.job
    try:
        ours = [context.config.label]
    except ConfigError as error:
        ours = [error.label, LABEL]
    if job.label not in map(str.casefold, ours):
        return "dropped, since the label is not ours"
    if not context.sender_can_write:
        return refuse(context)
    # The first release answered in a comment of the job's own.
    if job.format == 1 and context.client.do(lambda access: Conversation(access, job.issue).reply_to(job.id)):
        return "already answered"
    bug_job = BugJob(context, Bug("issue", job.issue))
    report = bug_job.report()
    if report is None:
        return "dropped, since the issue is closed"
    return bug_job.run_once(lambda history: bug_actions.repair(bug_job, report, history.with_(further_tries=0)))
