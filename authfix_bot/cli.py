"""The `authfix` command. Each subcommand imports what it needs, so that start-up stays light."""

import gc
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, NoReturn

import click

from authfix_bot.console import exits
from authfix_bot.errors import InputError
from authfix_bot.request import Request

# Paths are not checked by click, so that a missing one gets the same one-line message as any other bad input.
_ANY_PATH = click.Path(path_type=Path, readable=False)

_path = click.argument("path", type=_ANY_PATH)
_rules = click.option(
    "--rule", "rules", multiple=True, metavar="RULE", help="A rule id or category from `authfix nets`. Repeatable."
)
_nets = click.option(
    "--nets", "own_nets", multiple=True, type=_ANY_PATH, metavar="FOLDER", help="Your own rules, as PNML. Repeatable."
)
_method = click.option("--method", metavar="CLASS.METHOD", help="Examine only this method.")
_alignment = click.option(
    "--alignment",
    type=_ANY_PATH,
    metavar="FILE",
    help="What the code is, as `authfix align` prints it. It is taken as given.",
)
_issue = click.option("--issue", metavar="TEXT", help="The bug, in your own words.")
_issue_file = click.option(
    "--issue-file", type=_ANY_PATH, metavar="FILE", help="Read those words from a file; - is standard input."
)
_hints = click.option(
    "--hint", "hints", multiple=True, metavar="ROLE=EXPRESSION", help="The Java value that plays a role. Repeatable."
)
_llm = click.option(
    "--llm",
    type=click.Choice(["auto", "always", "never"]),
    default="auto",
    show_default=True,
    help="With ANTHROPIC_API_KEY set: ask Claude when the search has not settled the case, before it, or not at all.",
)
_format = click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "markdown", "json", "sarif"]),
    default="text",
    show_default=True,
    help="What to print on standard output.",
)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    status = exits.status_of(lambda: authfix.main(arguments, prog_name="authfix", standalone_mode=False))
    if arguments is None:
        gc.freeze()  # the process is ending, and freeing a large tree takes seconds
    sys.exit(status)


@click.group(epilog="Exit status: 0 conforms or repaired; 1 a violation stands; 2 bad usage or input; 3 undecided.")
def authfix() -> None:
    """Find and repair OpenID Connect bugs in Java code."""


@authfix.command()
@_path
@_rules
@_method
@_nets
@_alignment
@_format
def check(
    path: Path,
    rules: tuple[str, ...],
    method: str | None,
    alignment: Path | None,
    own_nets: tuple[Path, ...],
    output_format: str,
) -> int:
    """Check a folder or a Java file against the rules."""
    from authfix_bot.console.output import print_result
    from authfix_bot.console.progress import progress

    _require(path)
    with progress(f"Checking {path}") as report:
        from authfix_bot import pipeline

        result = pipeline.check(
            Request(path, rules=rules, method=method, nets=own_nets, alignment=alignment, progress=report)
        )
    print_result(result, output_format)
    return exits.BY_CONCLUSION[result.verdict]


@authfix.command()
@_path
@_issue
@_issue_file
@click.option("--sarif", type=_ANY_PATH, metavar="FILE", help="Repair what a scanner's SARIF log reports.")
@_rules
@_method
@_nets
@_hints
@_alignment
@_llm
@click.option("--no-compile", is_flag=True, help="Do not run javac on the patch.")
@click.option("--write", is_flag=True, help="Apply the verified patch. Without this, no file is changed.")
@_format
def repair(
    path: Path,
    issue: str | None,
    issue_file: Path | None,
    sarif: Path | None,
    rules: tuple[str, ...],
    method: str | None,
    own_nets: tuple[Path, ...],
    hints: tuple[str, ...],
    alignment: Path | None,
    llm: Literal["auto", "always", "never"],
    no_compile: bool,
    write: bool,
    output_format: str,
) -> int:
    """Search for a verified patch to a folder or a Java file."""
    from authfix_bot.console.output import print_result
    from authfix_bot.console.progress import progress
    from authfix_bot.llm import assisted

    _require(path)
    request = Request(path, rules=rules, method=method, hints=hints, compile=not no_compile, nets=own_nets, llm=llm)
    request = _with_report(replace(request, alignment=alignment), issue, issue_file, sarif)
    if llm == "always" and not assisted.has_a_key():
        click.echo("authfix: ANTHROPIC_API_KEY is not set; searching without a language model", err=True)
    started = time.time_ns()
    with progress(f"Repairing {path}") as report:
        result = assisted.repair(replace(request, progress=report))
    # Printed first, so that the diff is not lost if writing fails.
    print_result(result, output_format)
    if result.patch and write:
        from authfix_bot.console.writing import write_files

        write_files(path if path.is_dir() else path.parent, result.patch.files, started)
        click.echo(f"Wrote {', '.join(result.patch.files)}", err=True)
    elif result.patch:
        click.echo("No file was changed. Add --write to apply the patch.", err=True)
    return exits.BY_CONCLUSION[result.outcome or result.verdict]


@authfix.command()
@_path
@_issue
@_issue_file
@_rules
@_method
@_nets
@_hints
@_alignment
@_llm
def align(
    path: Path,
    issue: str | None,
    issue_file: Path | None,
    rules: tuple[str, ...],
    method: str | None,
    own_nets: tuple[Path, ...],
    hints: tuple[str, ...],
    alignment: Path | None,
    llm: Literal["auto", "always", "never"],
) -> int:
    """Print what the code is taken to be, as YAML that you can correct."""
    from authfix_bot.console.progress import progress

    _require(path)
    request = Request(path, rules=rules, method=method, hints=hints, alignment=alignment, nets=own_nets, llm=llm)
    request = _with_report(request, issue, issue_file, None)
    with progress(f"Aligning {path}") as report:
        from authfix_bot.align.file_format import as_yaml
        from authfix_bot.llm import assisted

        found = assisted.align(replace(request, progress=report))
    click.echo(as_yaml(found).encode(), nl=False)
    if not found.entries:
        click.echo("authfix: no code was found that the rules apply to; add an entry to the file", err=True)
    return 0 if found.entries else exits.BY_CONCLUSION["unknown"]


@authfix.command()
@click.argument("rule", required=False)
@_nets
def nets(rule: str | None, own_nets: tuple[Path, ...]) -> None:
    """List the rules, or explain and draw a rule or a category."""
    from authfix_bot.console.output import standard_output
    from authfix_bot.nets.catalog import with_own_nets
    from authfix_bot.report.text_nets import show_catalog, show_net

    catalog = with_own_nets(own_nets)
    with standard_output() as console:
        if rule is None:
            show_catalog(catalog.nets.values(), console)
            return
        selected = catalog.select([rule])
        if not selected:
            raise InputError(f"this release has no rule in the category {rule}")
        for index, net in enumerate(selected):
            console.line(2 if index else 0)
            show_net(net, console)


@authfix.command()
@click.option("--port", type=click.IntRange(1, 65535), default=8000, show_default=True, help="The port to listen on.")
def serve(port: int) -> None:
    """Run the GitHub App: the webhook and a worker."""
    from authfix_bot.bot import server

    server.serve(port)


@authfix.command()
def worker() -> None:
    """Run one more worker for the GitHub App."""
    from authfix_bot.bot import server

    server.work()


@authfix.command()
def doctor() -> int:
    """Check the GitHub App's credentials, permissions, database, git and JDK."""
    from authfix_bot.bot.doctor import examine

    return examine()


def _require(path: Path) -> None:
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")


def _with_report(request: Request, issue: str | None, issue_file: Path | None, sarif: Path | None) -> Request:
    if sum(source is not None for source in (issue, issue_file, sarif)) > 1:
        raise InputError("give only one of --issue, --issue-file and --sarif")
    if sarif is not None:
        from authfix_bot.console.alerts import read_alerts
        from authfix_bot.nets.catalog import with_own_nets

        alerts = read_alerts(sarif, request.path, with_own_nets(request.nets).nets)
        return replace(request, report=alerts.report, positions=alerts.positions, rules=request.rules or alerts.rules)
    if issue_file is not None:
        from authfix_bot.console.reading import read_text

        issue = read_text(issue_file)
    if issue is not None and not issue.strip():
        raise InputError(f"{issue_file or '--issue'} is empty; describe the bug, or leave the option out")
    return replace(request, report=issue)
