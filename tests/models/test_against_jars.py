"""Each fact about a library holds on the JVM, and AuthFix says the same of the same code."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import pytest

from authfix_bot.nets.catalog import load_catalog
from authfix_bot.repair import engine
from authfix_bot.repair.request import Request
from authfix_bot.repair.result import Verdict
from tests.jvm.maven import Classpaths
from tests.jvm.process import Judge
from tests.jvm.tokens import ALL_TOKENS, Style
from tests.models.table import Fact, Library, all_facts

FACTS = all_facts()
GOOD = {"good", "aud-array", "already-valid"}
each_fact = pytest.mark.parametrize(
    "fact", FACTS, ids=lambda fact: f"{fact.library.name} {fact.library.version}: {fact.says}"
)


class Jars:
    def __init__(self, folder: Path) -> None:
        self._poms = {
            library: folder / f"{library.name}-{library.version}" / "pom.xml"
            for library in {fact.library for fact in FACTS}
        }
        for library, pom in self._poms.items():
            pom.parent.mkdir()
            pom.write_text(library.pom)
        self._judge = Judge(Classpaths(self._poms.values()), folder)
        self._loaded: Library | None = None

    def close(self) -> None:
        self._judge.close()

    def accepted(self, fact: Fact) -> set[str]:
        if self._loaded != fact.library:
            pom = self._poms[fact.library]
            sources = [_write(each, pom.parent) for each in FACTS if each.library == fact.library]
            self._judge.load(pom, [Path(__file__).with_name("Driver.java"), *sources])
            self._loaded = fact.library
        bad = [name for name, recipe in ALL_TOKENS.items() if set(recipe.breaks).intersection(fact.rules)]
        style = Style(issuer=fact.issuer or self._judge.server.issuer, header=fact.header, claims=fact.claims)
        return self._judge.present([*GOOD, *bad], style, fact.package)


def _write(fact: Fact, folder: Path) -> Path:
    source = folder / fact.package / "SignIn.java"
    source.parent.mkdir(exist_ok=True)
    source.write_text(fact.source)
    return source


@pytest.fixture(scope="module")
def jars(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Jars]:
    with closing(Jars(tmp_path_factory.mktemp("jars"))) as jars:
        yield jars


def broken_by(token: str) -> tuple[str, ...]:
    """A token with a false `alg` still carries the issuer's signature."""
    rules = ALL_TOKENS[token].breaks
    return ("alg-matches",) if "alg-matches" in rules else rules


def without_moot(rules: set[str] | frozenset[str]) -> set[str]:
    """Where no signature is checked, whether it was checked with the header's algorithm is moot."""
    return set(rules) - ({"alg-matches"} if "signature-valid" in rules else set())


@each_fact
def test_the_jar_bears_the_fact_out(fact: Fact, jars: Jars) -> None:
    accepted = jars.accepted(fact)
    broken = {rule for name in accepted for rule in broken_by(name)}.intersection(fact.rules)
    assert without_moot(broken) == without_moot(fact.breaks)
    assert GOOD - accepted == fact.locks_out


@each_fact
def test_the_model_agrees(fact: Fact, tmp_path: Path) -> None:
    _write(fact, tmp_path)
    (tmp_path / "pom.xml").write_text(fact.library.pom)
    rules = tuple(rule for rule in fact.rules if rule in load_catalog().nets)
    findings = engine.check(Request(tmp_path, rules=rules, method="SignIn.signIn")).findings
    said = {verdict: {each.rule for each in findings if each.verdict is verdict} for verdict in Verdict}
    assert said[Verdict.UNKNOWN] == fact.unknown.intersection(rules), [each.message for each in findings]
    assert without_moot(said[Verdict.VIOLATES]) == without_moot(fact.breaks.intersection(rules) - fact.unknown)
    assert "signature-valid" in set().union(*said.values())
