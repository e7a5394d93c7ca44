"""Publishes a job's answer once, however often it is asked to.

The job's last write carries a hidden marker. GitHub, not our database, is the record of what was done.
"""

import itertools
import re
from functools import cached_property

from github.GitCommit import GitCommit
from github.GitRef import GitRef
from github.PullRequest import PullRequest
from github.Repository import Repository

from authfix_bot.bot.answer import Comment, Proposal
from authfix_bot.bot.checkout import Checkout
from authfix_bot.bot.commits import commit_patch, is_made_by, is_untouched
from authfix_bot.bot.job import Job

MAX_TITLE_LENGTH = 256
MAX_BODY_LENGTH = 65_536


class Publisher:
    """Reads GitHub's state once, so make a new one for each try."""

    def __init__(self, repository: Repository, job: Job) -> None:
        self._repository = repository
        self._job = job
        self._marker = f"<!-- authfix-job: {job.id} -->"
        self._first_branch = f"authfix/issue-{job.issue}"
        self.issue = repository.get_issue(job.issue)

    def published_url(self) -> str | None:
        """Where this job's answer is, if it has given one."""
        for pull in self._pulls:
            if self._marker in (pull.body or ""):
                return pull.html_url
        for comment in self.issue.get_comments():
            # Anyone can comment, and a person's copy of the marker must not silence us.
            if self._marker in comment.body and comment.user.type == "Bot":
                return comment.html_url
        return None

    def comment(self, comment: Comment) -> str:
        return self.published_url() or self._post(comment.text)

    def propose(self, proposal: Proposal, checkout: Checkout) -> str:
        if url := self.published_url():
            return url
        for pull in self._pulls:
            if pull.state == "open":
                return self._post(self._refresh(pull, proposal, checkout))
        branch = self._writable_branch()
        self._write(branch, proposal, checkout)
        return self._repository.create_pull(
            base=checkout.branch, head=branch, title=proposal.title[:MAX_TITLE_LENGTH], body=self._marked(proposal.body)
        ).html_url

    def _refresh(self, pull: PullRequest, proposal: Proposal, checkout: Checkout) -> str:
        """Brings an open pull request up to date, if it is still wholly ours. Returns what to tell the issue."""
        if pull.base.ref != checkout.branch or not is_untouched(self._tip(pull.head.ref)):
            return (
                f"#{pull.number} is still open and people have changed it, so AuthFix left it as it is. "
                "For a new pull request, close that one and add the label again."
            )
        if not is_made_by(self._write(pull.head.ref, proposal, checkout), self._job):
            return f"AuthFix ran again on {checkout.commit} and found the same patch that #{pull.number} holds."
        pull.edit(title=proposal.title[:MAX_TITLE_LENGTH], body=proposal.body[:MAX_BODY_LENGTH])
        return f"AuthFix ran again on {checkout.commit} and updated #{pull.number}."

    def _writable_branch(self) -> str:
        later_names = (f"{self._first_branch}-{number}" for number in itertools.count(2))
        names = itertools.chain([self._first_branch], later_names)
        return next(name for name in names if name not in self._branches or is_untouched(self._tip(name)))

    def _write(self, branch: str, proposal: Proposal, checkout: Checkout) -> GitCommit:
        tip = self._tip(branch) if branch in self._branches else None
        commit = commit_patch(self._repository, self._job, proposal, checkout, tip)
        if tip is None:
            self._repository.create_git_ref(f"refs/heads/{branch}", commit.sha)
        elif commit.sha != tip.sha:
            self._branches[branch].edit(commit.sha, force=False)
        return commit

    def _post(self, text: str) -> str:
        return self.issue.create_comment(self._marked(text)).html_url

    def _marked(self, text: str) -> str:
        ending = f"\n\n{self._marker}"
        return text.rstrip()[: MAX_BODY_LENGTH - len(ending)] + ending

    def _tip(self, branch: str) -> GitCommit:
        return self._repository.get_git_commit(self._branches[branch].object.sha)

    @cached_property
    def _branches(self) -> dict[str, GitRef]:
        """This issue's branches. GitHub matches by prefix, which finds issue 12 when asked for issue 1."""
        refs = self._repository.get_git_matching_refs(f"heads/{self._first_branch}")
        named = {ref.ref.removeprefix("refs/heads/"): ref for ref in refs}
        return {name: ref for name, ref in named.items() if re.fullmatch(rf"{self._first_branch}(-\d+)?", name)}

    @cached_property
    def _pulls(self) -> list[PullRequest]:
        owner = self._repository.owner.login
        # The first name is always asked for, since a closed pull request outlives its branch.
        branches = sorted({self._first_branch, *self._branches})
        return [pull for name in branches for pull in self._repository.get_pulls(state="all", head=f"{owner}:{name}")]
