"""What AuthFix says of one generated program."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from authfix_bot import pipeline
from authfix_bot.request import Request
from authfix_bot.result import Finding, Verdict
from benchmarks.validators.libraries import DEPENDENCIES
from benchmarks.validators.logins import CALLBACK_RULES
from benchmarks.validators.programs import Program
from benchmarks.validators.rewrites import REWRITES, rewritten
from tests.libraries.table import Library

POM = Library("validators", "1", DEPENDENCIES).pom


@dataclass
class Analysis:
    findings: Sequence[Finding]
    patched: Program | None = None
    is_settled: bool = True  # a second repair changes nothing
    upset_by: str = ""  # the rewrite that changes a verdict, and how


def verdicts(program: Program, findings: Sequence[Finding]) -> dict[str, Verdict]:
    """The worst for each rule. One of a callback's rules that is applied to no code is undecided."""
    worst_last = (Verdict.CONFORMS, Verdict.UNKNOWN, Verdict.VIOLATES)
    found = {each.rule: each.verdict for each in sorted(findings, key=lambda each: worst_last.index(each.verdict))}
    return dict.fromkeys(CALLBACK_RULES.values() if program.is_a_callback else (), Verdict.UNKNOWN) | found


def analyse(program: Program) -> Analysis:
    """The repair is told the category or the rule of the fault, and has no compiler."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "pom.xml").write_text(POM)
        found = Analysis(_check(program, folder))
        found.upset_by = _upset(program, verdicts(program, found.findings), folder)
        program.write(folder)
        rule = CALLBACK_RULES.get(program.topic or "", program.topic)
        request = Request(folder, rules=(rule or "",), compile=False, llm="never")
        if rule and (patch := pipeline.repair(request).patch):
            (content,) = patch.files.values()
            found.patched = replace(program, source=content.decode())
            found.patched.write(folder)
            found.is_settled = pipeline.repair(request).patch is None
        return found


def _check(program: Program, folder: Path) -> Sequence[Finding]:
    """A validator is scanned. A callback's rules are asked for, since a scan leaves those on hashes out."""
    program.write(folder)
    return pipeline.check(
        Request(folder, rules=tuple(CALLBACK_RULES.values()) if program.is_a_callback else ())
    ).findings


def _upset(program: Program, before: dict[str, Verdict], folder: Path) -> str:
    """All the rewrites are made at once, and one by one only to find the culprit."""

    def changes(names: tuple[str, ...]) -> str:
        after = verdicts(program, _check(rewritten(program, names), folder))
        pairs = {rule: (before.get(rule), after.get(rule)) for rule in sorted({*before, *after})}
        said = [f"{rule} from {old} to {new}" for rule, (old, new) in pairs.items() if old != new]
        return f"{' and '.join(names)} changes {', '.join(said)}" if said else ""

    together = changes(tuple(REWRITES))
    return together and next(filter(None, (changes((name,)) for name in REWRITES)), together)
