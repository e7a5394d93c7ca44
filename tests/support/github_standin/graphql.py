"""The one GraphQL mutation that the App sends, since REST cannot make a pull request a draft."""

from flask import request

from tests.support.github_standin.model import Refusal
from tests.support.github_standin.views import node_id

MUTATION = "convertPullRequestToDraft"


def add_routes(app, github):
    @app.post("/api/graphql")
    def graphql():
        body = request.get_json()
        if f"{MUTATION}(input: $input)" not in body["query"]:
            raise LookupError(body["query"])
        github.calls.append(MUTATION)
        try:
            _convert_to_draft(github, body["variables"]["input"]["pullRequestId"])
        except Refusal as refusal:  # GraphQL refuses with status 200
            return {"data": {MUTATION: None}, "errors": [{"path": [MUTATION], "message": str(refusal)}]}
        return {"data": {MUTATION: {"clientMutationId": None, "pullRequest": {"isDraft": True}}}}


def _convert_to_draft(github, pull_id):
    pulls = {node_id(each, pull): (each, pull) for each in github.repositories.values() for pull in each.pulls}
    repository, pull = pulls[pull_id]
    github.installation.authorise(request.headers["Authorization"].split()[-1], repository, "pull_requests", "write")
    github.interruptions.fire("before", MUTATION)
    if not repository.has_drafts:
        raise Refusal(422, "Draft pull requests are not supported in this repository.")
    pull.draft = True
