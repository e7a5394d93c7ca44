"""Times one report from a signed webhook to the pull request or comment, on a real repository.

    python benchmarks/webhook_to_pull_request.py GIT_DIR COMMIT "Expired tokens are accepted"

The repository is only read. The stand-in GitHub serves its files at that commit to a real `authfix serve`.
"""

import sys
import time
from pathlib import Path
from subprocess import CalledProcessError
from tempfile import TemporaryDirectory

import click

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.support.github_standin.app_process import AppProcess
from tests.support.github_standin.deliveries import label_later
from tests.support.github_standin.server import GitHub


@click.command(help=__doc__)
@click.argument("git_dir", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("commit")
@click.argument("report")
@click.option("--title", default="Bug report", show_default=True, help="The issue's title. REPORT is its body.")
@click.option("--log", "show_log", is_flag=True, help="Print the server's log even when nothing failed.")
def main(git_dir: Path, commit: str, report: str, title: str, show_log: bool) -> None:
    source = git_dir / ".git" if (git_dir / ".git").exists() else git_dir
    with TemporaryDirectory() as folder, GitHub(folder) as github:
        repository = github.create_repository()
        try:
            left_out = repository.git.copy_tree_of(repository.default_branch, source, commit)
        except CalledProcessError as error:
            raise click.UsageError(f"Cannot read {commit} in {git_dir}: {error.stderr.decode().strip()}") from None
        if left_out:
            click.echo(f"Left out {left_out} files whose content {git_dir} lacks.", err=True)
        issue = repository.open_issue(title, report)
        delivery = label_later(github, repository, issue)

        with AppProcess(github, folder) as app:
            start = time.perf_counter()
            app.deliver(delivery).raise_for_status()
            acknowledged = time.perf_counter() - start
            app.wait_for_job(delivery, timeout=30 * 60)
            finished = time.perf_counter() - start
        if show_log or " ERROR " in app.log:
            click.echo(app.log, err=True)

        for pull in repository.pulls:
            click.echo(f"=== Pull request: {pull.title}\n\n{pull.body}\n\n=== Diff\n\n{repository.diff(pull)}\n")
        for comment in issue.comments:
            click.echo(f"=== Comment\n\n{comment.body}\n")
        click.echo(
            f"=== Pull requests: {len(repository.pulls)}. Comments: {len(issue.comments)}. "
            f"Acknowledged in {acknowledged * 1000:.0f} ms, finished in {finished:.1f} s."
        )
        if github.violations:
            raise click.ClickException("GitHub's API description was broken:\n" + "\n".join(github.violations))


if __name__ == "__main__":
    main()
