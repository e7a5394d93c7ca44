"""A result as a GitHub check run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Literal

from authfix_bot.report import markdown
from authfix_bot.report.wording import clip, one_line, sentence, unique
from authfix_bot.result import Finding, Patch, Result, Verdict

_MOST_ANNOTATIONS = 50  # in one request
_LONGEST_TITLE, _LONGEST_MESSAGE = 255, 2000

Conclusion = Literal["success", "failure", "neutral"]
Level = Literal["notice", "warning", "failure"]

_BY_VERDICT: dict[Verdict, tuple[Conclusion, str]] = {
    Verdict.CONFORMS: ("success", "The rules hold"),
    Verdict.VIOLATES: ("failure", "A bad input gets through"),
    Verdict.UNKNOWN: ("neutral", "Undecided"),
}


@dataclass(frozen=True)
class Annotation:
    """GitHub shows its title and message as plain text."""

    path: str
    start_line: int
    end_line: int
    annotation_level: Level
    title: str
    message: str


@dataclass(frozen=True)
class CheckRun:
    conclusion: Conclusion
    title: str
    summary: str
    annotations: tuple[Annotation, ...] = ()


def of_patch(result: Result, patch: Patch, originals: Mapping[str, bytes]) -> CheckRun:
    faults = unique(f"Without this change, {each.fault or result.nets[each.rule].fault}." for each in patch.repairs)
    notes = [
        Annotation(path, first, last, "notice", "Verified by AuthFix", clip(" ".join(faults), _LONGEST_MESSAGE))
        for path, content in patch.files.items()
        for first, last in _changed_lines(originals[path], content)
    ]
    return CheckRun(
        "success", "The patch is verified", markdown.patch_summary(result), tuple(notes[:_MOST_ANNOTATIONS])
    )


def of_verification(result: Result, summary: str) -> CheckRun:
    return CheckRun(*_BY_VERDICT[result.verdict], summary, _annotations(result, "failure"))


def of_failed_repair(result: Result, summary: str) -> CheckRun:
    """It goes on the base branch, which a report alone must not turn red."""
    return CheckRun("neutral", _BY_VERDICT[result.verdict][1], summary, _annotations(result, "warning"))


def _annotations(result: Result, level: Level) -> tuple[Annotation, ...]:
    def annotation(finding: Finding) -> Annotation:
        net, line = result.nets[finding.rule], max(finding.line, 1)
        titles = {
            Verdict.VIOLATES: finding.fault or net.fault,
            Verdict.UNKNOWN: f"Undecided: {net.title}",
            Verdict.CONFORMS: net.title,
        }
        levels: dict[Verdict, Level] = {Verdict.VIOLATES: level, Verdict.UNKNOWN: "warning", Verdict.CONFORMS: "notice"}
        said = finding.counterexample.summary if finding.counterexample else finding.message
        title = clip(one_line(sentence(titles[finding.verdict])), _LONGEST_TITLE)
        message = clip(one_line(f"{sentence(said)} See {net.citation}."), _LONGEST_MESSAGE)
        return Annotation(finding.path, line, line, levels[finding.verdict], title, message)

    worst_first = sorted(result.findings, key=lambda each: each.verdict is not Verdict.VIOLATES)
    return tuple(map(annotation, worst_first[:_MOST_ANNOTATIONS]))


def _changed_lines(before: bytes, after: bytes) -> Iterator[tuple[int, int]]:
    lines = after.split(b"\n")
    for change, _, _, start, end in SequenceMatcher(None, before.split(b"\n"), lines).get_opcodes():
        if change != "equal":
            first = min(start + 1, len(lines))
            yield first, max(first, end)
