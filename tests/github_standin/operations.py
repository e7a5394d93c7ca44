"""What each REST operation does. Its method, path and schemas come from GitHub's description, by id."""

import base64
from dataclasses import dataclass
from subprocess import CalledProcessError

from tests.github_standin.credentials import INSTALLATION_ID
from tests.github_standin.model import BOT, Comment, PullRequest, Refusal, Repository, invalid
from tests.github_standin.views import Views, account, timestamp

_MAX_BODY, _MAX_TITLE = 65_536, 256
_PERMISSION_OF_ROLE = {"admin": "admin", "maintain": "write", "write": "write", "triage": "read", "read": "read"}

HANDLERS = {}


@dataclass(frozen=True)
class Call:
    github: object
    repository: Repository | None
    path: dict
    query: dict
    body: dict

    @property
    def views(self):
        return Views(self.github, self.repository)

    @property
    def git(self):
        return self.repository.git

    @property
    def issue(self):
        return _found(self.repository.issues.get(int(self.path["issue_number"])))


def handles(operation_id, needs):
    """`needs` is a permission and its level, or None for an operation that takes the App's JWT."""

    def register(handler):
        HANDLERS[operation_id] = (handler, needs)
        return handler

    return register


@handles("apps/create-installation-access-token", None)
def create_token(call):
    if int(call.path["installation_id"]) != INSTALLATION_ID:
        raise Refusal(404, "Not Found")
    installation = call.github.installation
    installed = [repository.id for repository in call.github.repositories.values()]
    repository_ids = call.body.get("repository_ids", installed)
    if not set(repository_ids) <= set(installed):
        raise Refusal(422, "There is at least one repository that does not exist or is not accessible.")
    secret = installation.mint(repository_ids, call.body.get("permissions", installation.permissions))
    token = installation.tokens[secret]
    return {"token": secret, "expires_at": timestamp(token.expires_at), "permissions": token.permissions}


@handles("repos/get", ("metadata", "read"))
def get_repository(call):
    return call.views.repository()


@handles("repos/get-collaborator-permission-level", ("metadata", "read"))
def get_permission(call):
    login = call.path["username"]
    role = _found(call.repository.roles.get(login))
    return {"permission": _PERMISSION_OF_ROLE[role], "role_name": role, "user": account(login)}


@handles("issues/get", ("issues", "read"))
def get_issue(call):
    return call.views.issue(call.issue)


@handles("issues/list-comments", ("issues", "read"))
def list_comments(call):
    return [call.views.comment(call.issue, index) for index in range(len(call.issue.comments))]


@handles("issues/create-comment", ("issues", "write"))
def create_comment(call):
    _check_lengths("IssueComment", call.body)
    call.issue.comments.append(Comment(BOT, call.body["body"]))
    return call.views.comment(call.issue, len(call.issue.comments) - 1)


@handles("pulls/list", ("pull_requests", "read"))
def list_pulls(call):
    state, head = call.query.get("state", "open"), call.query.get("head", "")
    return [
        call.views.pull(pull)
        for pull in reversed(call.repository.pulls)
        # A head without its owner filters nothing.
        if state in ("all", pull.state) and (":" not in head or head == f"{call.repository.owner}:{pull.head}")
    ]


@handles("pulls/create", ("pull_requests", "write"))
def create_pull(call):
    _check_lengths("PullRequest", call.body)
    repository, head, base = call.repository, call.body["head"], call.body["base"]
    if not {head, base} <= call.git.branches().keys():
        raise invalid("PullRequest", "The head or the base does not exist.")
    if any((pull.head, pull.base, pull.state) == (head, base, "open") for pull in repository.pulls):
        raise invalid("PullRequest", f"A pull request already exists for {repository.owner}:{head}.")
    if call.git.is_ancestor(head, base):
        raise invalid("PullRequest", f"No commits between {base} and {head}")
    pull = PullRequest(repository.next_number(), call.body["title"], call.body.get("body", ""), head, base)
    repository.pulls.append(pull)
    return call.views.pull(pull)


@handles("pulls/update", ("pull_requests", "write"))
def update_pull(call):
    _check_lengths("PullRequest", call.body)
    pull = _found({pull.number: pull for pull in call.repository.pulls}.get(int(call.path["pull_number"])))
    vars(pull).update(call.body)
    return call.views.pull(pull)


@handles("git/create-blob", ("contents", "write"))
def create_blob(call):
    content = call.body["content"]
    raw = base64.b64decode(content) if call.body.get("encoding") == "base64" else content.encode()
    return call.views.git_object("blob", call.git.write_blob(raw))


@handles("git/create-tree", ("contents", "write"))
def create_tree(call):
    entries = [(entry["mode"], entry["sha"], entry["path"]) for entry in call.body["tree"]]
    if any(path.startswith(".github/workflows/") for _, _, path in entries):
        raise Refusal(403, "Resource not accessible by integration")
    return call.views.git_object("tree", call.git.write_tree(entries, call.body.get("base_tree")))


@handles("git/create-commit", ("contents", "write"))
def create_commit(call):
    author = call.body.get("author", {}).get("name", BOT)
    sha = call.git.write_commit(call.body["tree"], call.body.get("parents", []), call.body["message"], author)
    return call.views.commit(sha)


@handles("git/get-commit", ("contents", "read"))
def get_commit(call):
    try:
        return call.views.commit(call.path["commit_sha"])
    except CalledProcessError:
        raise Refusal(404, "Not Found") from None


@handles("git/list-matching-refs", ("contents", "read"))
def list_matching_refs(call):
    branches = call.git.branches().items()
    return [call.views.ref(name, sha) for name, sha in branches if f"heads/{name}".startswith(call.path["ref"])]


@handles("git/create-ref", ("contents", "write"))
def create_ref(call):
    branch = call.body["ref"].removeprefix("refs/heads/")
    if branch in call.git.branches():
        raise Refusal(422, "Reference already exists")
    return _move(call, branch)


@handles("git/update-ref", ("contents", "write"))
def update_ref(call):
    branch = call.path["ref"].removeprefix("heads/")
    if branch not in call.git.branches():
        raise Refusal(422, "Reference does not exist")
    if not call.body.get("force") and not call.git.is_ancestor(branch, call.body["sha"]):
        raise Refusal(422, "Update is not a fast forward")
    return _move(call, branch)


def _move(call, branch):
    try:
        call.git.set_branch(branch, call.body["sha"])
    except CalledProcessError:
        raise Refusal(422, "Reference update failed") from None
    return call.views.ref(branch, call.body["sha"])


def _check_lengths(resource, body):
    for name, limit in (("body", _MAX_BODY), ("title", _MAX_TITLE)):
        if len(body.get(name, "")) > limit:
            raise invalid(resource, f"{name} is too long (maximum is {limit} characters)")


def _found(thing):
    if thing is None:
        raise Refusal(404, "Not Found")
    return thing
