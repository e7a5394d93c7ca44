"""Reads a request, and judges the code that it is about."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from authfix_bot.errors import InputError
from authfix_bot.java.lower import parse_expression
from authfix_bot.java.project import Project
from authfix_bot.nets.catalog import load_catalog
from authfix_bot.nets.formula import BudgetSpentError
from authfix_bot.nets.solver import Solver
from authfix_bot.nets.spec import SpecNet
from authfix_bot.protocol.reading import Terms
from authfix_bot.protocol.roles import ROLES
from authfix_bot.repair import locate
from authfix_bot.repair.applicability import Steering
from authfix_bot.repair.blind_spots import blind_spots, skipped_files
from authfix_bot.repair.codebase import Codebase
from authfix_bot.repair.findings import finding
from authfix_bot.repair.judge import Judgement
from authfix_bot.repair.request import Request
from authfix_bot.repair.result import Finding, SkippedFile, Verdict
from authfix_bot.repair.survey import Survey

_SEVERITY = (Verdict.VIOLATES, Verdict.UNKNOWN, Verdict.CONFORMS)


@dataclass
class Examination:
    codebase: Codebase
    nets: Sequence[SpecNet]
    judged: list[tuple[Judgement, Finding]]  # violations first
    blind_spots: list[Finding]
    skipped: tuple[SkippedFile, ...]

    @property
    def findings(self) -> tuple[Finding, ...]:
        found = [*(each for _, each in self.judged), *self.blind_spots]
        return tuple(sorted(found, key=lambda each: _SEVERITY.index(each.verdict)))


def examine(request: Request, repairing: bool) -> Examination:
    nets = _nets(request)
    request.progress("Reading the Java files")
    project = Project.load(request.path)
    about_absence = [net for net in nets if net.absence_of]
    demanded = any(
        net.id in request.rules or locate.speaks_of_absence(request.report or "", net) for net in about_absence
    )
    codebase = Codebase(project, Terms(load_catalog(), Solver(), _hints(request.hints), demanded))
    pointed = (
        locate.methods_called(request.method, project)
        if request.method
        else locate.methods_at(request.positions, project)
    )
    asked = bool(request.rules or request.report)
    steering = Steering(asked, told=asked and (repairing or bool(pointed)))
    focus = pointed or locate.methods_named_in(request.report or "", project)
    judgements = Survey(codebase, nets, steering, focus).judgements(request.progress) if nets else []
    if focus and nets and not request.method and not judgements:  # a report may name a class that handles no token
        judgements = Survey(codebase, nets, steering).judgements(request.progress)
    judged = [_with_finding(each, codebase.solver) for each in judgements]
    judged.sort(key=lambda pair: (_SEVERITY.index(pair[1].verdict), pair[1].path, pair[0].reading.run.method.line))
    skipped = skipped_files(codebase)
    blind = blind_spots(codebase, focus, () if focus else skipped, nets[0]) if nets else []
    return Examination(codebase, nets, judged, blind, skipped)


def _with_finding(judgement: Judgement, solver: Solver) -> tuple[Judgement, Finding]:
    try:
        return judgement, finding(judgement, solver)
    except BudgetSpentError as error:
        undecided = judgement.undecided(f"the rule seems to be broken, but no counterexample was found: {error}")
        return undecided, finding(undecided, solver)


def _nets(request: Request) -> list[SpecNet]:
    catalog = load_catalog()
    if request.rules:
        chosen = catalog.select(request.rules)
        return [net for net in chosen if net.applies != "on_request" or net.id in request.rules]
    if request.report:
        return locate.nets_for(request.report, catalog)
    return list(catalog.nets.values())


def _hints(hints: Sequence[str]) -> dict[str, str]:
    found = {}
    for hint in hints:
        role, equals, code = (part.strip() for part in hint.partition("="))
        if not equals:
            raise InputError(f"a hint is ROLE=EXPRESSION, not {hint!r}")
        named = [each for each in ROLES if role in (each, each.partition(".")[2])]
        if not named:
            raise InputError(f"no role is called {role!r}. The roles are {', '.join(ROLES)}.")
        if parse_expression(code) is None:
            raise InputError(f"the hint for {role} is not one Java expression: {code!r}")
        found[named[0]] = code
    return found
