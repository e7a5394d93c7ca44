"""Runs the facts' snippets on the JVM."""

from pathlib import Path

from tests.libraries.table import Fact, Library
from tests.support.jvm.maven import Classpaths
from tests.support.jvm.process import Judge
from tests.support.jvm.tokens import ALL_TOKENS, Style

GOOD = frozenset({"good", "aud-array", "already-valid"})
_DRIVER = Path(__file__).with_name("Driver.java")


class Jars:
    def __init__(self, facts: list[Fact], folder: Path) -> None:
        self._facts = facts
        self._poms = {fact.library: folder / f"{fact.library.name}-{fact.library.version}/pom.xml" for fact in facts}
        for library, pom in self._poms.items():
            pom.parent.mkdir()
            pom.write_text(library.pom)
        self._judge = Judge(Classpaths(self._poms.values()), folder)
        self._loaded: Library | None = None

    def close(self) -> None:
        self._judge.close()

    def outcome(self, fact: Fact, patched: Path | None = None) -> tuple[set[str], set[str]]:
        """The rules that the accepted tokens break, and the good tokens that are refused."""
        pom = self._poms[fact.library]
        if patched or self._loaded != fact.library:
            fellows = (each.write(pom.parent) for each in self._facts if each.library == fact.library)
            self._judge.load(pom, [_DRIVER, *([patched] if patched else fellows)])
            self._loaded = None if patched else fact.library
        bad = [name for name, recipe in ALL_TOKENS.items() if set(recipe.breaks).intersection(fact.rules)]
        style = Style(fact.signing, fact.issuer or self._judge.server.issuer, fact.header, fact.claims)
        accepted = self._judge.present([*GOOD, *bad], style, fact.package)
        return rules_broken_by(accepted).intersection(fact.rules), set(GOOD - fact.never_issued - accepted)


def rules_broken_by(tokens: set[str]) -> set[str]:
    return without_moot({rule for name in tokens for rule in _broken_by(name)})


def _broken_by(token: str) -> tuple[str, ...]:
    """A token with a false `alg` still carries the issuer's signature."""
    rules = ALL_TOKENS[token].breaks
    return ("alg-matches",) if "alg-matches" in rules else rules


def without_moot(rules: set[str] | frozenset[str]) -> set[str]:
    """Where no signature is checked, whether it was checked with the header's algorithm is moot."""
    return set(rules) - ({"alg-matches"} if "signature-valid" in rules else set())
