"""Runs `authfix check`, with no report and no rule named, on the newest commit of widely used projects."""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from platformdirs import user_cache_path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.runs import run_authfix
from benchmarks.trees import clone_of, write_sources

TIME_LIMIT = 600  # seconds, for one project
VERDICTS = ("conforms", "violates", "unknown")
PROJECTS = (
    "spring-projects/spring-security",
    "spring-projects/spring-authorization-server",
    "pac4j/pac4j",
    "micronaut-projects/micronaut-security",
    "helidon-io/helidon",
    "eclipse-vertx/vertx-auth",
)


@click.command(help=__doc__)
@click.argument("repositories", nargs=-1)
@click.option("--clones", type=Path, default=user_cache_path("authfix") / "clones", help="Holds them as OWNER+NAME.")
def main(repositories: tuple[str, ...], clones: Path) -> None:
    click.echo("| Project | Files | Conforms | Violates | Unknown | Seconds |\n|---|---|---|---|---|---|")
    for repository in repositories or PROJECTS:
        with TemporaryDirectory() as tree:
            write_sources(clone_of(repository, clones), "HEAD", Path(tree))
            run = run_authfix("check", tree, time_limit=TIME_LIMIT)
        if not run.answered:
            raise click.ClickException(f"{repository}: {run.error or run.outcome}")
        counts = Counter(each["verdict"] for each in run.output["findings"])
        cells = [repository, run.output["files"], *(counts[each] for each in VERDICTS), f"{run.seconds:.0f}"]
        click.echo(f"| {' | '.join(map(str, cells))} |")
        for each in run.violations:
            click.echo(f"{each['path']}:{each['line']}: {each['rule']}: {each['message']}", err=True)


if __name__ == "__main__":
    main()
