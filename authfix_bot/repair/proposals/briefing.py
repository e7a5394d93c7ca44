"""Gathers what a model is shown of one violation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from authfix_bot.align.roles import holds_settings
from authfix_bot.check.findings import alignment
from authfix_bot.check.reading import Reading
from authfix_bot.check.run import Run
from authfix_bot.java.declarations import CONSTRUCTOR, Method, SourceFile
from authfix_bot.java.types import resolve_type
from authfix_bot.nets.spec import SpecNet
from authfix_bot.repair.advice import Briefing, Listing
from authfix_bot.repair.options import RepairOptions
from authfix_bot.result import Counterexample

_ROOM = 100_000  # characters of code in one question
_LONG = 25_000  # bytes


def briefing_for(
    options: RepairOptions,
    reading: Reading,
    run: Run,
    nets: Sequence[SpecNet],
    counterexample: Counterexample,
    open_roles: Mapping[str, str],
) -> Briefing:
    """`run` is of the code as it has been patched so far."""
    listings, room = [], _ROOM
    for file in dict.fromkeys(_on_the_path(run, counterexample)):
        listing = Listing(file, tuple(_numbered(file, run.visited)))
        if (size := sum(len(line) for _, line in listing.lines)) <= room and options.may_edit(file.path):
            listings.append(listing)
            room -= size
    roles = tuple(dict.fromkeys(each for net in nets for each in alignment(reading, net)))
    report = options.report
    return Briefing(
        run.method.label, tuple(nets), tuple(listings), counterexample, roles, open_roles, report, options.guidance
    )


def _on_the_path(run: Run, counterexample: Counterexample) -> Iterator[SourceFile]:
    """The likeliest to need an edit first."""
    index, owner = run.machine.index, run.method.owner
    yield run.method.file
    yield from (index.project.files[step.path] for step in counterexample.path)
    for field in owner.fields.values():
        held = resolve_type(index, field.type, owner).decl
        if held and not held.file.is_model and holds_settings(held.name):
            yield held.file
    yield from (visit.site.method.file for visit in run.machine.visits if not visit.site.method.file.is_model)


def _numbered(file: SourceFile, visited: frozenset[Method]) -> Iterator[tuple[int, str]]:
    idle: set[int] = set()
    for method in file.methods if len(file.code) > _LONG else ():
        is_needed = any(
            each.file is file and method.span.start <= each.span.start < method.span.end for each in visited
        )
        if not is_needed and method.name != CONSTRUCTOR and method.body:
            first = method.body.span.line
            idle.update(range(first + 1, first + file.text(method.body).count("\n")))
    lines = enumerate(file.lf_code.decode().replace("\r", "").removesuffix("\n").split("\n"), 1)
    return ((number, line) for number, line in lines if number not in idle)
