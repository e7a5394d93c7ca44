"""Has AuthFix check and repair a batch of validators, and the JVM say whether it was right."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from authfix_bot.repair import engine
from authfix_bot.repair.request import Request
from authfix_bot.repair.result import Finding, Verdict
from benchmarks.validators.libraries import DEPENDENCIES
from benchmarks.validators.programs import Program
from benchmarks.validators.replay import recipe_for
from tests.jvm.maven import Classpaths
from tests.jvm.process import Judge, JudgeError
from tests.jvm.tokens import BAD_TOKENS, Style
from tests.models.jars import rules_broken_by
from tests.models.table import Library

_POM = Library("validators", "1", DEPENDENCIES).pom
_DRIVER = Path(__file__).with_name("Driver.java")
_GOOD = frozenset({"good", "aud-array"})


@dataclass
class Analysis:
    """What AuthFix says of one program."""

    findings: Sequence[Finding]
    patched: Program | None = None
    is_settled: bool = True  # a second repair changes nothing

    def rules(self, verdict: Verdict) -> set[str]:
        return {each.rule for each in self.findings if each.verdict is verdict}


@dataclass
class Trial:
    program: Program
    broken: set[str]  # the rules that the JVM shows to be broken
    missed: set[str] = field(default_factory=set)  # those of them that AuthFix neither reports nor doubts
    unfounded: set[str] = field(default_factory=set)  # violations whose counterexample does not get in
    undecided: set[str] = field(default_factory=set)
    is_patched: bool = False
    patch_fault: str = ""

    @property
    def errors(self) -> list[str]:
        """Where AuthFix is wrong, as opposed to silent."""
        wrong = [f"misses {rule}" for rule in sorted(self.missed)]
        wrong += [f"the counterexample for {rule} does not get in" for rule in sorted(self.unfounded)]
        return [*wrong, *[self.patch_fault] * bool(self.patch_fault)]


def analyse(program: Program) -> Analysis:
    """The check is told nothing. The repair is told the category of the fault, and has no compiler."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "pom.xml").write_text(_POM)
        program.write(folder)
        found = Analysis(engine.check(Request(folder)).findings)
        request = Request(folder, rules=(program.topic or "",), compile=False, llm="never")
        if program.topic and (patch := engine.repair(request).patch):
            (content,) = patch.files.values()
            found.patched = replace(program, source=content.decode())
            found.patched.write(folder)
            found.is_settled = engine.repair(request).patch is None
        return found


class Court:
    def __init__(self, folder: Path) -> None:
        self._folder, self._pom = folder, folder / "pom.xml"
        self._pom.write_text(_POM)
        self._judge = Judge(Classpaths([self._pom]), folder)

    def close(self) -> None:
        self._judge.close()

    def hear(self, batch: Sequence[tuple[Program, Analysis]]) -> list[Trial]:
        self._load(program for program, _ in batch)
        trials = {program.seed: self._verdicts(program, analysis) for program, analysis in batch}
        for patched, fault in self._patch_faults([each.patched for _, each in batch if each.patched]):
            trials[patched.seed].patch_fault = fault
        return list(trials.values())

    def _load(self, programs: Iterable[Program]) -> None:
        self._judge.load(self._pom, [_DRIVER, *(each.write(self._folder) for each in programs)])

    def _accepted(self, program: Program) -> set[str]:
        return self._judge.present([*_GOOD, *BAD_TOKENS], Style(), program.package)

    def _verdicts(self, program: Program, analysis: Analysis) -> Trial:
        accepted = self._accepted(program)
        if program.fault is None and accepted != _GOOD:
            raise JudgeError(f"The generator's own {program} accepts {sorted(accepted)}")
        broken, undecided = rules_broken_by(accepted), analysis.rules(Verdict.UNKNOWN)
        examples = {each.rule: each.counterexample for each in analysis.findings if each.counterexample}
        recipes = {rule: recipe_for(example.input) for rule, example in examples.items()}
        return Trial(
            program,
            broken,
            missed=broken - analysis.rules(Verdict.VIOLATES) - undecided,
            unfounded={
                rule for rule, each in recipes.items() if not self._judge.admits(each, Style(), program.package)
            },
            undecided=undecided,
            is_patched=analysis.patched is not None,
            patch_fault="" if analysis.is_settled else "a second repair changes the patch",
        )

    def _patch_faults(self, patched: Sequence[Program]) -> Iterator[tuple[Program, str]]:
        try:
            self._load(patched)
        except JudgeError as error:
            if len(patched) == 1:
                yield patched[0], f"the patch does not compile: {error}"
            for half in (patched[::2], patched[1::2]) if len(patched) > 1 else ():
                yield from self._patch_faults(half)
            return
        for program in patched:
            if (accepted := self._accepted(program)) != _GOOD:
                yield (
                    program,
                    f"after the patch, {sorted(accepted - _GOOD)} get in and {sorted(_GOOD - accepted)} do not",
                )
