"""What a job has to publish: a pull request or a comment."""

from pydantic import BaseModel, ConfigDict

from authfix_bot.repair.result import Result
from authfix_bot.report import markdown


class Proposal(BaseModel):
    model_config = ConfigDict(frozen=True, ser_json_bytes="base64", val_json_bytes="base64")

    title: str
    body: str
    commit_message: str
    files: dict[str, bytes]


class Comment(BaseModel):
    model_config = ConfigDict(frozen=True)

    text: str


Answer = Proposal | Comment


def answer_for(result: Result, issue_number: int) -> Answer:
    if result.patch is None:
        return Comment(text=markdown.no_patch_comment(result))
    return Proposal(
        title=markdown.pull_request_title(result),
        body=markdown.pull_request_body(result, issue_number),
        commit_message=markdown.commit_message(result),
        files=result.patch.files,
    )


def failure(reason: str) -> Comment:
    return Comment(text=markdown.failure_comment(reason))
