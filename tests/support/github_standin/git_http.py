"""Serves clones through `git http-backend`, to holders of a token for the repository."""

import subprocess

from flask import request

from tests.support.github_standin.git_store import ISOLATED
from tests.support.github_standin.model import Refusal

CLONE = "git/clone"  # the name under which a clone is listed and interrupted


def add_routes(app, github):
    @app.route("/<owner>/<name>.git/<path:rest>", methods=["GET", "POST"])
    def serve_git(owner, name, rest):
        repository = github.repositories.get(f"{owner}/{name}")
        basic = request.authorization
        try:
            token = basic.password if basic and basic.username == "x-access-token" else None
            github.installation.authorise(token, repository, "contents", "read")
            if rest == "info/refs":
                github.calls.append(CLONE)
                github.interruptions.fire("before", CLONE)
        except Refusal as refusal:
            return refusal.body["message"], refusal.status, {"WWW-Authenticate": 'Basic realm="GitHub"'}
        return _run_backend(repository, rest)


def _run_backend(repository, rest):
    body = request.get_data()
    variables = {
        "GIT_PROJECT_ROOT": str(repository.git.path),
        "GIT_HTTP_EXPORT_ALL": "1",
        "GIT_PROTOCOL": request.headers.get("Git-Protocol", ""),
        "PATH_INFO": f"/{rest}",
        "REQUEST_METHOD": request.method,
        "QUERY_STRING": request.query_string.decode(),
        "CONTENT_TYPE": request.content_type or "",
        "CONTENT_LENGTH": str(len(body)),
        "HTTP_CONTENT_ENCODING": request.headers.get("Content-Encoding", ""),
    }
    output = subprocess.run(["git", "http-backend"], input=body, env=ISOLATED | variables, capture_output=True).stdout
    head, _, content = output.partition(b"\r\n\r\n")
    headers = dict(line.split(": ", 1) for line in head.decode().splitlines())
    return content, headers.pop("Status", "200 OK"), headers
