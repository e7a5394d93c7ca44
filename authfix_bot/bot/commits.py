"""Makes commits through the Git data API, which signs them, and knows its own commits again."""

import base64

from github import InputGitTreeElement
from github.GitCommit import GitCommit
from github.Repository import Repository

from authfix_bot.bot.answer import Proposal
from authfix_bot.bot.checkout import Checkout
from authfix_bot.bot.job import Job


def commit_patch(
    repository: Repository, job: Job, proposal: Proposal, checkout: Checkout, tip: GitCommit | None
) -> GitCommit:
    """A commit of the checkout's files with the patch. It descends from `tip`, so no branch is ever forced."""
    base = repository.get_git_commit(checkout.commit)
    elements = []
    for path, content in proposal.files.items():
        blob = repository.create_git_blob(base64.b64encode(content).decode(), "base64")
        elements.append(InputGitTreeElement(path, checkout.modes.get(path, "100644"), "blob", sha=blob.sha))
    tree = repository.create_git_tree(elements, base.tree)

    if tip is None or tip.sha == base.sha:
        parents = [base]
    elif base.sha not in (parent.sha for parent in tip.parents):
        parents = [tip, base]
    elif tip.tree.sha != tree.sha:
        parents = [tip]
    else:
        return tip
    message = f"{proposal.commit_message.rstrip()}\n\n{_job_trailer(job)}\n{_tree_trailer(tree.sha)}\n"
    # Naming an author or a committer would leave the commit unsigned.
    return repository.create_git_commit(message, tree, parents)


def is_untouched(commit: GitCommit) -> bool:
    """True of our own commits only: amending or rebasing one keeps its author and message, but not its tree."""
    return _tree_trailer(commit.tree.sha) in commit.message.splitlines()


def is_made_by(commit: GitCommit, job: Job) -> bool:
    return _job_trailer(job) in commit.message.splitlines()


def _job_trailer(job: Job) -> str:
    return f"AuthFix-Job: {job.id}"


def _tree_trailer(tree_sha: str) -> str:
    return f"AuthFix-Tree: {tree_sha}"
