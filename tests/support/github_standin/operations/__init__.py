"""What each REST operation does. Its method, path and schemas come from GitHub's description, by id."""

from tests.support.github_standin.operations import apps, checks, git_data, issues, pulls, repos  # noqa: F401
