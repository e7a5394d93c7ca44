"""Every fixture and every planted fault, each with what the engine makes of it. Nothing is analysed twice."""

import atexit
import shutil
import tempfile
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from authfix_bot import pipeline
from authfix_bot.check.alignment import Alignment
from authfix_bot.request import Request
from authfix_bot.result import Result
from tests.support.jvm.fixture import FIXTURES_FOLDER, all_fixtures, load_fixture
from tests.support.messages.faults import FAULTS

Files = dict[str, str]  # by relative path

CASES = [*(each.name for each in all_fixtures()), *FAULTS]


def saved(files: Files, folder: Path) -> Path:
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text)
    return folder


def verdicts(result: Result) -> list[tuple[str, str, str]]:
    return sorted((each.rule, each.method, each.verdict) for each in result.findings)


@dataclass(frozen=True)
class Case:
    name: str
    request: Request

    @cached_property
    def files(self) -> Files:
        folder = self.request.path
        paths = sorted([*folder.rglob("*.java"), *folder.rglob("pom.xml")])
        return {path.relative_to(folder).as_posix(): path.read_text() for path in paths}

    @cached_property
    def alignment(self) -> Alignment:
        return pipeline.align(self.request)

    @cached_property
    def repair(self) -> Result:
        return pipeline.repair(self.request)

    @property
    def patched(self) -> Files:
        assert self.repair.patch, self.repair.message
        return self.files | {path: content.decode() for path, content in self.repair.patch.files.items()}


@cache
def case_called(name: str) -> Case:
    if name not in FAULTS:
        fixture = load_fixture(FIXTURES_FOLDER / name)
        return Case(name, Request(fixture.buggy, report=fixture.report, compile=False))
    fault, folder = FAULTS[name], Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    saved({f"{fault.program}.java": fault.planted()}, folder)
    return Case(name, Request(folder, report=fault.report, hints=fault.hints, compile=False))
