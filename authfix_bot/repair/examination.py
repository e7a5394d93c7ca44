"""Reads a request, and judges the code that it is about."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from authfix_bot.errors import InputError
from authfix_bot.java.declarations import Method
from authfix_bot.java.lower import parse_expression
from authfix_bot.java.project import Project
from authfix_bot.nets.catalog import Catalog, with_own_nets
from authfix_bot.nets.formula import BudgetSpentError
from authfix_bot.nets.solver import Solver
from authfix_bot.nets.spec import About, SpecNet
from authfix_bot.protocol.exchange import kinds
from authfix_bot.protocol.reading import Terms
from authfix_bot.protocol.roles import ROLES
from authfix_bot.repair import locate, references
from authfix_bot.repair.applicability import Steering
from authfix_bot.repair.blind_spots import blind_spots, skipped_files
from authfix_bot.repair.codebase import Codebase
from authfix_bot.repair.exchange.codebase import Codebases
from authfix_bot.repair.exchange.survey import MessageSurvey
from authfix_bot.repair.findings import finding
from authfix_bot.repair.judge import Judgement
from authfix_bot.repair.survey import Survey
from authfix_bot.request import Progress, Request
from authfix_bot.result import Finding, SkippedFile, Verdict

HINT_ROLES = (*ROLES, *kinds.HINT_ROLES)
_SEVERITY = (Verdict.VIOLATES, Verdict.UNKNOWN, Verdict.CONFORMS)


@dataclass
class Examination:
    codebases: Codebases
    nets: Sequence[SpecNet]
    judged: list[tuple[Judgement, Finding]]  # violations first
    blind_spots: list[Finding]
    skipped: tuple[SkippedFile, ...]
    favoured: Sequence[str] = ()  # the methods that a model takes the report to mean

    @property
    def codebase(self) -> Codebase:
        return self.codebases.whole

    @property
    def findings(self) -> tuple[Finding, ...]:
        found = [*(each for _, each in self.judged), *self.blind_spots]
        return tuple(sorted(found, key=lambda each: _SEVERITY.index(each.verdict)))


def examine(request: Request, repairing: bool) -> Examination:
    catalog = with_own_nets(request.nets)
    nets, insisted = _nets(request, catalog)
    request.progress("Reading the Java files")
    project = Project.load(request.path)
    about_absence = [net for net in nets if net.absence_of]
    demanded = any(
        net.id in request.rules or locate.speaks_of_absence(request.report or "", net) for net in about_absence
    )
    codebases = Codebases(Codebase(project, Terms(catalog, Solver(), _hints(request.hints), demanded)))
    pointed = (
        references.methods_called(request.method, project)
        if request.method
        else references.methods_at(request.positions, project)
    )
    focus = pointed or references.methods_in(request.report or "", project)
    asked = bool(request.rules or request.report)
    if focus and not (nets or request.rules) and locate.is_about_tokens(request.report or ""):
        nets, asked = list(catalog.nets.values()), False  # it says where, but not what: that code gets a scan
    steering = Steering(asked, told=asked and (repairing or bool(pointed)))
    judgements = _surveyed(codebases, nets, steering, insisted, focus, request.progress)
    if asked and request.report and not (judgements or request.rules):  # the likeliest rules fit no code here
        others = [net for net in locate.nets_for(request.report, catalog, margin=0.3) if net not in nets]
        ids = frozenset(net.id for net in others)
        if judgements := _surveyed(codebases, others, steering, ids, focus, request.progress):
            nets = others
    if focus and asked and not request.method and not judgements:  # a report may name a class that handles no token
        focus = []
        judgements = _surveyed(codebases, nets, steering, insisted, focus, request.progress)
    judged = [
        _with_finding(each, codebases.whole.solver)
        for each in judgements
        if request.covers(each.reading.run.method.file.path)
    ]
    judged.sort(key=lambda pair: (_SEVERITY.index(pair[1].verdict), pair[1].path, pair[0].reading.run.method.line))
    skipped = skipped_files(codebases.whole)
    blind = [
        each
        for about, own in _by_subject(nets).items()
        for each in _blind_spots(codebases, about, own[0], focus, skipped)
        if request.covers(each.path)
    ]
    return Examination(codebases, nets, judged, blind, skipped)


def _by_subject(nets: Sequence[SpecNet]) -> dict[About, list[SpecNet]]:
    return {about: [net for net in nets if net.about == about] for about in dict.fromkeys(net.about for net in nets)}


def _surveyed(
    codebases: Codebases,
    nets: Sequence[SpecNet],
    steering: Steering,
    insisted: frozenset[str],
    focus: Sequence[Method],
    progress: Progress,
) -> list[Judgement]:
    found = []
    for about, own in _by_subject(nets).items():
        if about == "token":
            own = [net for net in own if net.applies != "on_request" or net.id in insisted or not steering.asked]
            found += Survey(codebases.whole, own, steering, focus).judgements(progress)
        else:
            found += MessageSurvey(codebases.of_messages(about), own, steering, insisted, focus).judgements(progress)
    return found


def _blind_spots(
    codebases: Codebases, about: About, net: SpecNet, focus: Sequence[Method], skipped: Sequence[SkippedFile]
) -> list[Finding]:
    if about == "token":
        return blind_spots(codebases.whole, focus, () if focus else skipped, net)
    codebase = codebases.of_messages(about)
    given_up = {method: why for method, why in codebase.unfinished.items() if codebase.may_handle_one(method)}
    return [
        Finding(
            net.id,
            net.category,
            Verdict.UNKNOWN,
            method.file.path,
            method.line,
            method.label,
            f"The method may handle the {codebase.kind.noun}, and could not be checked: {why}.",
        )
        for method, why in given_up.items()
        if method in focus or not focus
    ]


def _with_finding(judgement: Judgement, solver: Solver) -> tuple[Judgement, Finding]:
    try:
        return judgement, finding(judgement, solver)
    except BudgetSpentError as error:
        undecided = judgement.undecided(f"the rule seems to be broken, but no counterexample was found: {error}")
        return undecided, finding(undecided, solver)


def _nets(request: Request, catalog: Catalog) -> tuple[list[SpecNet], frozenset[str]]:
    """The rules to check, and the ids of those that were asked for one by one."""
    described = locate.nets_for(request.report, catalog) if request.report else []
    insisted = frozenset({*request.rules, *(net.id for net in described)})
    if request.rules:
        chosen = catalog.select(request.rules)
        # A rule of two categories is reported under the one that was asked for.
        return [
            replace(net, category=net.also_in)
            if net.also_in in insisted and net.also_in and net.category not in insisted
            else net
            for net in chosen
        ], insisted
    return described if request.report else list(catalog.nets.values()), insisted


def _hints(hints: Sequence[str]) -> dict[str, str]:
    found = {}
    for hint in hints:
        role, equals, code = (part.strip() for part in hint.partition("="))
        if not equals:
            raise InputError(f"a hint is ROLE=EXPRESSION, not {hint!r}")
        named = [each for each in HINT_ROLES if role in (each, each.partition(".")[2])]
        if not named:
            raise InputError(f"no role is called {role!r}. The roles are {', '.join(HINT_ROLES)}.")
        if parse_expression(code) is None:
            raise InputError(f"the hint for {role} is not one Java expression: {code!r}")
        found[named[0]] = code
    return found
