"""What `check` makes of a case when it is given the alignment. This is never counted as an automatic result."""

from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.bugs.cases import Case, trees_of
from benchmarks.runs import Run, run_authfix

ALIGNMENTS = Path(__file__).resolve().parents[1] / "alignments"


class Reproduction(NamedTuple):
    case: Case
    buggy: Run
    sound: Run

    @property
    def rules(self) -> list[str]:
        """Those violated on the buggy tree alone. A sound tree that gave no answer clears none."""
        on_buggy, on_sound = ({finding["rule"] for finding in run.violations} for run in (self.buggy, self.sound))
        return sorted(on_buggy - on_sound) if self.sound.answered else []

    @property
    def reproduced(self) -> bool:
        return bool(self.rules)

    @property
    def sound_conforms(self) -> bool:
        """To each of those rules, as opposed to being undecided."""
        findings = self.sound.output.get("findings", ())
        verdicts = [{each["verdict"] for each in findings if each["rule"] == rule} for rule in self.rules]
        return self.reproduced and all(each == {"conforms"} for each in verdicts)

    @property
    def conclusion(self) -> str:
        return "reproduced" if self.reproduced else "not reproduced"

    def scores(self) -> dict[str, Any]:
        return {"reproduced": self.reproduced, "rules": self.rules, "sound_conforms": self.sound_conforms}


def aligned_ids() -> set[str]:
    return {file.stem for file in ALIGNMENTS.glob("*.yml")}


def check_with_alignment(case: Case, clones: Path, time_limit: float) -> Reproduction:
    options = ("--alignment", ALIGNMENTS / f"{case.id}.yml", "--rule", case.category)
    with trees_of(case, clones) as trees:
        return Reproduction(case, *(run_authfix("check", tree, *options, time_limit=time_limit) for tree in trees))
