"""The other tests mean little unless the stand-in refuses what GitHub refuses."""

import time

import jwt
import pytest
import requests

from tests.support.github_standin import contract
from tests.support.github_standin.credentials import APP_ID, INSTALLATION_ID, private_key_pem
from tests.support.github_standin.git_store import files_in


def post(github, path, credential, body):
    return requests.post(github.api_url + path, json=body, headers={"Authorization": f"Bearer {credential}"})


@pytest.mark.parametrize(
    ("issuer", "lifetime", "status"), [(APP_ID, 300, 201), ("1", 300, 401), (APP_ID, 3600, 401), (APP_ID, -30, 401)]
)
def test_the_apps_jwt_is_checked(github, issuer, lifetime, status):
    now = int(time.time())
    signed = jwt.encode({"iss": issuer, "iat": now - 60, "exp": now + lifetime}, private_key_pem(), "RS256")
    assert post(github, f"/app/installations/{INSTALLATION_ID}/access_tokens", signed, {}).status_code == status


@pytest.mark.parametrize(("scope", "level", "status"), [(0, "write", 201), (0, "read", 403), (1, "write", 404)])
def test_a_tokens_scope_and_permissions_are_checked(github, repository, issue, scope, level, status):
    token = github.installation.mint([repository.id + scope], {"issues": level})
    assert post(github, "/repos/example/service/issues/1/comments", token, {"body": "Hello"}).status_code == status


@pytest.mark.parametrize("body", [{}, {"body": 1}, {"body": "Hello", "titel": "Hello"}])
def test_a_request_that_breaks_the_description_is_recorded(github, repository, issue, body):
    token = github.installation.mint([repository.id], {"issues": "write"})
    assert post(github, "/repos/example/service/issues/1/comments", token, body).status_code == 422
    assert github.violations.pop().startswith("request to issues/create-comment")


def test_a_reply_that_breaks_the_description_is_found():
    schema = contract.operation("repos/get").reply_schema(200)
    assert schema.problems(schema.completed({"owner": {"id": "seven"}})) == [
        "$.owner.id: 'seven' is not of type 'integer'"
    ]


def test_a_copied_commit_keeps_its_files_and_leaves_the_source_untouched(github, repository):
    commit = repository.git.branches()["trunk"]
    repository.git.commit_files("trunk", {"Later.java": b""})
    absent = repository.git.text("rev-parse", "trunk:README.md")
    (repository.git.path / "objects" / absent[:2] / absent[2:]).unlink()
    before = files_in(repository.git.path)
    copy = github.create_repository("copy")
    assert copy.git.copy_tree_of("trunk", repository.git.path, commit) == 1
    assert copy.git.text("ls-tree", "-r", "--name-only", "trunk") == "src/Login.java"
    assert files_in(repository.git.path) == before
