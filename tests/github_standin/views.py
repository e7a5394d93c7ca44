"""The model as GitHub's JSON. Only fields with a meaning are here; contract.py fills in the rest."""

import zlib

from tests.github_standin.model import BOT


def timestamp(moment):
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")


def account(login):
    return {"login": login, "id": zlib.crc32(login.encode()), "type": "Bot" if login.endswith("[bot]") else "User"}


class Views:
    def __init__(self, github, repository):
        self._repository = repository
        self._api = f"{github.api_url}/repos/{repository.full_name}"
        self._web = f"{github.url}/{repository.full_name}"

    def repository(self):
        return {
            "id": self._repository.id,
            "name": self._repository.name,
            "full_name": self._repository.full_name,
            "owner": account(self._repository.owner),
            "private": True,
            "default_branch": self._repository.default_branch,
            "url": self._api,
            "html_url": self._web,
            "clone_url": f"{self._web}.git",
        }

    def issue(self, issue):
        return {
            "number": issue.number,
            "title": issue.title,
            "body": issue.body,
            "state": issue.state,
            "user": account(issue.author),
            "labels": [{"name": name} for name in issue.labels],
            "created_at": timestamp(issue.created_at),
            "updated_at": timestamp(issue.updated_at),
            "url": f"{self._api}/issues/{issue.number}",
            "html_url": f"{self._web}/issues/{issue.number}",
        }

    def comment(self, issue, index):
        comment = issue.comments[index]
        comment_id = issue.number * 10_000 + index
        return {
            "id": comment_id,
            "body": comment.body,
            "user": account(comment.author),
            "url": f"{self._api}/issues/comments/{comment_id}",
            "html_url": f"{self._web}/issues/{issue.number}#issuecomment-{comment_id}",
        }

    def pull(self, pull):
        tips = self._repository.git.branches()
        return {
            "number": pull.number,
            "title": pull.title,
            "body": pull.body,
            "state": pull.state,
            "user": account(BOT),
            "head": {"ref": pull.head, "sha": tips.get(pull.head, "0" * 40)},
            "base": {"ref": pull.base, "sha": tips[pull.base]},
            "url": f"{self._api}/pulls/{pull.number}",
            "html_url": f"{self._web}/pull/{pull.number}",
        }

    def git_object(self, kind, sha):
        return {"sha": sha, "url": f"{self._api}/git/{kind}s/{sha}"}

    def commit(self, sha):
        tree, parents, message = self._repository.git.text("log", "-1", "--format=%T%n%P%n%B", sha).split("\n", 2)
        return self.git_object("commit", sha) | {
            "tree": self.git_object("tree", tree),
            "parents": [self.git_object("commit", parent) for parent in parents.split()],
            "message": message,
        }

    def ref(self, branch, sha):
        return {
            "ref": f"refs/heads/{branch}",
            "url": f"{self._api}/git/refs/heads/{branch}",
            "object": {"type": "commit"} | self.git_object("commit", sha),
        }
