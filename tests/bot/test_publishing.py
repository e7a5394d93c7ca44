"""One answer a job, one open pull request an issue, and nobody's commits lost."""

import pytest

from authfix_bot.bot.answer import Proposal, answer_for
from tests.bot.scenario import NO_PATCH, PATCHED, SOURCE_PATH, proposal
from tests.github_standin.model import BOT, Comment, Refusal
from tests.report.samples import NEEDS_INPUT, REPAIRED

BRANCH = "authfix/issue-1"
WRITES = ["git/create-commit", "git/create-ref", "pulls/create"]


def test_a_patch_becomes_one_commit_and_a_pull_request(scenario, repository, issue):
    scenario.run(proposal())
    (pull,) = repository.pulls
    assert (pull.title, pull.head, pull.base) == ("Fix the audience check", BRANCH, "trunk")
    assert pull.body.startswith("Fixes #1")
    assert repository.git.text("log", "--format=%an: %s", f"trunk..{BRANCH}") == f"{BOT}: Fix the audience check"
    assert repository.git.text("diff", "--name-only", "trunk", BRANCH) == SOURCE_PATH
    assert issue.comments == []


def test_a_result_is_a_pull_request_only_when_it_has_a_patch(scenario, repository, issue):
    scenario.run(answer_for(NEEDS_INPUT, issue.number))
    assert (len(issue.comments), repository.pulls) == (1, [])
    scenario.run(answer_for(REPAIRED, issue.number))
    assert f"#{issue.number}" in repository.pulls[0].body
    assert {path: repository.git.read(BRANCH, path) for path in REPAIRED.patch.files} == REPAIRED.patch.files


def test_modes_and_bytes_are_kept(scenario, repository):
    latin = b"// caf\xe9\r\nclass Login {}\r\n"
    repository.git.commit_files("trunk", {SOURCE_PATH: b"old"}, modes={SOURCE_PATH: "100755"})
    scenario.run(Proposal.model_validate_json(proposal(latin).model_dump_json()))  # as the child process sends it
    assert repository.git.read(BRANCH, SOURCE_PATH) == latin
    assert repository.git.text("ls-tree", BRANCH, SOURCE_PATH).startswith("100755")


def test_a_push_during_the_analysis_is_not_undone(scenario, repository):
    scenario.run(lambda _: repository.git.commit_files("trunk", {"README.md": b"Newer\n"}) and proposal())
    assert "README.md" not in repository.diff(repository.pulls[0])


def test_overlong_text_is_cut_and_still_known_again(scenario, repository):
    job = scenario.label()
    scenario.run(proposal(title="t" * 300, body="b" * 70_000), job)
    assert scenario.run(proposal(), job).startswith("already answered")
    assert len(repository.pulls) == 1


def test_no_patch_is_one_comment_however_often_the_job_runs(scenario, repository, issue):
    issue.comments += [Comment("reporter", "Me too")] * 35  # ours will be on the second page
    job = scenario.label()
    scenario.run(NO_PATCH, job)
    scenario.run(NO_PATCH, job)
    assert [comment.author for comment in issue.comments[35:]] == [BOT]
    assert (repository.pulls, list(repository.git.branches())) == ([], ["trunk"])
    assert len(scenario.questions) == 1


def test_a_persons_copy_of_the_marker_does_not_count(scenario, issue):
    job = scenario.label()
    issue.comments.append(Comment("reporter", f"<!-- authfix-job: {job.id} -->"))
    scenario.run(NO_PATCH, job)
    assert [comment.author for comment in issue.comments] == ["reporter", BOT]


@pytest.mark.parametrize("write", WRITES)
def test_a_5xx_after_the_write_gives_one_pull_request(scenario, github, repository, issue, write):
    github.interruptions.once("after", write, Refusal(502, "Bad Gateway"))
    scenario.run(proposal())
    assert (len(repository.pulls), issue.comments) == (1, [])
    assert repository.git.text("rev-list", "--count", f"trunk..{BRANCH}") == "1"
    assert len(scenario.questions) == 1


def test_a_5xx_after_the_write_gives_one_comment(scenario, github, issue):
    github.interruptions.once("after", "issues/create-comment", Refusal(500, "Server Error"))
    scenario.run(NO_PATCH)
    assert len(issue.comments) == 1


def test_labelling_again_says_that_the_patch_stands(scenario, repository, issue):
    scenario.run(proposal())
    tips = repository.git.branches()
    scenario.run(proposal())
    assert (len(repository.pulls), repository.git.branches()) == (1, tips)
    assert "the same patch that #2 holds" in issue.comments[0].body


def test_labelling_again_updates_a_pull_request_that_is_still_ours(scenario, github, repository, issue):
    scenario.run(proposal())
    first = repository.git.branches()[BRANCH]
    repository.git.commit_files("trunk", {"README.md": b"Newer\n"})
    github.interruptions.once("after", "git/update-ref", Refusal(502, "Bad Gateway"))
    scenario.run(proposal(b"class Better {}\n", body="A better patch"))
    (pull,), (comment,) = repository.pulls, issue.comments
    assert pull.body == "A better patch"
    assert "updated #2" in comment.body
    assert "+class Better {}" in repository.diff(pull)
    assert "README.md" not in repository.diff(pull)
    assert repository.git.is_ancestor(first, BRANCH)


def add_commit(git):
    git.commit_files(BRANCH, {"src/LoginTest.java": b"class LoginTest {}\n"})


def amend_commit(git):
    tree = git.write_tree([("100644", git.write_blob(b"class Amended {}\n"), SOURCE_PATH)], BRANCH)
    git.set_branch(BRANCH, git.write_commit(tree, ["trunk"], git.text("log", "-1", "--format=%B", BRANCH), BOT))


@pytest.mark.parametrize("change", [add_commit, amend_commit])
def test_a_branch_that_people_changed_is_left_alone(scenario, repository, issue, change):
    scenario.run(proposal())
    change(repository.git)
    tips = repository.git.branches()
    scenario.run(proposal(b"class Better {}\n"))
    assert (len(repository.pulls), repository.git.branches()) == (1, tips)
    assert "left it as it is" in issue.comments[0].body


def test_a_commit_pushed_just_before_our_write_is_kept(scenario, github, repository, issue):
    scenario.run(proposal())
    github.interruptions.once("before", "git/update-ref", lambda: add_commit(repository.git))
    scenario.run(proposal(b"class Better {}\n"))
    assert repository.git.text("log", "-1", "--format=%an", BRANCH) == "maintainer"
    assert "left it as it is" in issue.comments[0].body


def test_after_closing_a_new_labelling_opens_one_beside_peoples_work(scenario, repository):
    scenario.run(proposal())
    add_commit(repository.git)
    theirs = repository.git.branches()[BRANCH]
    repository.pulls[0].state = "closed"
    scenario.run(proposal())
    scenario.run(proposal())
    assert [(pull.head, pull.state) for pull in repository.pulls] == [(BRANCH, "closed"), (f"{BRANCH}-2", "open")]
    assert repository.git.branches()[BRANCH] == theirs
    assert repository.git.read(f"{BRANCH}-2", SOURCE_PATH) == PATCHED


def test_a_resumed_job_does_not_open_again_what_was_closed(scenario, repository):
    job = scenario.label()
    scenario.run(proposal(), job)
    repository.pulls[0].state = "closed"
    repository.git.text("branch", "-D", BRANCH)
    scenario.run(proposal(), job)
    assert len(repository.pulls) == 1


def test_the_pull_request_of_a_longer_issue_number_is_not_ours(scenario, repository):
    scenario.run(proposal())
    repository.git.text("branch", "-m", BRANCH, f"{BRANCH}2")
    repository.pulls[0].head = f"{BRANCH}2"
    scenario.run(proposal())
    assert [pull.head for pull in repository.pulls] == [f"{BRANCH}2", BRANCH]
