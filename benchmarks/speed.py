"""Times whole `authfix check` processes: beside Semgrep, on a large tree, and as the input grows tenfold."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any, NamedTuple

import click
from platformdirs import user_cache_path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.trees import clone_of, write_sources

LARGE_PROJECTS = ("apache/james-project",)
_RULE_FOLDERS = ("java/java-jwt", "java/jjwt")
_FILES_TO_A_VALIDATOR = 100

_VALIDATOR = """package shop.part{number};
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.util.Date;
public class Login{number} {{
    private JWSVerifier verifier;
    private String issuer, clientId;
    public String signIn(String idToken, Settings settings, Page page) throws Exception {{
        SignedJWT jwt = SignedJWT.parse(idToken);
        if (!jwt.verify(verifier)) throw new SecurityException("signature");
        JWTClaimsSet claims = jwt.getJWTClaimsSet();
        if (!issuer.equals(claims.getIssuer())) throw new SecurityException("issuer");
{branches}
        if (claims.getExpirationTime().before(new Date())) throw new SecurityException("expired");
        return claims.getSubject();
    }}
}}
"""
_BRANCH = '        if (settings.isFeature{number}()) page.setBanner{number}("on"); else page.setBanner{number}("off");'
_METHOD = """    /** The price of this many, less the discount for large orders. */
    public long total{number}(int count, long price) {{
        return count > {number} ? count * price * 9 / 10 : count * price;
    }}
"""


class Figure(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def _once(command: Sequence[str | Path]) -> tuple[Figure, Any]:
    with TemporaryFile() as output, TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode not in (0, 1, 3):
            raise click.ClickException(f"{command[0]} failed: {errors.read().decode()[-500:]}")
        megabytes = usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))
        return Figure(seconds, usage.ru_utime + usage.ru_stime, megabytes), json.load(output)


def _row(name: str, command: Sequence[str | Path], runs: int) -> None:
    figures, results = zip(*(_once(command) for _ in range(runs)), strict=True)
    seconds, cpu_seconds, megabytes = map(statistics.median, zip(*figures, strict=True))
    result = results[0]
    files, outcome = (
        (result["files"], result["verdict"])
        if "verdict" in result
        else (len(result["paths"]["scanned"]), f"{len(result['results'])} findings")
    )
    click.echo(f"| {name} | {files} | {outcome} | {seconds:.1f} | {cpu_seconds:.1f} | {megabytes:.0f} |")


def _check(tree: Path) -> list[str | Path]:
    return [sys.executable, "-m", "authfix_bot", "check", tree, "--format", "json"]


def _semgrep(program: Path, rules: Path, tree: Path) -> list[str | Path]:
    configs = [f"--config={rules / folder}" for folder in _RULE_FOLDERS]
    return [program, "scan", "--metrics=off", "--disable-version-check", "--json", *configs, tree]


def generate(tree: Path, files: int, branches: int = 0) -> Path:
    """One file in a hundred is a validator that forgets the audience. The others are 5 kB of unrelated code."""
    unrelated = "".join(_METHOD.format(number=each) for each in range(25))
    tests = "\n".join(_BRANCH.format(number=each) for each in range(branches))
    for number in range(files):
        part, is_unrelated = divmod(number, _FILES_TO_A_VALIDATOR)
        name, text = (
            (f"Order{number}", f"package shop.part{part};\npublic class Order{number} {{\n{unrelated}}}\n")
            if is_unrelated
            else (f"Login{part}", _VALIDATOR.format(number=part, branches=tests))
        )
        (tree / f"shop/part{part}").mkdir(parents=True, exist_ok=True)
        (tree / f"shop/part{part}/{name}.java").write_text(text)
    return tree


@click.command(help=__doc__)
@click.argument("large_projects", nargs=-1)
@click.option("--clones", type=Path, default=user_cache_path("authfix") / "clones", help="Holds them as OWNER+NAME.")
@click.option("--semgrep", type=click.Path(exists=True, path_type=Path), help="The program, installed elsewhere.")
@click.option("--rules", type=click.Path(exists=True, path_type=Path), help="A checkout of semgrep/semgrep-rules.")
@click.option("--runs", type=click.IntRange(1), default=3, show_default=True, help="Each figure is their median.")
def main(large_projects: tuple[str, ...], clones: Path, semgrep: Path | None, rules: Path | None, runs: int) -> None:
    if (semgrep is None) != (rules is None):
        raise click.UsageError("give both --semgrep and --rules, or neither")
    click.echo("| Input | Files read | Result | Seconds | CPU seconds | Peak MB |\n|---|---|---|---|---|---|")
    with TemporaryDirectory() as name:
        folder = Path(name)
        for repository in ("pac4j/pac4j", *(large_projects or LARGE_PROJECTS)):
            write_sources(clone_of(repository, clones), "HEAD", folder / repository)
            _row(repository, _check(folder / repository), runs)
            if semgrep and rules and repository == "pac4j/pac4j":
                _row(f"{repository}, by Semgrep", _semgrep(semgrep, rules, folder / repository), runs)
        for files in (700, 7_000):
            _row(f"{files:,} generated files", _check(generate(folder / f"files{files}", files)), runs)
        for branches in (40, 400):
            _row(f"{branches} unrelated branches", _check(generate(folder / f"ifs{branches}", 1, branches)), runs)


if __name__ == "__main__":
    main()
