"""What a call does, going by its name, and whether a method's text speaks of checking a token."""

from __future__ import annotations

import re

from authfix_bot.check.alignment import Behaviour
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import describe
from authfix_bot.execution.values import Ref, Sym, TypeValue
from authfix_bot.java import ir
from authfix_bot.java.declarations import CONSTRUCTOR, Method
from authfix_bot.java.index import Index
from authfix_bot.java.names import words

_LOG_LEVELS = re.compile(r"(trace|debug|info|warn|warning|error|fatal|severe|fine|finer|finest|log)[fv]?|at[A-Z]\w+")
_READS = {
    "get",
    "getenv",
    "is",
    "has",
    "as",
    "to",
    "contains",
    "matches",
    "supports",
    "opt",
    "of",
    "size",
    "value",
    "find",
}
_CONSUMES = {"next", "poll", "pop", "take", "read", "random", "generate", "build", "execute", "call", "run", "send"}

# Taking a value to keep or show it is no verdict on it.
_ONLY_CARRIES = {
    *("set", "put", "add", "with", "append", "write", "print", "format", "to", "of", "as", "from", "copy", "ok"),
    *("just", "body", "entity", "build", "builder", "get", "read", "convert", "serialize", "encode", "remove", "save"),
    *("store", "record", "publish", "send", "success", "complete", "completed", "header", "claim", "subject", "close"),
}
_CHECKS = re.compile(r"valid|verif|check|assert|ensure|requir|authenticat|introspect|enforce", re.IGNORECASE)

_CONFIGURES = re.compile(r"(set|add|with|init|build|create|configure|activate|afterPropertiesSet)([A-Z]\w*|ialize)?")

_TOKEN_WORDS = {"token", "jwt", "jws", "claims", "assertion", "credentials", "bearer"}

_OF_A_CHECK = re.compile(rb'(?i)audience|issuer|expir|nonce|signature|algorithm|verif|validat|"(aud|iss|exp|alg)"')
_METHODS = 60  # beyond this many, anything may be in there

_RECODES = re.compile(r"(de|en)code\w*|\w*Base64\w*|\w*Utf8|wrap")
_WRAPPERS = {"String", "StringReader", "ByteArrayInputStream", "InputStreamReader", "JSONTokener", "Base64URL"}
_PARSES_JSON = re.compile(
    r"read(Tree|Value|Object)|parse(String|Object|Json|Map|JSONObject)?|fromJson|convertValue|toJSONString"
)

_PATH_TO_KEYS = re.compile(r'"[^"]*(\.well-known|jwks|/certs|/keys)')
_FETCHES_KEYS = re.compile(r"(Url)?JwkProvider(Builder)?|(from|with)(Oidc)?IssuerLocation")


def logging(call: Invocation) -> Behaviour | None:
    if re.fullmatch(r"is(Trace|Debug|Info|Warn|Error)Enabled|isLoggable", call.name):
        return "tests_log_level"
    return "logs" if _is_logging(call) else None


def _is_logging(call: Invocation) -> bool:
    receiver = call.receiver
    names = (receiver.name, receiver.type.name, receiver.key) if isinstance(receiver, Sym) else ()
    said = {word for name in names for word in words(name)}
    if isinstance(receiver, TypeValue | Ref):
        said = set(words(receiver.type.name))
    by_level = bool(_LOG_LEVELS.fullmatch(call.name)) and bool(said & {"log", "logger", "logging"})
    return by_level or call.name == "printStackTrace" or (call.name.startswith("print") and "system" in said)


def behaviours(call: Invocation) -> tuple[Behaviour, ...]:
    is_new, verb = call.name == CONSTRUCTOR, (words(call.name) or ("",))[0]
    name = call.returns.name if is_new else call.name
    is_a_getter = verb in _READS or (not call.args and not is_new and isinstance(call.receiver, Sym))
    reads = is_a_getter and not (call.discarded or call.name == "hasNext" or verb in _CONSUMES)
    checks = bool(_CHECKS.search(name)) and not re.match("set[A-Z]", name)
    found: dict[Behaviour, object] = {
        "reads": reads,
        "checks": checks and not (is_new and re.search("Authentication|Verifier|Validator", name)),
        "carries": verb in _ONLY_CARRIES and not (reads or is_new),
        "shares": call.name.startswith(("get", "current")),
        "makes": call.name.startswith(("create", "prepare", "new")),
        "stores": call.name.startswith(("set", "login")),
    }
    return tuple(each for each, holds in found.items() if holds)


def is_so(index: Index, method: Method, behaviour: str) -> bool:
    """For a method of the project."""
    match behaviour:
        case "sets":
            return method.name.startswith("set")
        case "configures":
            return bool(_CONFIGURES.fullmatch(method.name))
        case "checks_token":
            return _mentions_checks(index, method)
    names = [method.name, *(param.name for param in method.params), method.returns.simple]
    return behaviour == "handles_token" and any(_TOKEN_WORDS.intersection(words(name)) for name in names)


def _mentions_checks(index: Index, method: Method) -> bool:
    found = [method]
    for each in found:
        if len(found) > _METHODS or _OF_A_CHECK.search(each.file.code, each.span.start, each.span.end):
            return True
        for call in (node for node in (ir.walk(each.body) if each.body else ()) if isinstance(node, ir.Call)):
            named = call.target.id if isinstance(call.target, ir.Name) else None
            owner = each.owner if call.target is None or named == "this" else named and index.resolve(named, each.owner)
            callees = index.methods(owner, call.name, len(call.args)) if owner and not owner.file.is_model else []
            found += [callee for callee in callees if callee not in found]
    return False


def converts(m: Machine, call: Invocation, behaviour: str) -> bool:
    """For a call that is handed a piece of a token."""
    is_new = call.name == CONSTRUCTOR
    if behaviour == "decodes":
        return bool(_RECODES.fullmatch(call.name)) or (is_new and call.returns.name in _WRAPPERS)
    if behaviour == "parses":
        return bool(_PARSES_JSON.fullmatch(call.name)) or (is_new and "json" in call.returns.name.lower())
    name = call.returns.name if is_new else call.name
    if re.search(r"(?i)contains|equals|starts|match|trust|allow|valid|check", name):
        return False
    pieces = (piece for _, option in m.feasible(call.args[0]) for piece in getattr(option, "parts", (option,)))
    return bool(_FETCHES_KEYS.fullmatch(name)) or any(_PATH_TO_KEYS.search(describe(m, piece)) for piece in pieces)
