"""Jars for the fixtures' poms: resolved in one Maven run, and cached outside the tree."""

import fcntl
import hashlib
import os
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree

from platformdirs import user_cache_path

BUILD_CLASSPATH = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"


def java_release(pom: Path) -> str:
    """The pom's language level, as `javac --release` spells it."""
    level = ElementTree.parse(pom).findtext("{*}properties/{*}maven.compiler.source")
    if level is None:
        raise ValueError(f"{pom} does not set maven.compiler.source")
    return level.removeprefix("1.")


class Classpaths:
    def __init__(self, poms: Iterable[Path]) -> None:
        self._cache = user_cache_path("authfix-tests") / "classpaths"
        self._cache.mkdir(parents=True, exist_ok=True)
        # Test workers take turns: Maven's local repository is not safe for two writers.
        with (self._cache / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            missing = {self._entry(pom): pom for pom in poms if not _is_usable(self._entry(pom))}
            if missing:
                _resolve(missing)

    def of(self, pom: Path) -> str:
        return self._entry(pom).read_text()

    def _entry(self, pom: Path) -> Path:
        return self._cache / hashlib.sha256(pom.read_bytes()).hexdigest()


def _is_usable(entry: Path) -> bool:
    """The local repository may have been emptied since the entry was written."""
    return entry.exists() and all(Path(jar).is_file() for jar in entry.read_text().split(os.pathsep))


def _resolve(poms_by_entry: dict[Path, Path]) -> None:
    """Makes each pom a module of one throwaway build, so that Maven starts once."""
    cache = next(iter(poms_by_entry)).parent
    with tempfile.TemporaryDirectory(dir=cache) as scratch:
        build = Path(scratch)
        for entry, pom in poms_by_entry.items():
            _write_module(pom, build / entry.name)
        modules = "".join(f"<module>{entry.name}</module>" for entry in poms_by_entry)
        (build / "pom.xml").write_text(
            "<project><modelVersion>4.0.0</modelVersion><groupId>org.example</groupId><artifactId>all</artifactId>"
            f"<version>1</version><packaging>pom</packaging><modules>{modules}</modules></project>"
        )
        command = ["mvn", "--batch-mode", "--quiet", BUILD_CLASSPATH, "-Dmdep.outputFile=classpath.txt"]
        maven = subprocess.run(command, cwd=build, capture_output=True, text=True)
        if maven.returncode != 0:
            raise RuntimeError(f"Maven could not resolve the fixtures' jars:\n{maven.stdout}{maven.stderr}")
        for entry in poms_by_entry:
            (build / entry.name / "classpath.txt").replace(entry)


def _write_module(pom: Path, folder: Path) -> None:
    """Twins may share an artifact id, which the modules of one build cannot."""
    text = pom.read_text(encoding="utf-8")
    artifact = ElementTree.fromstring(text).findtext("{*}artifactId")
    folder.mkdir()
    renamed = text.replace(f"<artifactId>{artifact}<", f"<artifactId>{folder.name}<", 1)
    (folder / "pom.xml").write_text(renamed, encoding="utf-8")
