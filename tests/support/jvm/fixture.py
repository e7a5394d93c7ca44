"""The fixtures, found by looking in the folder."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from tests.support.jvm.tokens import BAD_TOKENS, OPTIONAL_BAD_TOKENS

FIXTURES_FOLDER = Path(__file__).resolve().parents[3] / "fixtures"


@dataclass(frozen=True)
class Fixture:
    folder: Path
    report: str
    rules: frozenset[str]  # what the buggy code violates
    bad: frozenset[str]  # every bad token that the buggy code lets in
    good: frozenset[str]  # good tokens that pass before and after the repair
    locked_out: frozenset[str] = frozenset()  # good tokens that the bug refuses
    signing: str = "RS256"

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def tokens(self) -> list[str]:
        """Every bad token, the optional ones of its rules, and the good ones that it names."""
        optional = (name for name, recipe in OPTIONAL_BAD_TOKENS.items() if self.rules.intersection(recipe.breaks))
        return [*BAD_TOKENS, *optional, *sorted(self.good | self.locked_out)]

    @property
    def buggy(self) -> Path:
        return self.folder / "buggy"

    @property
    def sound(self) -> Path:
        return self.folder / "sound"

    @property
    def driver(self) -> Path:
        return self.folder / "Driver.java"


def load_fixture(folder: Path) -> Fixture:
    table = tomllib.loads((folder / "fixture.toml").read_text(encoding="utf-8"))
    fields = {key: frozenset(value) if isinstance(value, list) else value for key, value in table.items()}
    return Fixture(folder, **fields)


def all_fixtures() -> list[Fixture]:
    return [load_fixture(folder) for folder in sorted(FIXTURES_FOLDER.iterdir()) if folder.is_dir()]
