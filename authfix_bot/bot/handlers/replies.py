"""Answers that are no news about a bug, and so leave its status comment alone."""

from authfix_bot.bot.github.conversation import Conversation
from authfix_bot.bot.handlers.job_context import Work
from authfix_bot.report.markdown import notice


def reply(work: Work, text: str) -> str:
    url = work.session.do(lambda access: Conversation(access, work.job.issue).reply_once(work.job.id, text))
    return f"answered at {url}"


def react(work: Work, reaction: str) -> None:
    work.session.try_to("react", lambda access: Conversation(access, work.job.issue).react(work.job.comment, reaction))


def refuse(work: Work) -> str:
    """Any stranger can comment, or label through an issue template, so only triagers are told why nothing happens."""
    if work.sender_is_triager:
        reply(work, notice("needs_write_access"))
    return f"refused, since {work.job.sender} has no write access"
