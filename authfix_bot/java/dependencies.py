"""Reads declared library versions from Maven and Gradle files. No build is run."""

import re
import tomllib
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple
from xml.etree import ElementTree

from authfix_bot.java.names import shared_folders
from authfix_bot.java.project import Project

_COORDINATES = re.compile(r"""["']([\w.\-]+):([\w.\-]+):([^"':@]+)["']""")
_GRADLE_MAP = re.compile(
    r"""group\s*[:=]\s*["'](.+?)["'],\s*name\s*[:=]\s*["'](.+?)["'],\s*version\s*[:=]\s*["'](.+?)["']"""
)
_ASSIGNMENT = re.compile(r"""^\s*(?:ext\.|val |def )?([\w.\-]+)\s*=\s*["']?([^\s"']+)""", re.MULTILINE)
_REFERENCE = re.compile(r"\$\{?([\w.\-]+)}?")


class Dependency(NamedTuple):
    group: str
    artifact: str
    version: str
    declared_in: str


def version_key(version: str) -> tuple[int, ...]:
    return tuple(int(number) for number in re.findall(r"\d+", version.partition("-")[0]))


class Dependencies:
    def __init__(self, project: Project) -> None:
        self._project = project

    @cached_property
    def declared(self) -> list[Dependency]:
        """Those with a version that the tree itself states."""
        found: list[Dependency] = []
        properties: dict[str, dict[str, str]] = {}
        for path in self._project.build_files:
            try:
                content = (self._project.root / path).read_bytes()
                read = _maven if path.endswith(".xml") else _catalog if path.endswith(".toml") else _gradle
                found += (Dependency(*entry, path) for entry in read(content, properties.setdefault(path, {})))
            except (OSError, ValueError, LookupError, AttributeError, ElementTree.ParseError):
                continue  # versions stay unknown, and the models say so where it matters

        def expand(dependency: Dependency) -> Dependency:
            def value(reference: re.Match[str]) -> str:
                holders = [path for path, known in properties.items() if reference[1] in known]
                nearest = max(holders, key=lambda path: _closeness(path, dependency.declared_in), default=None)
                return properties[nearest][reference[1]] if nearest else ""

            return dependency._replace(version=_REFERENCE.sub(value, _REFERENCE.sub(value, dependency.version)))

        return [dependency for dependency in map(expand, found) if dependency.version[:1].isdigit()]

    def version(self, artifact: str, near: str) -> str | None:
        """The version of `group:artifact`, or of one whose name starts so, declared closest to a source file."""
        found = [each for each in self.declared if f"{each.group}:{each.artifact}".startswith(artifact)]
        return max(found, key=lambda each: _closeness(each.declared_in, near)).version if found else None


def _closeness(build_file: str, path: str) -> tuple[bool, int]:
    folder = build_file.rpartition("/")[0]
    return not folder or path.startswith(folder + "/"), shared_folders(folder, path)


def _maven(content: bytes, properties: dict[str, str]) -> Iterator[tuple[str, str, str]]:
    pom = ElementTree.fromstring(content)
    for entry in pom.iterfind(".//{*}properties/*"):
        properties[entry.tag.rpartition("}")[2]] = (entry.text or "").strip()
    for entry in pom.iterfind(".//{*}dependency"):
        group, artifact, version = (
            entry.findtext("{*}" + tag, "").strip() for tag in ("groupId", "artifactId", "version")
        )
        yield group, artifact, version


def _gradle(content: bytes, properties: dict[str, str]) -> Iterator[tuple[str, str, str]]:
    script = content.decode("utf-8-sig", "replace")
    properties.update(_ASSIGNMENT.findall(script))
    yield from _COORDINATES.findall(script) + _GRADLE_MAP.findall(script)


def _catalog(content: bytes, properties: dict[str, str]) -> Iterator[tuple[str, str, str]]:
    catalog = tomllib.loads(content.decode("utf-8-sig"))
    for entry in catalog.get("libraries", {}).values():
        if isinstance(entry, str):
            yield from _COORDINATES.findall(f'"{entry}"')
            continue
        version = entry.get("version", "")
        if isinstance(version, dict):
            version = catalog.get("versions", {}).get(version.get("ref"), "")
        group, _, artifact = entry.get("module", f"{entry.get('group')}:{entry.get('name')}").partition(":")
        yield group, artifact, str(version)
