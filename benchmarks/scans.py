"""Runs `authfix check`, with no report and no rule named, on the newest commit of widely used projects."""

import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from platformdirs import user_cache_path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.real_bugs import VERDICTS, authfix
from benchmarks.trees import clone_of, write_sources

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
            started = time.perf_counter()
            result = authfix("check", tree)
            seconds = time.perf_counter() - started
        if result["verdict"] not in VERDICTS:
            raise click.ClickException(f"{repository}: {result['verdict']}")
        counts = Counter(each["verdict"] for each in result["findings"])
        cells = [repository, result["files"], *(counts[each] for each in VERDICTS), f"{seconds:.0f}"]
        click.echo(f"| {' | '.join(map(str, cells))} |")
        for each in (each for each in result["findings"] if each["verdict"] == "violates"):
            click.echo(f"{each['path']}:{each['line']}: {each['rule']}: {each['message']}", err=True)


if __name__ == "__main__":
    main()
