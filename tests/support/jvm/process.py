"""One JVM that compiles projects and presents tokens to them, for as long as the tests run."""

import base64
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from tests.support.jvm.fixture import Fixture
from tests.support.jvm.maven import Classpaths, java_release
from tests.support.jvm.provider_server import ProviderServer
from tests.support.jvm.tokens import ACCESS_TOKEN, ALL_TOKENS, CLIENT_ID, DAY, NONCE, Provider, Recipe, Style

JUDGE_SOURCES = Path(__file__).parent / "judge"
# The runs are too short to repay the optimising compiler or a parallel collector.
QUICK_START = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]


class JudgeError(Exception):
    """The code could not be compiled or run, which must never pass for a refusal."""


class Judge:
    def __init__(self, classpaths: Classpaths, scratch: Path) -> None:
        self._classpaths = classpaths
        self._scratch = scratch
        self._provider = Provider()
        self._minted: dict[str, tuple[str, str]] = {}
        self.server = ProviderServer(self._provider)
        self._log = scratch / "judge.log"
        classes = scratch / "judge"
        # Release 8, because the drivers of Java 8 fixtures compile against these classes.
        javac = ["javac", *(f"-J{each}" for each in QUICK_START), "-proc:none"]
        subprocess.run([*javac, "--release", "8", "-d", classes, *JUDGE_SOURCES.glob("*.java")], check=True)
        public_key = base64.b64encode(self._provider.public_key).decode()
        client = [CLIENT_ID, NONCE, public_key, self._provider.client_secret, self.server.url]
        client += [self._provider.public_key_pem(), self._provider.certificate_pem()]
        with self._log.open("w") as log:
            self._jvm = subprocess.Popen(
                ["java", *QUICK_START, "-cp", classes, "judge.Main", *client],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                encoding="utf-8",
            )

    def close(self) -> None:
        self._jvm.communicate()
        self.server.close()

    def accepted(self, fixture: Fixture, project: Path) -> set[str]:
        """Presents the fixture's tokens to the project, and names those that get in."""
        self.load(project / "pom.xml", [fixture.driver, *sorted((project / "src/main/java").rglob("*.java"))])
        return self.present(fixture.tokens, Style(fixture.signing))

    def load(self, pom: Path, sources: Iterable[Path]) -> None:
        classes = tempfile.mkdtemp(dir=self._scratch)
        self._ask("load", java_release(pom), self._classpaths.of(pom), classes, *map(str, sources), about=str(pom))

    def present(self, names: Iterable[str], style: Style, variant: str = "-") -> set[str]:
        """Those of the tokens that the loaded driver accepts. `variant` is passed on to it."""
        return {name for name in names if self.admits(ALL_TOKENS[name], style, variant, about=name)}

    def admits(
        self, recipe: Recipe, style: Style, variant: str, about: str = "a token", access: Recipe = ACCESS_TOKEN
    ) -> bool:
        key = repr((recipe, access, style))
        if key not in self._minted or abs(recipe.lifetime) < DAY:  # signing costs more than the check does
            access_token = self._provider.mint(access, style)
            self._minted[key] = self._provider.mint(recipe, style, access_token), access_token
        fields = (*self._minted[key], str(recipe.unsigned_allowed))
        return self._ask("present", *fields, style.issuer, variant, about=about) == "accepted"

    def _ask(self, *fields: str, about: str) -> str:
        assert self._jvm.stdin and self._jvm.stdout
        print(*fields, sep="\t", file=self._jvm.stdin, flush=True)
        answer, *detail = self._jvm.stdout.readline().rstrip("\n").split("\t")
        if not answer:
            raise JudgeError(f"The JVM stopped on {about}:\n{self._log.read_text()}")
        if answer == "error":
            raise JudgeError("\n".join([about, *detail]))
        return answer
