"""Judges the entries that the alignment gives, or else those that a search for the target finds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import cast

from authfix_bot.check.alignment import Gap
from authfix_bot.check.codebase import Codebase
from authfix_bot.check.findings import finding
from authfix_bot.check.verdicts import Judgement
from authfix_bot.locate.candidates import Candidates
from authfix_bot.locate.entries import EntrySearch, is_one_method
from authfix_bot.locate.gaps import blind_spots, skipped_files
from authfix_bot.locate.given_entries import judge_given
from authfix_bot.locate.report_words import nets_for
from authfix_bot.locate.target import Target
from authfix_bot.nets.catalog import Catalog
from authfix_bot.nets.formula import BudgetSpentError
from authfix_bot.nets.spec import SpecNet
from authfix_bot.request import Progress
from authfix_bot.result import Finding, SkippedFile, Verdict

_SEVERITY = (Verdict.VIOLATES, Verdict.UNKNOWN, Verdict.CONFORMS)


@dataclass
class Diagnosis:
    codebase: Codebase
    candidates: Candidates
    nets: Sequence[SpecNet]
    judged: list[tuple[Judgement, Finding]]  # violations first
    gaps: list[Gap]
    skipped: tuple[SkippedFile, ...]
    is_asked: bool  # someone named the rules
    favoured: Sequence[str] = ()  # the methods that a model takes the report to mean

    @property
    def findings(self) -> tuple[Finding, ...]:
        categories = {net.id: net.category for net in (*self.codebase.catalog.nets.values(), *self.nets)}
        unexamined = (
            Finding(gap.rule, categories[gap.rule], Verdict.UNKNOWN, gap.file, gap.at, gap.method, gap.reason)
            for gap in self.gaps
        )
        return tuple(
            sorted([*(each for _, each in self.judged), *unexamined], key=lambda each: _SEVERITY.index(each.verdict))
        )


def diagnose(codebase: Codebase, target: Target, covers: Callable[[str], bool], progress: Progress) -> Diagnosis:
    candidates, skipped = Candidates(codebase.index), cast(tuple[SkippedFile, ...], ())
    if codebase.alignment.entries or codebase.alignment.gaps:
        nets, judgements, gaps = judge_given(codebase, target)
    else:
        target, judgements = _searched(codebase, candidates, target, progress)
        nets, skipped = list(target.nets), skipped_files(candidates)
        gaps = blind_spots(codebase, candidates, target, skipped)
    judged = [_with_finding(each) for each in judgements if covers(each.reading.run.method.file.path)]
    judged.sort(key=lambda pair: (_SEVERITY.index(pair[1].verdict), pair[1].path, pair[0].reading.run.method.line))
    return Diagnosis(
        codebase, candidates, nets, judged, [each for each in gaps if covers(each.file)], skipped, target.mandate.asked
    )


def _searched(
    codebase: Codebase, candidates: Candidates, target: Target, progress: Progress
) -> tuple[Target, list[Judgement]]:
    """With the target as it had to be widened to find anything."""
    for each in _widening(target, codebase.catalog):
        if found := search(codebase, candidates, each, progress):
            return each, found
    return replace(target, focus=target.focus if target.is_pinned or not target.mandate.asked else ()), []


def _widening(target: Target, catalog: Catalog) -> Iterator[Target]:
    yield target
    if target.report:  # the likeliest rules may fit no code here
        others = [net for net in nets_for(target.report, catalog, margin=0.3) if net not in target.nets]
        yield replace(
            target, nets=others, mandate=replace(target.mandate, insisted=frozenset(net.id for net in others))
        )
    if (
        target.focus and target.mandate.asked and not target.is_pinned
    ):  # a report may name a class that handles no token
        yield replace(target, focus=())


def search(codebase: Codebase, candidates: Candidates, target: Target, progress: Progress) -> list[Judgement]:
    mandate, found = target.mandate, []
    for kind in dict.fromkeys(net.about for net in target.nets):
        is_open = not mandate.asked if kind == "token" else mandate.asked and is_one_method(target.focus)
        nets = [
            net
            for net in target.nets
            if net.about == kind and (net.applies != "on_request" or net.id in mandate.insisted or is_open)
        ]
        pool = [] if target.focus or not nets else candidates.of(kind)
        found += (
            EntrySearch(codebase, candidates, kind, mandate, target.focus).judgements(nets, pool, progress)
            if nets
            else []
        )
    return found


def _with_finding(judgement: Judgement) -> tuple[Judgement, Finding]:
    try:
        return judgement, finding(judgement)
    except BudgetSpentError as error:
        undecided = judgement.undecided(f"the rule seems to be broken, but no counterexample was found: {error}")
        return undecided, finding(undecided)
