"""Chooses nets by the words of a report, and finds the code that it names."""

import re
from collections import Counter, defaultdict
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
)
# Parts of the protocol that have no net. Their reports also say "expired" or "client id", of other things than a JWT.
_ABOUT_THE_FLOW = re.compile(
    r"(?i)\b(pkce|code_(challenge|verifier)|authori[sz]ation code|csrf|state (value|param\w*)"
    r"|redirect_uri|opaque)\b"
)
_ABOUT_A_JWT = re.compile(r"(?i)jw[tse]|id.?token|claim|signature|\b(alg|aud|iss|exp|nonce)\b")
_ABSENT = r"no|without|missing|absent|omit\w*|lack\w*|leav\w+|left|drop\w*|empty"
_NAMES_A_WRONG_VALUE = re.compile(
    r"(?i)\b(wrong|differ\w*|(an)?other|foreign|unrelated|expired|old|ago|yesterday|any|staging|ours)\b"
)
_COMMONPLACE = "token jwt id login log in authenticate validate verify check user get is with for to from access"
_FILLERS = {"a", "an", "the", "of", "my", "our", "their", "its", "some", "set", "to be"}
_MARGIN = 0.6  # a category that scores this share of the best one is chosen too
_NAMED, _DESCRIBED = 3.0, 1.0  # the first symptom of a net holds the subject's own names


def _stems(text: str) -> list[str]:
    found: list[str] = snowballstemmer.stemmer("english").stemWords(re.findall(r"[a-z0-9]+", text.lower()))
    return [stem for stem in found if stem not in _FILLERS]


def _occurs(phrase: Sequence[str], stems: Sequence[str]) -> int:
    return sum(stems[at : at + len(phrase)] == phrase for at in range(len(stems)))


def nets_for(report: str, catalog: Catalog) -> list[SpecNet]:
    """The rules that the report may be about, the likeliest first."""
    if not _ABOUT_LOGIN.search(report) or (_ABOUT_THE_FLOW.search(report) and not _ABOUT_A_JWT.search(report)):
        return []
    stems = _stems(report)
    phrases: dict[str, dict[tuple[str, ...], float]] = defaultdict(dict)
    scores: Counter[str] = Counter()
    by_net: dict[str, float] = defaultdict(float)
    for net in catalog.nets.values():
        for position, symptom in enumerate(net.symptoms):
            for phrase in map(_stems, symptom.split(",")):
                if count := _occurs(phrase, stems):
                    weight = (_DESCRIBED if position else _NAMED) * (1 + min(count - 1, 2) / 4)
                    by_net[net.id] += weight
                    phrases[net.category][tuple(phrase)] = weight
    scores.update({category: round(100 * sum(weights.values())) for category, weights in phrases.items()})
    best = max(scores.values(), default=0)
    chosen = [
        net
        for net in catalog.nets.values()
        if scores[net.category] >= max(_MARGIN * best, 1)
        and (net.applies != "on_request" or by_net[net.id])
        and (not net.absence_of or speaks_of_absence(report, net) or not _NAMES_A_WRONG_VALUE.search(report))
    ]
    return sorted(chosen, key=lambda net: (-scores[net.category], -by_net[net.id]))


def speaks_of_absence(report: str, net: SpecNet) -> bool:
    names = "|".join(re.escape(name.strip()) for symptom in net.symptoms for name in symptom.split(","))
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
