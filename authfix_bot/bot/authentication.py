"""Acts as the GitHub App, on one repository at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from github import Auth, Github, GithubIntegration
from github.Repository import Repository

from authfix_bot.bot.job import Job

PERMISSIONS = {"contents": "write", "issues": "write", "metadata": "read", "pull_requests": "write"}


@dataclass(frozen=True)
class Access:
    repository: Repository
    token: str = field(repr=False)


@dataclass(frozen=True)
class GitHubApp:
    app_id: str
    private_key: str = field(repr=False)
    api_url: str

    @contextmanager
    def access(self, job: Job) -> Iterator[Access]:
        """A fresh token that opens the job's repository and no other. It lasts an hour."""
        token = self._mint(job)
        # PyGithub's own retries repeat a POST that may have worked. See retries.py for ours.
        with Github(
            auth=Auth.Token(token),
            base_url=self.api_url,
            retry=None,
            seconds_between_requests=None,
            seconds_between_writes=None,
        ) as client:
            yield Access(client.get_repo(job.repository), token)

    def _mint(self, job: Job) -> str:
        with GithubIntegration(auth=Auth.AppAuth(self.app_id, self.private_key), base_url=self.api_url) as app:
            # PyGithub's token methods cannot name a repository.
            _, reply = app.requester.requestJsonAndCheck(
                "POST",
                f"/app/installations/{job.installation_id}/access_tokens",
                input={"repository_ids": [job.repository_id], "permissions": PERMISSIONS},
            )
        return str(reply["token"])
