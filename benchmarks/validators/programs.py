"""Puts a validator together from a seed. It is sound, or has one planted fault."""

import random
import re
from dataclasses import dataclass
from pathlib import Path

from benchmarks.validators.conditions import FAULTY, HOLDS, SOUND, TYPES
from benchmarks.validators.libraries import LIBRARIES, Library
from benchmarks.validators.shapes import ENDINGS, SHAPES, Ending

_ANYWHERE = ("removed", "negated", "logged", "swallowed", "late")
_FAULTS = (*_ANYWHERE, "wrong token", *FAULTY)
_SOUND_SHARE = 0.25
_LOGGING = 'LOG.warning("Bad NAME");'
_HEAD = """public class SignIn {
private static final Logger LOG = Logger.getLogger("sign-in");

public String issuer;
public String clientId;
public String nonce;
public RSAPublicKey publicKey;
"""
_IMPORTS = "jakarta.servlet.http.HttpSession java.security.interfaces.RSAPublicKey java.time.Instant java.util.*"


@dataclass(frozen=True)
class Program:
    seed: int
    library: str
    fault: str | None
    topic: str | None  # the category of the check that the fault is in
    source: str

    @property
    def package(self) -> str:
        return f"seed{self.seed}"

    def write(self, folder: Path) -> Path:
        path = folder / self.package / "SignIn.java"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(self.source)
        return path

    def __str__(self) -> str:
        return f"seed {self.seed} ({self.library}, {f'{self.topic} {self.fault}' if self.fault else 'sound'})"


def generate(seed: int) -> Program:
    choices = random.Random(seed)
    fault = None if choices.random() < _SOUND_SHARE else choices.choice(_FAULTS)
    library = choices.choice([each for each in LIBRARIES if not fault or _topics(each, fault)])
    topic = choices.choice(_topics(library, fault)) if fault else None
    ending = ENDINGS["session" if fault == "late" else choices.choice(list(ENDINGS))]
    body = _Body(choices, library, ending, fault, topic).text()
    imports = "".join(f"import {each};\n" for each in f"{_IMPORTS} java.util.logging.Logger {library.imports}".split())
    return Program(
        seed, library.name, fault, topic, _indented(f"package seed{seed};\n\n{imports}\n{_HEAD}\n{body}\n}}")
    )


def _topics(library: Library, fault: str) -> list[str]:
    """The checks in which the fault has an effect."""
    if fault in FAULTY:
        return [each for each in FAULTY[fault] if each != "exp" or not library.checks_expiry]
    has_signature = library.signed or (library.unverified and fault == "removed")
    claims = [] if fault == "wrong token" else ["iss", "aud", "nonce", *["exp"] * (not library.checks_expiry)]
    return [*claims, *["signature"] * bool(has_signature)]


class _Body:
    def __init__(
        self, choices: random.Random, library: Library, ending: Ending, fault: str | None, topic: str | None
    ) -> None:
        self._choices, self._library, self._ending, self._fault, self._topic = choices, library, ending, fault, topic
        self._helpers = [library.members] if library.members else []

    def text(self) -> str:
        library, ending, choices = self._library, self._ending, self._choices
        is_unverified = self._topic == "signature" and not library.signed
        parse = library.unverified if is_unverified else library.parse
        offered = [each for each in library.options if each != self._topic and "OPTIONS" in parse]
        delegated = [each for each in offered if choices.random() < 0.4]
        topics = [each for each in choices.sample(list(library.reads)[:4], 4) if each not in delegated]
        checks = {each: self._check(each) for each in [*["signature"] * bool(library.signed), *topics]}
        late = [checks.pop(self._topic)] if self._fault == "late" and self._topic else []
        parse = parse.replace("OPTIONS", "".join(library.options[each] for each in delegated))
        accept = ending.accept.replace("SUBJECT", library.reads["sub"])
        statements = "\n".join(filter(None, [ending.opening, parse, *checks.values(), accept, *late]))
        params = ["String idToken", "String accessToken", "HttpSession session"]
        used = ", ".join(each for each in params if each.split()[1] in statements)
        method = f"public {ending.returns} signIn({used}) throws Exception {{\n{statements}\n}}"
        members = "\n\n".join([method, *self._helpers])
        return f"{members}\n\n{HOLDS}" if "holds(" in members else members

    def _check(self, topic: str) -> str:
        choices, fault = self._choices, self._fault if topic == self._topic else None
        if fault == "removed":
            return ""
        shape = SHAPES["catch" if fault == "swallowed" else choices.choice(list(SHAPES))]
        condition = choices.choice(FAULTY[fault][topic] if fault in FAULTY else SOUND[topic])
        condition = f"!({condition})" if fault == "negated" else condition
        token = "accessToken" if fault == "wrong token" else "idToken"
        value = self._library.reads.get(topic) or self._library.signed.replace("TOKEN", token)
        aliases = ""
        for name in (f"its{topic.title()}", f"same{topic.title()}")[: choices.randrange(3)]:
            aliases, value = f"{aliases}{TYPES[topic]} {name} = {value};\n", name
        words = {
            "REFUSE": _LOGGING if fault in ("logged", "swallowed") else self._ending.refuse,
            "OK": condition.replace("#", "value" if "VALUE" in shape.code else value),
            "VALUE": value,
            "TYPE": TYPES[topic],
            "NAME": topic.title(),
        }
        code, helper = shape
        for word, text in words.items():
            code, helper = code.replace(word, text), helper.replace(word, text)
        self._helpers += [helper] if helper else []
        return aliases + code


def _indented(code: str) -> str:
    lines, depth = [], 0
    for line in code.split("\n"):
        depth -= line.startswith("}")
        lines.append(line and "    " * depth + line)
        depth += bool(re.search(r"\{$", line))
    return "\n".join(lines) + "\n"
