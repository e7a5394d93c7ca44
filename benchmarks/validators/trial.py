"""Has the JVM say whether AuthFix was right about a batch of generated programs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from authfix_bot.result import Finding, Verdict
from benchmarks.validators.analysis import POM, Analysis, verdicts
from benchmarks.validators.logins import GOOD, Login, broken_by, is_about_the_access_token, login_in, logins_for
from benchmarks.validators.programs import Program
from tests.support.jvm.maven import Classpaths
from tests.support.jvm.process import Judge, JudgeError
from tests.support.jvm.tokens import Style

_DRIVER = Path(__file__).with_name("Driver.java")


@dataclass
class Trial:
    program: Program
    broken: set[str]  # the rules that the JVM shows to be broken
    locks_out: bool = False  # a good login fails
    missed: set[str] = field(default_factory=set)  # broken rules that AuthFix neither reports nor doubts
    unfounded: set[str] = field(default_factory=set)  # violations whose counterexample the JVM does not bear out
    undecided: set[str] = field(default_factory=set)
    upset_by: str = ""
    is_patched: bool = False
    is_settled: bool = True
    patch_fault: str = ""

    @property
    def is_faulty(self) -> bool:
        return bool(self.broken) or self.locks_out

    @property
    def errors(self) -> list[str]:
        """Where AuthFix is wrong, as opposed to silent."""
        wrong = [f"misses {rule}" for rule in sorted(self.missed)]
        wrong += [f"the counterexample for {rule} is not borne out" for rule in sorted(self.unfounded)]
        wrong += ["a second repair changes the patch"] * (not self.is_settled)
        return [*wrong, *filter(None, [self.patch_fault, self.upset_by])]


class Court:
    def __init__(self, folder: Path) -> None:
        self._folder, self._pom = folder, folder / "pom.xml"
        self._pom.write_text(POM)
        self._judge = Judge(Classpaths([self._pom]), folder)

    def close(self) -> None:
        self._judge.close()

    def hear(self, batch: Sequence[tuple[Program, Analysis]]) -> list[Trial]:
        self._load(program for program, _ in batch)
        trials = {program.seed: self._trial(program, analysis) for program, analysis in batch}
        for patched, fault in self._patch_faults([each.patched for _, each in batch if each.patched]):
            trials[patched.seed].patch_fault = fault
        return list(trials.values())

    def behaviour(self, programs: Sequence[Program]) -> list[set[str]]:
        """The logins that each accepts."""
        self._load(programs)
        return list(map(self._accepted, programs))

    def _load(self, programs: Iterable[Program]) -> None:
        self._judge.load(self._pom, [_DRIVER, *(each.write(self._folder) for each in programs)])

    def _admits(self, program: Program, login: Login) -> bool:
        variant = f"{program.package}&{login.query}"
        return self._judge.admits(login.token, Style(), variant, str(program), login.access_token)

    def _accepted(self, program: Program) -> set[str]:
        return {name for name, login in logins_for(program).items() if self._admits(program, login)}

    def _is_borne_out(self, program: Program, finding: Finding, accepted: set[str]) -> bool:
        assert finding.counterexample
        if finding.counterexample.program_event == "refuse":  # it says that nobody gets in
            return not accepted and not self._admits(program, login_in(finding))
        return self._admits(program, login_in(finding))

    def _trial(self, program: Program, analysis: Analysis) -> Trial:
        accepted, findings = self._accepted(program), analysis.findings
        if program.fault is None and accepted != GOOD:
            raise JudgeError(f"The generator's own {program} accepts {sorted(accepted)}")
        broken = broken_by(program, accepted)
        said = verdicts(program, [each for each in findings if not is_about_the_access_token(each)])
        undecided = {rule for rule, verdict in verdicts(program, findings).items() if verdict is Verdict.UNKNOWN}
        return Trial(
            program,
            broken,
            locks_out=not accepted.issuperset(GOOD),
            missed={rule for rule in broken if said.get(rule, Verdict.CONFORMS) is Verdict.CONFORMS},
            unfounded={
                each.rule
                for each in findings
                if each.counterexample and not self._is_borne_out(program, each, accepted)
            },
            undecided=undecided | {each.rule for each in findings if each.verdict is Verdict.UNKNOWN},
            upset_by=analysis.upset_by,
            is_patched=analysis.patched is not None,
            is_settled=analysis.is_settled,
        )

    def _patch_faults(self, patched: Sequence[Program]) -> Iterator[tuple[Program, str]]:
        try:
            outcomes = self.behaviour(patched)
        except JudgeError as error:
            if len(patched) == 1:
                yield patched[0], f"the patch does not compile: {error}"
            for half in (patched[::2], patched[1::2]) if len(patched) > 1 else ():
                yield from self._patch_faults(half)
            return
        for program, accepted in zip(patched, outcomes, strict=True):
            if accepted != GOOD:
                yield program, f"after the patch, {sorted(accepted - GOOD)} get in and {sorted(GOOD - accepted)} do not"
