"""Reads an `/authfix` command from a comment."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher, get_close_matches
from typing import Literal

from authfix_bot.bot.comments.quotations import unquoted_lines
from authfix_bot.bot.comments.rerun_options import RerunOptions
from authfix_bot.report.wording import clip

LONGEST_COMMAND = 4000

_VERBS = ("rerun", "verify", "help")
_OPTIONS = ("rule", "method", "hint")

_CALL = re.compile(r"/ ?([a-z][a-z_-]{4,8})(?![\w/.-])[:,]?", re.IGNORECASE)
_VERB = re.compile(r"\s*(re[ -]?run\b|\S+)[.!,:]?", re.IGNORECASE)
# Phones turn -- into a dash. Without dashes, a name is an option only before = or, where a line starts, a colon.
_OPTION = re.compile(
    r"(?<!\S)(?:(?:--|[\N{EN DASH}\N{EM DASH}])([a-z][\w-]*)[ \t]*[=:]?|(rule|method|hint)s?[ \t]*=)[ \t]*"
    r"|^[ \t]?(rule|method|hint)s?[ \t]*:[ \t]*",
    re.IGNORECASE | re.MULTILINE,
)
_ROLE = re.compile(r"([\w.]+)[ \t]*=[ \t]*")
_QUOTED = re.compile(r"""'([^'\n]*)'|"([^"\n]*)"|`([^`\n]*)`""")
_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_NAMES = re.compile(r"[^\s,]+(?:,[ \t]*(?!--)[^\s,]+)*")
_STRAIGHT_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d", "''\"\"")


@dataclass(frozen=True)
class Command:
    verb: Literal["rerun", "verify", "help"]
    options: RerunOptions = RerunOptions()  # noqa: RUF009  # it is frozen
    mistake: str = ""  # why help is given, when it was not asked for


class _MistakeError(Exception):
    pass


def command_text(comment: str) -> str | None:
    """The comment from its command on, less whatever is quoted. None when it gives no command."""
    if not any(map(_is_call, comment.splitlines())):
        return None
    lines = unquoted_lines(comment)
    start = next((index for index, line in enumerate(lines) if _is_call(line)), None)
    return None if start is None else "\n".join(lines[start:])[: LONGEST_COMMAND + 1]


def parse_command(text: str) -> Command:
    """Reads what `command_text` returned. Anything wrong with it makes it a request for help."""
    try:
        return _parse(text.translate(_STRAIGHT_QUOTES))
    except _MistakeError as mistake:
        return Command("help", mistake=str(mistake))


def _is_call(line: str) -> bool:
    call = _CALL.match(line.strip())
    name = call[1].lower() if call else ""
    # `/autofix` is one letter away, but other bots answer to it.
    return name != "autofix" and SequenceMatcher(None, name, "authfix").ratio() >= 0.85


def _parse(text: str) -> Command:
    call = _CALL.match(text)
    if call is None or call[1].lower() != "authfix":
        raise _MistakeError("Commands start with `/authfix`.")
    if len(text) > LONGEST_COMMAND:
        raise _MistakeError(f"A command can have at most {LONGEST_COMMAND:,} characters.")
    if any(map(_is_call, text.split("\n")[1:])):
        raise _MistakeError("Give one command a comment.")
    word = _VERB.match(text, call.end())
    verb = re.sub(r"[ -]", "", word[1].lower()).rstrip(".!,:") if word else "help"
    if word is None or verb == "help":
        return Command("help")
    if verb not in _VERBS:
        raise _MistakeError(f"There is no command {_shown(word[1])}.{_suggestion(verb, _VERBS, '/authfix ')}")
    options = _options(text[word.end() :])
    if verb == "rerun":
        return Command("rerun", options)
    if options.rules or options.method or options.hints:
        raise _MistakeError("`/authfix verify` takes no options.")
    return Command("verify")


def _options(text: str) -> RerunOptions:
    values: dict[str, list[str]] = {name: [] for name in _OPTIONS}
    words, position = [], 0
    while option := _OPTION.search(text, position):
        words.append(text[position : option.start()])
        written = option[1] or option[2] or option[3]
        name = written.lower().removesuffix("s")
        if name not in _OPTIONS:
            raise _MistakeError(f"There is no option {_shown('--' + written)}.{_suggestion(name, _OPTIONS, '--')}")
        value, position = (_hint if name == "hint" else _names)(text, option.end())
        if not value.strip(", "):
            raise _MistakeError(f"`--{name}` needs a value.")
        values[name].append(value)
    if len(values["method"]) > 1:
        raise _MistakeError("Give `--method` only once.")
    return RerunOptions(
        rules=tuple(re.findall(r"[^\s,]+", " ".join(values["rule"]).lower())),
        method=values["method"][0].rstrip(".,") if values["method"] else None,
        hints=tuple(values["hint"]),
        guidance=" ".join(" ".join([*words, text[position:]]).split()),
    )


def _names(text: str, start: int) -> tuple[str, int]:
    found = _QUOTED.match(text, start) or _NAMES.match(text, start)
    if found is None or found[0].startswith("--"):
        return "", start
    return found[found.lastindex or 0].strip(), found.end()


def _hint(text: str, start: int) -> tuple[str, int]:
    """The whole may be quoted. After the equals sign, double quotes are Java's."""
    quoted = _QUOTED.match(text, start)
    role = _ROLE.match(quoted[0][1:].lstrip()) if quoted else _ROLE.match(text, start)
    if role is None:
        raise _MistakeError("A hint is `ROLE=EXPRESSION`, such as `config.issuer=settings.issuer()`.")
    if quoted:
        code, end = quoted[0][1:-1].partition("=")[2], quoted.end()
    elif text.startswith(("'", "`"), role.end()) and (inner := _QUOTED.match(text, role.end())):
        code, end = inner[0][1:-1], inner.end()
    else:
        end = _end_of_expression(text, role.end())
        code = text[role.end() : end]
    if not code.strip() or code.startswith("--"):
        raise _MistakeError(f"The hint for {_shown(role[1])} has no expression.")
    return f"{role[1].lower()}={code.strip()}", end


def _end_of_expression(text: str, position: int) -> int:
    """At the first space that is in no brackets and no string, and not beside a plus."""
    depth = 0
    while position < len(text) and text[position] != "\n":
        if run := _STRING.match(text, position) or re.compile(r" ?\+ ?").match(text, position):
            position = run.end()
            continue
        if text[position].isspace() and depth <= 0:
            break
        depth += (text[position] in "([") - (text[position] in ")]")
        position += 1
    return position


def _shown(word: str) -> str:
    return f"`{clip(word.replace('`', ''), 40)}`"


def _suggestion(word: str, known: tuple[str, ...], prefix: str) -> str:
    return "".join(f" Did you mean `{prefix}{each}`?" for each in get_close_matches(word[:40], known, 1))
