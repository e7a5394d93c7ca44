"""Every fixture is checked and repaired by the engine, and judged by the JVM."""

import shutil
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from authfix_bot import pipeline
from authfix_bot.request import Request
from authfix_bot.result import Outcome, Result, Verdict
from tests.support.cases import case_called
from tests.support.jvm.fixture import FIXTURES_FOLDER, Fixture, all_fixtures, load_fixture
from tests.support.jvm.maven import Classpaths
from tests.support.jvm.process import Judge, JudgeError
from tests.support.jvm.tokens import ALL_TOKENS, BAD_TOKENS

FIXTURES = all_fixtures()
# The engine's own javac takes two JVMs a patch. The judge compiles every patch in the one that it keeps.
WITH_JAVAC = ["auth0-4-renewal-unverified", "nimbus-certificate-unused", "spring-validator-replaces-defaults"]
each_fixture = pytest.mark.parametrize("fixture", FIXTURES, ids=lambda fixture: fixture.name)


@pytest.fixture(scope="module")
def judge(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Judge]:
    poms = [project / "pom.xml" for fixture in FIXTURES for project in (fixture.buggy, fixture.sound)]
    with closing(Judge(Classpaths(poms), tmp_path_factory.mktemp("jvm"))) as judge:
        yield judge


def patched_copy(fixture: Fixture, folder: Path) -> Path:
    result = case_called(fixture.name).repair
    assert result.outcome is Outcome.REPAIRED, result.message
    assert result.patch is not None
    project = shutil.copytree(fixture.buggy, folder / "patched")
    for path, content in result.patch.files.items():
        (project / path).write_bytes(content)
    return project


def rules_with(verdict: Verdict, result: Result) -> set[str]:
    return {finding.rule for finding in result.findings if finding.verdict is verdict}


def test_every_rule_has_a_fixture() -> None:
    rules_of_tokens = {rule for recipe in BAD_TOKENS.values() for rule in recipe.breaks}
    assert {rule for fixture in FIXTURES for rule in fixture.rules} == rules_of_tokens


@each_fixture
def test_bad_tokens_bear_out_the_listed_rules(fixture: Fixture) -> None:
    broken = {name: set(ALL_TOKENS[name].breaks) for name in fixture.bad}
    assert fixture.rules <= set().union(*broken.values())
    assert [name for name, rules in broken.items() if rules.isdisjoint(fixture.rules)] == []


@each_fixture
def test_jvm_buggy_code_lets_its_bad_tokens_in(fixture: Fixture, judge: Judge) -> None:
    assert judge.accepted(fixture, fixture.buggy) == fixture.bad | fixture.good


@each_fixture
def test_jvm_sound_twin_lets_only_good_tokens_in(fixture: Fixture, judge: Judge) -> None:
    assert judge.accepted(fixture, fixture.sound) == fixture.good | fixture.locked_out


def test_jvm_does_not_take_a_compile_error_for_a_refusal(judge: Judge, tmp_path: Path) -> None:
    fixture = FIXTURES[0]
    project = shutil.copytree(fixture.sound, tmp_path / "broken")
    (project / "src/main/java/Broken.java").write_text("class Broken { Missing field; }")
    with pytest.raises(JudgeError, match="javac failed"):
        judge.accepted(fixture, project)


def test_jvm_notices_a_repair_of_one_site_in_two(judge: Judge, tmp_path: Path) -> None:
    fixture = load_fixture(FIXTURES_FOLDER / "jjwt12-no-audience-two-sites")
    project = shutil.copytree(fixture.buggy, tmp_path / "half")
    shutil.copy(next(fixture.sound.rglob("WebLogin.java")), next(project.rglob("WebLogin.java")))
    with pytest.raises(JudgeError, match="Only the second way in"):
        judge.accepted(fixture, project)


@each_fixture
def test_check_finds_the_violated_rules(fixture: Fixture) -> None:
    violated = rules_with(Verdict.VIOLATES, pipeline.check(Request(fixture.buggy)))
    # Where no signature is checked, whether it was checked with the header's algorithm is moot.
    moot = {"alg-matches"} if "signature-valid" in fixture.rules else set()
    assert fixture.rules <= violated <= fixture.rules | moot


@each_fixture
def test_check_passes_the_sound_twin(fixture: Fixture) -> None:
    result = pipeline.check(Request(fixture.sound))
    assert [finding.message for finding in result.findings if finding.verdict is not Verdict.CONFORMS] == []
    assert result.verdict is Verdict.CONFORMS
    assert fixture.rules <= rules_with(Verdict.CONFORMS, result)


@each_fixture
def test_repaired_code_lets_only_good_tokens_in(fixture: Fixture, judge: Judge, tmp_path: Path) -> None:
    """The judge presents every bad token, so this covers those that the buggy code already refused."""
    assert judge.accepted(fixture, patched_copy(fixture, tmp_path)) == fixture.good | fixture.locked_out


@pytest.mark.parametrize("name", WITH_JAVAC)
def test_javac_lets_the_same_patch_through(name: str) -> None:
    case = case_called(name)
    patch = pipeline.repair(replace(case.request, compile=True)).patch
    assert patch is not None
    assert patch.diff == case.repair.patch.diff
    assert patch.compilation in ("compiled", "no_new_errors")


@each_fixture
def test_second_repair_changes_nothing(fixture: Fixture, tmp_path: Path) -> None:
    result = pipeline.repair(Request(patched_copy(fixture, tmp_path), report=fixture.report))
    assert result.patch is None
    assert result.outcome is Outcome.CONFORMS, result.message


@each_fixture
def test_repair_leaves_the_sound_twin_alone(fixture: Fixture) -> None:
    result = pipeline.repair(Request(fixture.sound, report=fixture.report))
    assert result.patch is None
    assert result.outcome is Outcome.CONFORMS, result.message
