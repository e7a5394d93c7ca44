"""Reads the tables in facts/: snippets of Java, and the rules that each breaks under each version of its library."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from tests.support.jvm.tokens import BAD_TOKENS, OPTIONAL_BAD_TOKENS

RULES = sorted({rule for recipe in (BAD_TOKENS | OPTIONAL_BAD_TOKENS).values() for rule in recipe.breaks})
_TEXTS = "issuer clientId nonce clientSecret jwksUri certificatesUri publicKeyPem certificatePem accessToken"
_SETTINGS = {"publicKey": "java.security.interfaces.RSAPublicKey"} | dict.fromkeys(_TEXTS.split(), "String")
# A fact is held to these only if its snippet or its table speaks of them.
_ON_REQUEST = {"nonce": "nonce", "azp": "azp", "at-hash": "[aA]ccessToken"}


@dataclass(frozen=True)
class Library:
    name: str
    version: str
    dependencies: tuple[str, ...]

    @property
    def pom(self) -> str:
        entry = "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></dependency>"
        return (
            "<project><modelVersion>4.0.0</modelVersion><groupId>org.example</groupId><artifactId>facts</artifactId>"
            "<version>1</version><properties><maven.compiler.source>17</maven.compiler.source></properties>"
            f"<dependencies>{''.join(entry.format(*each.split(':')) for each in self.dependencies)}</dependencies>"
            "</project>"
        )


@dataclass(frozen=True, eq=False)
class Fact:
    library: Library
    says: str
    imports: list[str]
    code: str
    breaks: frozenset[str]
    unknown: frozenset[str]  # rules that AuthFix cannot decide
    locks_out: frozenset[str]  # good tokens that are refused
    never_issued: frozenset[str]  # good tokens that its issuer does not make
    also: str  # optional rules that it is held to, and settings that are in reach unused
    only: frozenset[str]  # if given, the only rules that it is held to
    issuer: str | None
    signing: str
    members: str  # more of the class
    hints: tuple[str, ...]
    header: dict[str, object]
    claims: dict[str, object]
    repairs: dict[str, str]  # by rule or category, what the patch has to say; empty where none may be offered

    @property
    def package(self) -> str:
        return re.sub(r"\W+", "_", f"fact {self.says}").lower()

    @property
    def rules(self) -> list[str]:
        said = f"{self.code} {self.also}"
        unasked = tuple(start for start, pattern in _ON_REQUEST.items() if not re.search(pattern, said))
        return sorted(self.only) or [rule for rule in RULES if not rule.startswith(unasked)]

    @property
    def source(self) -> str:
        imports = "".join(f"import {each};\n" for each in ["java.util.*", *self.imports])
        said = f"{self.code} {self.also} {self.members}"
        expected = ["clientId"] if self.issuer else ["clientId", "issuer"]
        used = (name for name in _SETTINGS if name in [*re.findall(r"\w+", said), *expected])
        fields = "".join(f"    public {_SETTINGS[name]} {name};\n" for name in used)
        method = f"    public Object signIn(String idToken) throws Exception {{\n{self.code}\n    }}\n"
        return f"package {self.package};\n{imports}public class SignIn {{\n{fields}{method}{self.members}\n}}\n"

    def write(self, project: Path) -> Path:
        (project / "pom.xml").write_text(self.library.pom)
        source = project / self.package / "SignIn.java"
        source.parent.mkdir(exist_ok=True)
        source.write_text(self.source)
        return source

    def __str__(self) -> str:
        return f"{self.library.name} {self.library.version}: {self.says}"


def rules_named(names: str) -> frozenset[str]:
    """`iss` stands for every rule whose id starts so."""
    found = {name: [rule for rule in RULES if f"{rule}-".startswith(f"{name}-")] for name in names.split()}
    assert all(found.values()), f"not every one of {names!r} names a rule"
    return frozenset(rule for rules in found.values() for rule in rules)


def _read(path: Path) -> Iterator[Fact]:
    table = tomllib.loads(path.read_text(encoding="utf-8"))
    for row in table["fact"]:
        code = row["code"]
        for name, text in table.get("macros", {}).items():
            code = re.sub(rf"\b{name}\b", lambda _, text=text: text, code)
        for versions, broken in row["breaks"].items():
            for version in versions.split():
                dependencies = table["dependencies"].get(version) or table["dependencies"]["any"]
                locked_out = row.get("locks_out", "")
                yield Fact(
                    Library(path.stem, version, tuple(each.replace("VERSION", version) for each in dependencies)),
                    row["says"],
                    table["imports"] + row.get("imports", []),
                    code,
                    rules_named(broken),
                    rules_named(row.get("unknown", "")),
                    frozenset((locked_out if isinstance(locked_out, str) else locked_out.get(version, "")).split()),
                    frozenset(row.get("never_issued", "").split()),
                    row.get("also", ""),
                    rules_named(row.get("only", "")),
                    row.get("issuer"),
                    row.get("signing", "RS256"),
                    row.get("members", ""),
                    tuple(row.get("hints", ())),
                    row.get("header", {}),
                    row.get("claims", {}) | dict.fromkeys(row.get("without", [])),
                    row.get("repairs", {}),
                )


def all_facts() -> list[Fact]:
    """Those of one classpath are together, so that it is compiled once."""
    found = [fact for path in sorted(Path(__file__).with_name("facts").glob("*.toml")) for fact in _read(path)]
    return sorted(found, key=lambda fact: (fact.library.name, fact.library.version))
