"""Runs jobs in the test's own process, with an answer that the test supplies in the engine's place."""

from authfix_bot.bot.answer import Comment, Proposal
from authfix_bot.bot.authentication import GitHubApp
from authfix_bot.bot.labelled_issue import LabelledIssue
from authfix_bot.bot.triggers import job_for
from tests.github_standin.credentials import APP_ID, private_key_pem
from tests.github_standin.deliveries import label_later

SOURCE_PATH = "src/Login.java"
SOURCE = b"class Login {}\n"
PATCHED = b"class Login { void checkAudience() {} }\n"
NO_PATCH = Comment(text="Nothing to repair.")


def proposal(content=PATCHED, **changes):
    usual = {"title": "Fix the audience check", "body": "Fixes #1", "commit_message": "Fix the audience check\n"}
    return Proposal(**usual | {"files": {SOURCE_PATH: content}} | changes)


class Scenario:
    def __init__(self, github, repository, issue, scratch):
        self._github, self._repository, self._issue = github, repository, issue
        self.app = GitHubApp(APP_ID, private_key_pem(), github.api_url)
        self.scratch = scratch
        self.questions = []
        scratch.mkdir()

    def label(self, sender="maintainer"):
        delivery = label_later(self._github, self._repository, self._issue, sender=sender)
        return job_for(delivery.event, delivery.id, delivery.payload)

    def run(self, answer, job=None):
        """`answer` may be a function of the question."""

        def analyse(question):
            self.questions.append(question)
            return answer(question) if callable(answer) else answer

        return LabelledIssue(job or self.label(), self.app, self.scratch, analyse).run()
