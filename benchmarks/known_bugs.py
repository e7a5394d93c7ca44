"""Repairs each real and planted bug of the corpus from its report alone, tries the same on the sound code, and counts.

The repositories are only read: nothing in them is built or run.
"""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import click
from platformdirs import user_cache_path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.bugs import summaries
from benchmarks.bugs.cases import CORPUS, Case, load_cases
from benchmarks.bugs.from_alignment import ALIGNMENTS, aligned_ids, check_with_alignment
from benchmarks.bugs.from_report import repair_from_report
from benchmarks.bugs.planting import PlantingError
from benchmarks.trees import clone_of

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_NEW_FILE = click.Path(dir_okay=False, writable=True, path_type=Path)
_SECONDS = click.FloatRange(0, min_open=True)


def _chosen(cases: list[Case], wanted: set[str], alignments: bool) -> list[Case]:
    if alignments:
        aligned = aligned_ids()
        if not aligned or wanted - aligned:
            raise click.UsageError(f"{ALIGNMENTS} has no {min(wanted - aligned, default='*')}.yml")
        wanted = wanted or aligned
    if unknown := wanted - {case.id for case in cases}:
        raise click.UsageError(f"the corpus has no case {min(unknown)}")
    return [case for case in cases if not wanted or case.id in wanted]


def _measure_all(
    cases: list[Case], measure: Callable[[Case], summaries.Result], clones: Path, jobs: int
) -> list[summaries.Result]:
    def measure_and_tell(case: Case) -> summaries.Result:
        result = measure(case)
        click.echo(summaries.progress_line(result), err=True)
        return result

    try:
        for case in cases:  # beforehand, so that two jobs never clone the same repository
            clone_of(case.repository, clones)
        with ThreadPoolExecutor(jobs) as pool:
            return list(pool.map(measure_and_tell, cases))
    except subprocess.CalledProcessError as error:
        raise click.ClickException(f"git failed: {error.stderr.decode().strip()}") from None
    except PlantingError as error:
        raise click.ClickException(str(error)) from None


@click.command(help=__doc__)
@click.option("--corpus", type=_FOLDER, default=CORPUS, help="Holds real.json and planted.json.")
@click.option("--clones", type=Path, default=user_cache_path("authfix") / "clones", help="Holds them as OWNER+NAME.")
@click.option("--case", "wanted", multiple=True, help="Only the case with this id. Repeatable.")
@click.option("--jobs", type=click.IntRange(1), default=2, show_default=True, help="Cases at a time.")
@click.option("--time-limit", type=_SECONDS, default=60, show_default=True, help="Seconds for one tree.")
@click.option("--llm", type=click.Choice(["auto", "always", "never"]), default="never", show_default=True)
@click.option("--diffs", "show_diffs", is_flag=True, help="Print every patch, with its fingerprint.")
@click.option("--save", type=_NEW_FILE, help="Write each case's results to this file, as JSON.")
@click.option("--alignments", is_flag=True, help="Instead, check each case that has a file in benchmarks/alignments.")
def main(
    corpus: Path,
    clones: Path,
    wanted: tuple[str, ...],
    jobs: int,
    time_limit: float,
    llm: str,
    show_diffs: bool,
    save: Path | None,
    alignments: bool,
) -> None:
    if save and not save.parent.is_dir():
        raise click.UsageError(f"{save.parent}: no such folder")
    cases = _chosen(load_cases(corpus), set(wanted), alignments)
    measure, summary = (
        (check_with_alignment, summaries.reproduction_summary)
        if alignments
        else (partial(repair_from_report, llm=llm), summaries.repair_summary)
    )
    results = _measure_all(cases, partial(measure, clones=clones, time_limit=time_limit), clones, jobs)
    if show_diffs:
        click.echo(summaries.patches(results))
    click.echo(summary(results))
    if save:
        save.write_text(summaries.as_json(results), encoding="utf-8")


if __name__ == "__main__":
    main()
