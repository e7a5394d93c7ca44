"""A label was added to an issue."""

from authfix_bot.bot.config.repository_config import LABEL, ConfigError
from authfix_bot.bot.github.bug import Bug
from authfix_bot.bot.github.conversation import Conversation
from authfix_bot.bot.handlers import bug_actions
from authfix_bot.bot.handlers.bug_job import Case
from authfix_bot.bot.handlers.job_context import Work
from authfix_bot.bot.handlers.replies import refuse


def on_label(work: Work) -> str:
    job = work.job
    try:
        ours = [work.config.label]
    except ConfigError as error:
        ours = [error.label, LABEL]
    if job.label not in map(str.casefold, ours):
        return "dropped, since the label is not ours"
    if not work.sender_can_write:
        return refuse(work)
    # The first release answered in a comment of the job's own.
    if job.format == 1 and work.session.do(lambda access: Conversation(access, job.issue).reply_to(job.id)):
        return "already answered"
    case = Case(work, Bug("issue", job.issue))
    report = case.report()
    if report is None:
        return "dropped, since the issue is closed"
    return case.conduct(lambda memory: bug_actions.repair(case, report, memory.with_(further_tries=0)))
