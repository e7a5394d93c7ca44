"""Publishes a verdict as a check run."""

from dataclasses import asdict

from github.Repository import Repository

from authfix_bot.bot.jobs.job import Job
from authfix_bot.report.check_run import CheckRun

CHECK_NAME = "AuthFix"


def post_check_run(repository: Repository, job: Job, commit: str, check: CheckRun) -> None:
    posted = repository.get_commit(commit).get_check_runs(check_name=CHECK_NAME, filter="all")
    if any(each.external_id == job.id for each in posted):
        return
    repository.create_check_run(
        CHECK_NAME,
        commit,
        external_id=job.id,
        status="completed",
        conclusion=check.conclusion,
        output={"title": check.title, "summary": check.summary, "annotations": list(map(asdict, check.annotations))},
    )
