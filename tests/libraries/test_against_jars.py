"""Each fact about a library holds on the JVM, AuthFix says the same of the same code, and its patches work."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import pytest

from authfix_bot import pipeline
from authfix_bot.nets.catalog import load_catalog
from authfix_bot.request import Request
from authfix_bot.result import Verdict
from tests.libraries.jars import Jars, without_moot
from tests.libraries.table import Fact, all_facts, rules_named

FACTS = all_facts()
each_fact = pytest.mark.parametrize("fact", FACTS, ids=str)
REPAIRS = [(fact, rule) for fact in FACTS for rule in fact.repairs if fact.breaks & rules_named(rule)]


@pytest.fixture(scope="module")
def jars(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Jars]:
    with closing(Jars(FACTS, tmp_path_factory.mktemp("jars"))) as jars:
        yield jars


@each_fact
def test_the_jar_bears_the_fact_out(fact: Fact, jars: Jars) -> None:
    assert jars.outcome(fact) == (without_moot(fact.breaks), fact.locks_out)


@each_fact
def test_the_model_agrees(fact: Fact, tmp_path: Path) -> None:
    fact.write(tmp_path)
    rules = tuple(rule for rule in fact.rules if rule in load_catalog().nets)
    findings = pipeline.check(Request(tmp_path, rules=rules, method="SignIn.signIn")).findings
    lockouts = [each for each in findings if each.counterexample and each.counterexample.program_event == "refuse"]
    assert "good" in fact.locks_out or not lockouts
    said = {one: {each.rule for each in findings if each.verdict is one and each not in lockouts} for one in Verdict}
    assert said[Verdict.UNKNOWN] == fact.unknown.intersection(rules), [each.message for each in findings]
    assert without_moot(said[Verdict.VIOLATES]) == without_moot(fact.breaks.intersection(rules) - fact.unknown)
    assert "signature-valid" in set().union(*said.values())


@pytest.mark.parametrize(("fact", "rule"), REPAIRS, ids=str)
def test_the_patch_works_on_the_jar(fact: Fact, rule: str, jars: Jars, tmp_path: Path) -> None:
    """The patch is found without javac, as it is in a project whose jars are not at hand."""
    source, mended = fact.write(tmp_path), rules_named(rule)
    request = Request(tmp_path, rules=tuple(mended), method="SignIn.signIn", hints=fact.hints, compile=False)
    result = pipeline.repair(request)
    assert result.verdict is Verdict.VIOLATES
    if not fact.repairs[rule]:
        assert result.patch is None
        return
    assert result.patch, [result.message, *(f"{each.description}: {each.reason}" for each in result.history)]
    assert fact.repairs[rule] in " ".join([*result.patch.changes, *result.patch.diff.split()])
    source.write_bytes(*result.patch.files.values())
    broken, locked_out = jars.outcome(fact, source)
    assert broken <= fact.breaks - mended
    assert locked_out <= fact.locks_out
