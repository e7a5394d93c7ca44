"""Checks and repairs each bug of a manifest at its buggy and its fixed commit, and prints a table by category.

The repositories are only read: nothing in them is built or run.
"""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import click
from platformdirs import user_cache_path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.trees import clone_of, write_sources

TIME_LIMIT = 600  # seconds, for one command


class Measured(NamedTuple):
    case: dict[str, str]
    verdicts: list[str]  # of `check --method`, at the buggy commit and at the fix
    outcomes: list[str]  # of `repair` with the report alone, likewise
    diffs: list[str]

    @property
    def detected(self) -> bool:
        return self.verdicts[0] == "violates" and self.verdicts[1] in ("conforms", "unknown")


def authfix(*arguments: str) -> dict[str, Any]:
    command = [sys.executable, "-m", "authfix_bot", *arguments, "--format", "json"]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=TIME_LIMIT, check=False)
    except subprocess.TimeoutExpired:
        return {"verdict": "timeout", "outcome": "timeout"}
    failure = "bad input" if done.returncode == 2 else "crash"
    return json.loads(done.stdout) if done.returncode in (0, 1, 3) else {"verdict": failure, "outcome": failure}


def measure(case: dict[str, str], git_dir: Path) -> Measured:
    found = Measured(case, [], [], [])
    for commit in (case["buggy"], case["fix"]):
        with TemporaryDirectory() as tree:
            write_sources(git_dir, commit, Path(tree))
            checked = authfix("check", tree, "--rule", case["category"], "--method", case["method"])
            repaired = authfix("repair", tree, "--issue", case["report"], "--llm", "never", "--no-compile")
        found.verdicts.append(checked["verdict"])
        found.outcomes.append(repaired["outcome"])
        found.diffs.append(repaired.get("diff", ""))
    click.echo(f"{case['id']}: check {' / '.join(found.verdicts)}; repair {' / '.join(found.outcomes)}", err=True)
    return found


def table(results: list[Measured]) -> str:
    categories = sorted({each.case["category"] for each in results})
    groups = {name: [each for each in results if each.case["category"] == name] for name in categories}
    rows = ["| Category | Bugs | Detected | Patched | Patched at the fix |", "|---|---|---|---|---|"]
    for name, group in {**groups, "all": results}.items():
        patched = [sum(bool(each.diffs[at]) for each in group) for at in (0, 1)]
        rows.append(f"| {name} | {len(group)} | {sum(each.detected for each in group)} | {patched[0]} | {patched[1]} |")
    return "\n".join(rows)


@click.command(help=__doc__)
@click.option("--manifest", type=click.File(encoding="utf-8"), default=Path(__file__).with_suffix(".json"))
@click.option("--clones", type=Path, default=user_cache_path("authfix") / "clones", help="Holds them as OWNER+NAME.")
@click.option("--case", "wanted", multiple=True, help="Only the case with this id. Repeatable.")
@click.option("--diffs", "show_diffs", is_flag=True, help="Print every patch, to read against the maintainers' own.")
def main(manifest: Any, clones: Path, wanted: tuple[str, ...], show_diffs: bool) -> None:
    cases = [case for case in json.load(manifest)["cases"] if not wanted or case["id"] in wanted]
    if unknown := set(wanted) - {case["id"] for case in cases}:
        raise click.UsageError(f"the manifest has no case {min(unknown)}")
    try:
        git_dirs = [clone_of(case["repo"], clones) for case in cases]
        with ThreadPoolExecutor(2) as pool:
            results = list(pool.map(measure, cases, git_dirs))
    except subprocess.CalledProcessError as error:
        raise click.ClickException(f"git failed: {error.stderr.decode().strip()}") from None
    for each in results if show_diffs else ():
        for commit, diff in zip(("buggy", "fix"), each.diffs, strict=True):
            click.echo(f"=== {each.case['id']}, {commit}\n{diff}" if diff else "", nl=False)
    click.echo(table(results))


if __name__ == "__main__":
    main()
