"""A signed webhook, the real server, the real engine, and what appears on GitHub."""

import threading
import tomllib

from tests.bot.scenario import status_of
from tests.support.github_standin.app_process import PROJECT, AppProcess
from tests.support.github_standin.deliveries import label_later, opening
from tests.support.github_standin.git_store import files_in

FIXTURE = PROJECT / "fixtures" / "nimbus-aud-only-logged"
TITLE, BODY = tomllib.loads((FIXTURE / "fixture.toml").read_text())["report"].split("\n\n", 1)


def reported(github, twin, **issue_details):
    repository = github.create_repository(twin, files_in(FIXTURE / twin))
    return repository, repository.open_issue(TITLE, BODY, **issue_details)


def test_a_bug_gets_one_pull_request_and_sound_code_one_comment(github, tmp_path):
    buggy, bug = reported(github, "buggy", author="maintainer", labels=["oidc-bug"])
    sound, false_alarm = reported(github, "sound")
    opened, labelled = opening(github, buggy, bug)
    mistaken = label_later(github, sound, false_alarm)
    with AppProcess(github, tmp_path) as app:
        for delivery in (opened, labelled, opened, mistaken, mistaken):
            assert app.deliver(delivery).status_code == 202
        app.wait_for_job(opened)
        app.wait_for_job(mistaken)
    assert app.log.count("working on") == 2
    assert "ERROR" not in app.log
    assert f"delivery {opened.id}: Reading the Java files" in app.log  # from the child process

    (pull,) = buggy.pulls
    assert f"opened #{pull.number}" in status_of(bug)
    assert f"#{bug.number}" in pull.body
    assert buggy.git.text("diff", "--name-only", pull.base, pull.head).endswith("/SignInService.java")
    added = [line for line in buggy.diff(pull).splitlines() if line.startswith("+ ")]
    assert any("throw" in line for line in added)
    assert all(line in pull.body for line in added)

    (comment,) = false_alarm.comments
    assert "SignInService" in comment.body
    assert (sound.pulls, list(sound.git.branches())) == ([], ["trunk"])


def test_a_server_killed_while_publishing_finishes_after_a_restart(github, tmp_path):
    repository, issue = reported(github, "buggy")
    delivery = label_later(github, repository, issue)
    app, killed = AppProcess(github, tmp_path), threading.Event()
    github.interruptions.once("after", "git/create-ref", lambda: (app.kill(), killed.set()))
    with app:
        app.deliver(delivery)
        assert killed.wait(180), app.log
    assert repository.pulls == []

    with AppProcess(github, tmp_path) as restarted:
        restarted.wait_for_job(delivery)
    (pull,) = repository.pulls
    assert repository.git.text("rev-list", "--count", f"{pull.base}..{pull.head}") == "1"
    assert f"opened #{pull.number}" in status_of(issue)
