"""Chooses nets by the words of a report, and finds the code that it names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import snowballstemmer

from authfix_bot.errors import InputError
from authfix_bot.java.declarations import Method
from authfix_bot.java.names import spoken
from authfix_bot.java.project import Project
from authfix_bot.nets.catalog import Catalog
from authfix_bot.nets.spec import SpecNet

_ABOUT_LOGIN = re.compile(
    r"(?i)token|jw[tsk]|claim|oidc|openid|oauth|log(ged|s)? ?in|sign(ed|s)?[ -]?in|authenticat|\bsso\b"
    r"|redirect|callback|pkce|csrf|user.?info|issuer|nonce|code_|_hash|client.secret|ation code|auth code"
)
_ABSENT = r"no|without|missing|absent|omit\w*|lack\w*|leav\w+|left|drop\w*|empty"
_NAMES_A_WRONG_VALUE = re.compile(
    r"(?i)\b(wrong|differ\w*|(an)?other|foreign|unrelated|expired|old|ago|yesterday|any|staging|ours)\b"
)
_COMMONPLACE = (
    "token jwt id login log in authenticate validate verify check user get is with for to from access provider filter"
)
_FILLERS = {"a", "an", "the", "of", "my", "our", "their", "its", "some", "set"}
_MARGIN = 0.6  # a category that scores this share of the best one is chosen too
_NAMED, _DESCRIBED = 3.0, 1.0  # the first symptom of a net holds the subject's own names


def _stems(text: str) -> list[str]:
    found: list[str] = snowballstemmer.stemmer("english").stemWords(re.findall(r"[a-z0-9]+", text.lower()))
    return [stem for stem in found if stem not in _FILLERS]


def _occurs(phrase: Sequence[str], stems: Sequence[str]) -> int:
    return sum(stems[at : at + len(phrase)] == phrase for at in range(len(stems)))


def _weight(phrase: str, stems: Sequence[str]) -> float:
    """`a/b & c` occurs where a or b does, and also c. The more parts it has, the more it says."""
    counts = [sum(_occurs(_stems(each), stems) for each in part.split("/")) for part in phrase.split("&")]
    return all(counts) * (1 + min(min(counts) - 1, 2) / 4 + (len(counts) - 1))


def nets_for(report: str, catalog: Catalog) -> list[SpecNet]:
    """The rules that the report may be about, the likeliest first."""
    if not _ABOUT_LOGIN.search(report):
        return []
    stems = _stems(report)
    # The rules on one claim of a JWT are chosen together. Any other stands for itself.
    group = {net.id: net.category if net.about == "token" else net.id for net in catalog.nets.values()}
    phrases: dict[str, dict[tuple[str, ...], float]] = defaultdict(dict)
    by_net: dict[str, float] = defaultdict(float)
    for net in catalog.nets.values():
        for position, symptom in enumerate(net.symptoms):
            for phrase in symptom.split(","):
                if weight := _weight(phrase, stems) * (_DESCRIBED if position else _NAMED):
                    by_net[net.id] += weight
                    phrases[group[net.id]][tuple(_stems(phrase))] = weight
    scores = {name: sum(phrases[name].values()) for name in group.values()}
    best = max(scores.values(), default=0)
    chosen = [
        net
        for net in catalog.nets.values()
        if scores[group[net.id]] >= max(_MARGIN * best, _DESCRIBED)
        and (net.applies != "on_request" or by_net[net.id])
        and (not net.absence_of or speaks_of_absence(report, net) or not _NAMES_A_WRONG_VALUE.search(report))
    ]
    return sorted(chosen, key=lambda net: (-scores[group[net.id]], -by_net[net.id]))


def speaks_of_absence(report: str, net: SpecNet) -> bool:
    names = "|".join(
        re.escape(name.strip()) for symptom in net.symptoms for name in re.split("[,/]", symptom) if "&" not in symptom
    )
    subject = rf"(?:{names}|the claim)\b"
    before = rf"\b(?:{_ABSENT})\b(?:\W+\w+){{0,2}}?\W+{subject}"
    after = rf"\b{subject}(?:\W+\w+){{0,3}}?\W+(?:missing|absent|omitted|out)\b"
    return bool(re.search(f"{before}|{after}", report, re.IGNORECASE))


def likeness(report: str, method: str) -> int:
    """How many of the words in `Class.method` the report uses, apart from those that all login code shares."""
    return len(set(_stems(spoken(method))).intersection(_stems(report)).difference(_stems(_COMMONPLACE)))


def methods_named_in(report: str, project: Project) -> list[Method]:
    """The methods of each class that the report names, or just those that it names with it."""
    names = set(re.findall(r"[A-Za-z_]\w+", report))
    classes = [name for name in sorted(names) if re.fullmatch(r"[A-Z]\w*[a-z]\w*[A-Z]\w*|[A-Z]{2,}[a-z]\w+", name)]
    found: list[Method] = []
    for file in (file for name in classes for file in project.named(name)):
        stem = file.path.rpartition("/")[2].removesuffix(".java")
        found += [
            each for each in file.methods if re.search(rf"\b{stem}(\.|#|::){each.name}\b", report)
        ] or file.methods
    for name in sorted(name for name in names if re.fullmatch(r"[a-z]+[A-Z]\w+", name)) if not found else ():
        found += [each for file in project.mentioning(name) for each in file.methods if each.name == name]
    return found


def methods_called(label: str, project: Project) -> list[Method]:
    """For `Class.method`; the class may have its package before it."""
    owner, _, name = label.replace("#", ".").removesuffix("()").rpartition(".")
    if not owner or not name:
        raise InputError(f"--method takes Class.method, not {label!r}")
    simple = owner.rpartition(".")[2]
    files = project.mentioning(simple)
    in_class = [each for file in files for each in file.methods if each.label.partition(".")[0] == simple]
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


def methods_at(positions: Iterable[tuple[str, int]], project: Project) -> list[Method]:
    return [
        method
        for path, line in positions
        if (file := project.files.get(path))
        for method in file.methods
        if method.span.line <= line <= method.span.line + file.text(method.span).count("\n")
    ]
