"""One JVM that compiles projects and presents tokens to them, for as long as the tests run."""

import base64
import subprocess
import tempfile
from pathlib import Path

from tests.jvm.fixture import Fixture
from tests.jvm.maven import Classpaths, java_release
from tests.jvm.tokens import ACCESS_TOKEN, BAD_TOKENS, CLIENT_ID, GOOD_TOKENS, ISSUER, NONCE, Provider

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
        self._log = scratch / "judge.log"
        classes = scratch / "judge"
        # Release 8, because the drivers of Java 8 fixtures compile against these classes.
        subprocess.run(["javac", "--release", "8", "-d", classes, *JUDGE_SOURCES.glob("*.java")], check=True)
        public_key = base64.b64encode(self._provider.public_key).decode()
        client = [ISSUER, CLIENT_ID, NONCE, public_key, self._provider.client_secret]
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

    def accepted(self, fixture: Fixture, project: Path) -> set[str]:
        """Presents every bad token and the fixture's good ones to the project, and names those that get in."""
        self._load(project, fixture.driver)
        recipes = BAD_TOKENS | {name: GOOD_TOKENS[name] for name in sorted(fixture.good | fixture.locked_out)}
        access_token = self._provider.mint(ACCESS_TOKEN, fixture.signing)
        accepted = set()
        for name, recipe in recipes.items():
            id_token = self._provider.mint(recipe, fixture.signing)
            if self._ask("present", id_token, access_token, str(recipe.unsigned_allowed), about=name) == "accepted":
                accepted.add(name)
        return accepted

    def _load(self, project: Path, driver: Path) -> None:
        pom = project / "pom.xml"
        sources = [str(source) for source in (driver, *sorted((project / "src/main/java").rglob("*.java")))]
        classes = tempfile.mkdtemp(dir=self._scratch)
        self._ask("load", java_release(pom), self._classpaths.of(pom), classes, *sources, about=str(project))

    def _ask(self, *fields: str, about: str) -> str:
        assert self._jvm.stdin and self._jvm.stdout
        print(*fields, sep="\t", file=self._jvm.stdin, flush=True)
        answer, *detail = self._jvm.stdout.readline().rstrip("\n").split("\t")
        if not answer:
            raise JudgeError(f"The JVM stopped on {about}:\n{self._log.read_text()}")
        if answer == "error":
            raise JudgeError("\n".join([about, *detail]))
        return answer
