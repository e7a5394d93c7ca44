"""Finds the code that a report, an alert or a flag points at."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

from authfix_bot.errors import InputError
from authfix_bot.java.declarations import Method, SourceFile
from authfix_bot.java.project import Project

FRAME = re.compile(r"^[ \t>]*at\s+(?:\S*/)?(?P<method>[\w.$<>]+)\((?P<file>\w+)\.java(?::\d+)?\).*$", re.MULTILINE)
LINK = re.compile(r"https?://[^\s<>)\]]+")
_LINES = re.compile(
    r"(?P<path>[\w%./-]+\.java)(?:\?[\w=&]*)?(?:#L|:)(?P<first>\d{1,7})(?:(?:C\d+)?-L?(?P<last>\d{1,7}))?"
)


def methods_in(report: str, project: Project) -> list[Method]:
    """The most exact kind of reference wins: lines, then the frames of a stack trace, then names."""
    prose = FRAME.sub("", report)
    return list(dict.fromkeys(_linked(prose, project) or _in_frames(report, project) or _named(prose, project)))


def _linked(report: str, project: Project) -> list[Method]:
    """A link may be to another commit, whose lines have moved. Then the whole file is meant."""
    found: list[Method] = []
    for each in (each for word in report.split() if ".java" in word for each in _LINES.finditer(word[-500:])):
        for file in _files_at(unquote(each["path"]), project):
            found += _between(file, int(each["first"]), int(each["last"] or each["first"])) or file.methods
    return found


def _files_at(path: str, project: Project) -> list[SourceFile]:
    named = project.named(path.rpartition("/")[2].removesuffix(".java"))
    return [file for file in named if f"/{path}".endswith(f"/{file.path}")] or named


def _between(file: SourceFile, first: int, last: int) -> list[Method]:
    ends = ((method, method.span.line + file.text(method.span).count("\n")) for method in file.methods)
    return [method for method, end in ends if method.span.line <= last and first <= end]


def _in_frames(report: str, project: Project) -> list[Method]:
    found: list[Method] = []
    for frame in FRAME.finditer(report):
        name = re.sub(r"^lambda\$(\w+)\$\d+$", r"\1", frame["method"].rpartition(".")[2])
        methods = (each for file in project.named(frame["file"]) for each in file.methods if each.name == name)
        found += [each for each in methods if frame["method"].startswith(each.owner.package)]
    return found


def _named(report: str, project: Project) -> list[Method]:
    """The methods of each class that the report names, or just those that it names with it."""
    names = set(re.findall(r"[A-Za-z_]\w+", report))
    classes = {name for name in names if re.fullmatch(r"[A-Z][a-z\d]+[A-Z]\w*|[A-Z]{2,}\d*[a-z]\w+", name)}
    classes.update(re.findall(r"\b([A-Z]\w+)(?:\.|#|::)[a-z]", report))
    found: list[Method] = []
    for stem, file in ((name, file) for name in sorted(classes) for file in project.named(name)):
        found += [
            each for each in file.methods if re.search(rf"\b{stem}(\.|#|::){each.name}\b", report)
        ] or file.methods
    for name in sorted(name for name in names if re.fullmatch(r"[a-z]+[A-Z]\w+", name))[:50] if not found else ():
        found += [each for file in project.mentioning(name) for each in file.methods if each.name == name]
    return found


def methods_at(positions: Iterable[tuple[str, int]], project: Project) -> list[Method]:
    files = ((project.files.get(path), line) for path, line in positions)
    return [method for file, line in files if file for method in _between(file, line, line)]


def methods_called(label: str, project: Project) -> list[Method]:
    """For `Class.method`; the class may have its package before it."""
    owner, _, name = label.replace("#", ".").removesuffix("()").rpartition(".")
    if not owner or not name:
        raise InputError(f"--method takes Class.method, not {label!r}")
    simple = owner.rpartition(".")[2]
    files = project.mentioning(simple)
    in_class = [each for file in files for each in file.methods if each.label.partition(".")[0] == simple]
    if owner != simple:
        in_class = [each for each in in_class if f".{each.owner.qualified_name}".endswith(f".{owner}")] or in_class
    if found := [each for each in in_class if each.label == f"{simple}.{name}"]:
        return found
    if broken := next((file for file in project.named(simple) if file.syntax_error), None):
        raise InputError(f"{broken.path} cannot be read: {broken.syntax_error}")
    known = ", ".join(sorted({each.label.partition(".")[2] for each in in_class}))
    raise InputError(
        f"{simple} has no method {name} with a body; it has {known}"
        if known
        else f"there is no class {simple} outside the tests"
    )
