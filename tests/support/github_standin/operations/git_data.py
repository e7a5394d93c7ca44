"""Blobs, trees, commits and refs."""

import base64
from subprocess import CalledProcessError

from tests.support.github_standin.model import BOT, Refusal
from tests.support.github_standin.operations.calls import found, handles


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
    if not call.body.keys() & {"author", "committer", "signature"}:
        call.repository.signed.add(sha)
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


@handles("git/get-ref", ("contents", "read"))
def get_ref(call):
    branch = call.path["ref"].removeprefix("heads/")
    return call.views.ref(branch, found(call.git.branches().get(branch)))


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
