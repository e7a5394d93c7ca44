"""Puts a validator of ID tokens, or the callback of a hybrid login, together from a seed: sound, or with one fault."""

import random
import re
from dataclasses import dataclass
from pathlib import Path

from benchmarks.validators.conditions import FAULTY, HALF_HASH, HOLDS, OF_A_CALLBACK, SOUND, TYPES
from benchmarks.validators.libraries import LIBRARIES, Library
from benchmarks.validators.shapes import CALLBACK_ENDINGS, ENDINGS, SHAPES, Ending

_ANYWHERE = ("removed", "negated", "logged", "swallowed", "late")
_FAULTS = (*_ANYWHERE, "wrong token", "identity", "prefix", "units")
_CALLBACK_FAULTS = (*_ANYWHERE, "identity", "prefix", "optional")
_CLAIMS = ("iss", "aud", "exp", "nonce")
_SOUND_SHARE = 0.25
_LOGGING = 'LOG.warning("Bad NAME");'
_HEAD = """public class SignIn {
private static final Logger LOG = Logger.getLogger("sign-in");

public RSAPublicKey publicKey;"""
_SETTINGS = """public String issuer;
public String clientId;
public String nonce;"""
_IMPORTS = (
    "jakarta.servlet.http.* java.security.MessageDigest java.security.NoSuchAlgorithmException"
    " java.security.interfaces.RSAPublicKey java.time.Instant java.util.* java.util.logging.Logger"
)
_PROVIDER = """public OAuthApi provider;

public interface OAuthApi {
String exchange(String code);

Map<String, Object> fetchUserInfo(String accessToken);
}"""
_ARRIVAL = """HttpSession session = request.getSession();
String expectedState = (String) session.getAttribute("state");
String code = request.getParameter("code");
String idToken = request.getParameter("id_token");
String accessToken = request.getParameter("access_token");"""


@dataclass(frozen=True)
class Program:
    seed: int
    library: str
    fault: str | None
    topic: str | None  # the check that the fault is in
    source: str

    @property
    def package(self) -> str:
        return f"seed{self.seed}"

    @property
    def is_a_callback(self) -> bool:
        return _is_a_callback(self.seed)

    def write(self, folder: Path) -> Path:
        path = folder / self.package / "SignIn.java"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(self.source)
        return path

    def __str__(self) -> str:
        return f"seed {self.seed} ({self.library}, {f'{self.topic} {self.fault}' if self.fault else 'sound'})"


def _is_a_callback(seed: int) -> bool:
    return seed % 4 == 3


def generate(seed: int) -> Program:
    choices, is_a_callback = random.Random(seed), _is_a_callback(seed)
    faults, endings = (_CALLBACK_FAULTS, CALLBACK_ENDINGS) if is_a_callback else (_FAULTS, ENDINGS)
    fault = None if choices.random() < _SOUND_SHARE else choices.choice(faults)
    library = choices.choice([each for each in LIBRARIES if is_a_callback or not fault or _topics(each, fault)])
    topic = choices.choice(OF_A_CALLBACK if is_a_callback else _topics(library, fault)) if fault else None
    ending = endings["session" if fault == "late" else choices.choice(list(endings))]
    body = _Body(choices, library, ending, fault, topic)
    members = body.callback() if is_a_callback else body.validator()
    imports = "".join(f"import {each};\n" for each in f"{_IMPORTS} {library.imports}".split())
    source = _indented(f"package seed{seed};\n\n{imports}\n{_HEAD}\n{members}\n}}")
    return Program(seed, library.name, fault, topic, source)


def _topics(library: Library, fault: str) -> list[str]:
    """The checks of an ID token in which the fault has an effect."""
    claims = ["iss", "aud", "nonce", *["exp"] * (not library.checks_expiry)]
    if fault in FAULTY:
        return [each for each in FAULTY[fault] if each in claims]
    if fault == "wrong token":  # an access token has no nonce, and another audience
        claims = [each for each in claims if each in ("iss", "exp")]
    has_signature = library.signed or (library.unverified and fault == "removed")
    return [*claims, *["signature"] * bool(has_signature)]


class _Body:
    def __init__(
        self, choices: random.Random, library: Library, ending: Ending, fault: str | None, topic: str | None
    ) -> None:
        self._choices, self._library, self._ending, self._fault, self._topic = choices, library, ending, fault, topic
        self._helpers = [library.members] if library.members else []
        self._late: list[str] = []

    def validator(self) -> str:
        library, choices = self._library, self._choices
        is_unverified = self._topic == "signature" and not library.signed
        parse = library.unverified if is_unverified else library.parse
        offered = [each for each in library.options if each != self._topic and "OPTIONS" in parse]
        delegated = [each for each in offered if choices.random() < 0.4]
        topics = [each for each in choices.sample(_CLAIMS, 4) if each not in delegated]
        statements = [parse.replace("OPTIONS", "".join(library.options[each] for each in delegated))]
        reads = {**library.reads, "signature": library.signed.replace("TOKEN", "idToken")}
        if self._fault == "wrong token" and self._topic:
            reads[self._topic] = _of_the_access_token(reads[self._topic])
            statements += [_of_the_access_token(parse.replace("OPTIONS", ""))] * (self._topic != "signature")
        statements += [self._check(each, reads[each]) for each in [*["signature"] * bool(library.signed), *topics]]
        params = ["String idToken", "String accessToken", "HttpSession session"]
        return f"{_SETTINGS}\n\n{self._members(statements, library.reads['sub'], params)}"

    def callback(self) -> str:
        """Of the ID token's own checks it makes only that of the signature."""
        library = self._library
        hashes = self._choices.sample(["at_hash", "c_hash"], 2)
        statements = [
            _ARRIVAL,
            self._check("state", 'request.getParameter("state")'),
            library.parse.replace("OPTIONS", ""),
            self._check("signature", library.signed.replace("TOKEN", "idToken")) if library.signed else "",
            *(self._check(each, library.reads["nonce"].replace("nonce", each)) for each in hashes),
            f"String subject = {library.reads['sub']};",
            "Map<String, Object> userInfo = provider.fetchUserInfo(provider.exchange(code));",
            self._check("sub", '((String) userInfo.get("sub"))'),
        ]
        params = ["HttpServletRequest request", "HttpServletResponse response"]
        members = self._members(statements, '(String) userInfo.get("email")', params)
        return f"{_PROVIDER}\n\n{members}\n\n{HALF_HASH}"

    def _members(self, statements: list[str], user: str, params: list[str]) -> str:
        ending = self._ending
        body = "\n".join(
            filter(None, [ending.opening, *statements, ending.accept.replace("SUBJECT", user), *self._late])
        )
        used = ", ".join(each for each in params if each.split()[1] in body)
        members = "\n\n".join(
            [f"public {ending.returns} signIn({used}) throws Exception {{\n{body}\n}}", *self._helpers]
        )
        return f"{members}\n\n{HOLDS}" if "holds(" in members else members

    def _check(self, topic: str, value: str) -> str:
        choices, fault = self._choices, self._fault if topic == self._topic else None
        if fault == "removed":
            return ""
        shape = SHAPES["catch" if fault == "swallowed" else choices.choice(list(SHAPES))]
        condition = choices.choice(FAULTY[fault][topic] if fault in FAULTY else SOUND[topic])
        condition = f"!({condition})" if fault == "negated" else condition
        name, aliases = topic.title().replace("_", ""), ""
        for alias in (f"its{name}", f"same{name}")[: choices.randrange(3)]:
            aliases, value = f"{aliases}{TYPES[topic]} {alias} = {value};\n", alias
        locals_used = [each for each in ("expectedState", "accessToken", "code", "subject") if each in condition]
        words = {
            "REFUSE": _LOGGING if fault in ("logged", "swallowed") else self._ending.refuse,
            "OK": condition.replace("#", "value" if "VALUE" in shape.code else value),
            "VALUE": ", ".join([value, *locals_used * bool(shape.helper)]),
            "TYPE value": ", String ".join([f"{TYPES[topic]} value", *locals_used]),
            "NAME": name,
        }
        code, helper = shape
        for word, text in words.items():
            code, helper = code.replace(word, text), helper.replace(word, text)
        self._helpers += [helper] if helper else []
        if fault == "late":
            self._late.append(aliases + code)
            return ""
        return aliases + code


def _of_the_access_token(code: str) -> str:
    return re.sub(r"\bclaims\b", "accessClaims", code).replace("idToken", "accessToken")


def _indented(code: str) -> str:
    lines, depth = [], 0
    for line in code.split("\n"):
        depth -= line.startswith("}")
        lines.append(line and "    " * depth + line)
        depth += bool(re.search(r"\{$", line))
    return "\n".join(lines) + "\n"
