"""The App was installed on a repository."""

from github import GithubException

from authfix_bot.bot.config.repository_config import ConfigError
from authfix_bot.bot.github.authentication import Access
from authfix_bot.bot.handlers.job_context import JobContext, read_config

_COLOUR = "b60205"
_DESCRIPTION = "AuthFix will look for a verified patch to this OpenID Connect bug"


def on_install(context: JobContext) -> str:
    refusal = context.client.try_to(f"make the label in {context.job.repository}", _make_label)
    return f"made no label in {context.job.repository}" if refusal else f"{context.job.repository} has the label"


def _make_label(access: Access) -> None:
    try:
        label = read_config(access.repository).label
    except ConfigError as error:
        label = error.label
    try:
        access.repository.create_label(label, _COLOUR, _DESCRIPTION)
    except GithubException as error:
        if "already_exists" not in str(error.data):
            raise
