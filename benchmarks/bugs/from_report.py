"""What `repair` makes of a case from the report alone."""

from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.bugs.cases import Case, trees_of
from benchmarks.bugs.labels import fingerprint, label_of
from benchmarks.runs import Run, run_authfix

# An unsigned token that gets in breaks a rule of either category.
_FAMILIES = {"alg": "signature"}


class Repair(NamedTuple):
    case: Case
    buggy: Run
    sound: Run

    @property
    def found(self) -> bool:
        """A sound tree that gave no answer does not show that the violation is gone."""
        remaining = {(finding["rule"], finding["method"]) for finding in self.sound.violations}
        return self.sound.answered and any(
            _family(finding["category"]) == _family(self.case.category)
            and (finding["rule"], finding["method"]) not in remaining
            for finding in self.buggy.violations
        )

    @property
    def patched(self) -> bool:
        return bool(self.buggy.diff)

    @property
    def no_longer_patched(self) -> bool:
        return self.case.released_outcome == "repaired" and not self.patched

    @property
    def label(self) -> str | None:
        return label_of(self.case.id, self.buggy.diff) if self.patched else None

    @property
    def conclusion(self) -> str:
        return "found" if self.found else "missed"

    def scores(self) -> dict[str, Any]:
        return {
            "found": self.found,
            "patched": self.patched,
            "patch": fingerprint(self.buggy.diff) if self.patched else None,
            "label": self.label,
            "released_outcome": self.case.released_outcome,
        }


def _family(category: str) -> str:
    return _FAMILIES.get(category, category)


def repair_from_report(case: Case, clones: Path, llm: str, time_limit: float) -> Repair:
    options = ("--issue", case.report, "--llm", llm, "--no-compile")
    with trees_of(case, clones) as trees:
        return Repair(case, *(run_authfix("repair", tree, *options, time_limit=time_limit) for tree in trees))
