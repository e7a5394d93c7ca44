"""Checks and repairs each bug of a manifest at its buggy and its fixed commit, and prints a table by category.

The repositories are only read: nothing in them is built or run.
"""

import hashlib
import json
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import click
from platformdirs import user_cache_path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.trees import clone_of, write_sources

TIME_LIMIT = 600  # seconds, for one command
VERDICTS = ("conforms", "violates", "unknown")
LABELS = json.loads(Path(__file__).with_name("patch_labels.json").read_text(encoding="utf-8"))["cases"]
KINDS = ("equivalent", "different", "wrong", "unread")


class Measured(NamedTuple):
    case: dict[str, str]
    verdicts: list[str]  # of `check --method`, at the buggy commit and at the fix
    broken: list[set[str]]  # the rules that it finds violated, likewise
    outcomes: list[str]  # of `repair` with the report alone, likewise
    diffs: list[str]
    seconds: list[float]  # that `repair` takes, as a whole process

    @property
    def detected(self) -> bool:
        return self.verdicts[1] in VERDICTS and bool(self.broken[0] - self.broken[1])

    @property
    def label(self) -> str:
        """A label holds only for the very patch that was read."""
        labelled = LABELS.get(self.case["id"], {})
        return labelled["label"] if labelled.get("patch") == fingerprint(self.diffs[0]) else "unread"


def fingerprint(diff: str) -> str:
    return hashlib.sha256(diff.encode()).hexdigest()[:12]


def authfix(*arguments: str) -> dict[str, Any]:
    command = [sys.executable, "-m", "authfix_bot", *arguments, "--format", "json"]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=TIME_LIMIT, check=False)
    except subprocess.TimeoutExpired:
        return {"verdict": "timeout", "outcome": "timeout"}
    failure = "bad input" if done.returncode == 2 else "crash"
    return json.loads(done.stdout) if done.returncode in (0, 1, 3) else {"verdict": failure, "outcome": failure}


def measure(case: dict[str, str], git_dir: Path, llm: str) -> Measured:
    found = Measured(case, [], [], [], [], [])
    for commit in (case["buggy"], case["fix"]):
        with TemporaryDirectory() as tree:
            write_sources(git_dir, commit, Path(tree))
            checked = authfix("check", tree, "--rule", case["category"], "--method", case["method"])
            if checked["verdict"] == "bad input" and commit == case["fix"]:  # the fix removed the method
                checked = authfix("check", tree, "--rule", case["category"])
            started = time.perf_counter()
            repaired = authfix("repair", tree, "--issue", case["report"], "--llm", llm, "--no-compile")
            found.seconds.append(time.perf_counter() - started)
        found.broken.append({each["rule"] for each in checked.get("findings", ()) if each["verdict"] == "violates"})
        found.verdicts.append(checked["verdict"])
        found.outcomes.append(repaired["outcome"])
        found.diffs.append(repaired.get("diff", ""))
    said = f"check {' / '.join(found.verdicts)}; repair {' / '.join(found.outcomes)} in {found.seconds[0]:.1f} s"
    click.echo(f"{case['id']}: {'detected' if found.detected else 'missed'}; {said}", err=True)
    return found


def table(results: list[Measured]) -> str:
    categories = sorted({each.case["category"] for each in results})
    groups = {name: [each for each in results if each.case["category"] == name] for name in categories}
    heads = ["Category", "Bugs", "Detected", "Patched", *map(str.title, KINDS), "Patched at the fix"]
    rows = [heads, ["---"] * len(heads)]
    for name, group in {**groups, "all": results}.items():
        labels = [each.label for each in group if each.diffs[0]]
        counts = [len(group), sum(each.detected for each in group), len(labels), *map(labels.count, KINDS)]
        rows.append([name, *map(str, counts), str(sum(bool(each.diffs[1]) for each in group))])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


@click.command(help=__doc__)
@click.option("--manifest", type=click.File(encoding="utf-8"), default=Path(__file__).with_suffix(".json"))
@click.option("--clones", type=Path, default=user_cache_path("authfix") / "clones", help="Holds them as OWNER+NAME.")
@click.option("--case", "wanted", multiple=True, help="Only the case with this id. Repeatable.")
@click.option("--diffs", "show_diffs", is_flag=True, help="Print every patch, to read against the maintainers' own.")
@click.option("--llm", type=click.Choice(["auto", "always", "never"]), default="never", show_default=True)
@click.option("--jobs", type=click.IntRange(1), default=2, show_default=True, help="Cases at a time.")
def main(manifest: Any, clones: Path, wanted: tuple[str, ...], show_diffs: bool, llm: str, jobs: int) -> None:
    cases = [case for case in json.load(manifest)["cases"] if not wanted or case["id"] in wanted]
    if unknown := set(wanted) - {case["id"] for case in cases}:
        raise click.UsageError(f"the manifest has no case {min(unknown)}")
    try:
        git_dirs = [clone_of(case["repo"], clones) for case in cases]
        with ThreadPoolExecutor(jobs) as pool:
            results = list(pool.map(measure, cases, git_dirs, [llm] * len(cases)))
    except subprocess.CalledProcessError as error:
        raise click.ClickException(f"git failed: {error.stderr.decode().strip()}") from None
    for each in results if show_diffs else ():
        for commit, diff in zip(("buggy", "fix"), each.diffs, strict=True):
            click.echo(f"=== {each.case['id']}, {commit}, {fingerprint(diff)}\n{diff}" if diff else "", nl=False)
    seconds = [each.seconds[0] for each in results]
    click.echo(f"repair at the buggy commit: median {statistics.median(seconds):.1f} s, slowest {max(seconds):.1f} s\n")
    click.echo(table(results))


if __name__ == "__main__":
    main()
