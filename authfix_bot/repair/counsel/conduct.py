"""What a model's patch may do when it runs, for bad input too: compare, refuse, and fetch the provider's keys."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from tree_sitter import Node

from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.symbols import describe, truth
from authfix_bot.execution.values import Const, Sym, TypeValue
from authfix_bot.java import ir
from authfix_bot.java.declarations import CONSTRUCTOR
from authfix_bot.java.source import SourceFile
from authfix_bot.java.syntax import field, parts, text
from authfix_bot.nets.formula import TRUE
from authfix_bot.protocol.effects import refuses
from authfix_bot.protocol.in_reach import evaluate_at
from authfix_bot.protocol.run import Run
from authfix_bot.protocol.token import Token, Verification
from authfix_bot.repair.counsel.changes import CALLABLE, Change, around, spelt
from authfix_bot.repair.counsel.outline import is_accessor

_COMPUTES = re.compile(
    r"equals|contains\w*|is(Empty|Blank|Equal|Present|NotBlank)|hasText|to(String|URL|URI)|valueOf|trim|getBytes"
    r"|(en|de)code(ToString)?|digest|withoutPadding|copyOf|replace(All)?|generate(Public|Certificate)"
)
_GETTER = re.compile(r"(get|is|has)[A-Z]\w*")
_REACHES_OUT = re.compile(
    r"(?i)stream|content|class|connect|runtime|response|reader|writer|channel|resource|file|process|environment|enabled"
)
_LOOKS_UP = re.compile(r"get(env|Parameter|InitParameter|Attribute|Property|Header|\w*Claim\w*|String)?")
_A_CLIENT = re.compile(r"(?i)http(?!s?(servlet|session))|rest|client\b|template|web|file|api\b")
_LOGS = re.compile(r'(?i)\w*log\w* \. (trace|debug|info|warn|warning|error|severe|fine) \( "[^"]*" \) ;')
_A_KEY = re.compile(r"(?i)key|secret|cert|pem|jwk|verifier|decoder|validator|processor")
_FETCHES_KEYS = re.compile(r"RemoteJWKSet|JWKSourceBuilder|JwkProvider|HttpsJwks|withJwkSetUri|withIssuerLocation")
_HOLDS_KEYS = re.compile(r"UR[IL]|\w*(Verifier|KeySelector|JWKSet|JwkProvider|KeyResolver|Jwks|RSAKey|ECKey)")
_RELATIONS = ("<", ">", "<=", ">=", "==", "!=")


def faults(changes: Sequence[Change], before: Run, after: Run, keys: Sequence[Verification]) -> Iterator[str]:
    yield from _of_calls(before, after, bool(keys))
    old_effects = {_unnumbered(each.key) for each in before.machine.effects}
    old_names = {each.name for each in before.machine.effects}
    for each in after.machine.effects:
        is_harmless = each.name in old_names or refuses(each) or _COMPUTES.fullmatch(each.name)
        if _unnumbered(each.key) not in old_effects and not is_harmless:
            yield f"`{each.site.code}` changes something that the code left alone."
    for key in keys:
        fetches = any(_FETCHES_KEYS.search(each.after.code.decode()) for each in changes)
        if not any(_A_KEY.search(name) or (fetches and "issuer" in name.lower()) for name in _settings_in(key, after)):
            yield "The key that it verifies with is not one that the operator has configured."
        elif any(_is_the_senders_pick(key, token) for token in after.tokens.values()):
            yield "The token decides where the key comes from."
    for change in changes:
        yield from _of_reach(change, before, after)


def _is_the_senders_pick(key: Verification, token: Token) -> bool:
    """A token may say which of the provider's keys it is signed with, and no more."""
    said = {each for each in key.key_taint if each.startswith(token.variable("")) or each in token.sources}
    return bool(said - {token.variable("kid"), token.variable("alg")})


def _unnumbered(key: str) -> str:
    return re.sub(r" #\d+", "", key)


def _settings_in(key: Verification, run: Run) -> list[str]:
    """Fields, parameters and lookups, without the classes and calls that the key is made with."""
    return [each for each in key.key_taint if re.fullmatch(r'[\w.]+(\(\)[\w.]*)*(\[\d?])?|[\w.]+\("[\w.\-]+"\)', each)]


def _signature(run: Run, call: Invocation) -> str:
    receiver = call.receiver
    holder = receiver.type.name if isinstance(receiver, TypeValue) else ""
    if isinstance(receiver, Sym) and re.fullmatch(r"[\w.]+", receiver.key):
        holder = describe(run.machine, receiver)
    return f"{holder}.{call.name}".removeprefix(".").replace(f".{CONSTRUCTOR}", "")


def _of_calls(before: Run, after: Run, brings_a_key: bool) -> Iterator[str]:
    """An unseen call could do anything, so each has to be one that was made, in the same words, or be harmless."""

    def telling(run: Run) -> Counter[tuple[str, str]]:
        made = {(site.node, _signature(run, call)): (site, call) for site, call in run.machine.unseen}
        kept = ((name, site) for (_, name), (site, call) in made.items() if not _is_harmless(call, brings_a_key))
        return Counter((name, " ".join(site.method.file.text(site.node).split())) for name, site in kept)

    old, new = telling(before), telling(after)
    refusals = {each.site.node for each in after.machine.effects if refuses(each)}
    refusing = {_signature(after, call) for site, call in after.machine.unseen if site.node in refusals}
    refusing &= {name for name, _ in old} | {name for name in refusing if name.endswith(".sendError")}
    for name, code in new - old:
        if name not in refusing:
            yield f"It calls `{code[:100]}`, which cannot be seen into and which the rule does not call for."
    for name, code in old - new:
        if name not in refusing:
            yield f"It drops or alters `{code[:100]}`, which cannot be seen into and may be a check."


def _is_harmless(call: Invocation, brings_a_key: bool) -> bool:
    receiver, name = call.receiver, call.name
    kind = receiver.type.name if isinstance(receiver, Sym | TypeValue) else ""
    if isinstance(receiver, TypeValue) and _HOLDS_KEYS.fullmatch(kind):
        return brings_a_key and name in (CONSTRUCTOR, "create", "parse")
    if kind.endswith("JwkProvider") and name == "get":
        return brings_a_key
    if name == CONSTRUCTOR:
        return kind.endswith(("Exception", "Error", "KeySpec")) or kind == "ByteArrayInputStream"
    if call.discarded or (kind in ("System", "Runtime") and not _LOOKS_UP.fullmatch(name)):
        return False
    if name == "getInstance":
        return kind in ("MessageDigest", "KeyFactory", "CertificateFactory")
    if _GETTER.fullmatch(name) and not call.args:
        return not _REACHES_OUT.search(name)
    is_keyed = len(call.args) == 1 and isinstance(call.args[0], Const) and _LOOKS_UP.fullmatch(name)
    is_a_client = isinstance(receiver, Sym) and _A_CLIENT.search(f"{receiver.name} {kind}")
    return bool(_COMPUTES.fullmatch(name) or (is_keyed and not is_a_client))


def _of_reach(change: Change, before: Run, after: Run) -> Iterator[str]:
    """The gates say nothing of code that the machine never gets to, so a patch may neither add nor remove any."""
    for words, file, run in ((change.removed, change.before, before), (change.added, change.after, after)):
        for statement in dict.fromkeys(filter(None, map(_statement_of, words))):
            member = next((each for each in around(statement) if each.type in CALLABLE), statement)
            if file is change.after and (_only_refuses(statement) or is_accessor(member, change)):
                continue
            if not _is_reached(statement, file, run):
                yield f"`{' '.join(text(statement).split())[:80]}` is in code that the check never gets to."
    for node in dict.fromkeys(each.parent for each in change.added):
        if node is not None and not any(map(_only_refuses, around(node))):
            yield from _of_an_expression(node, change.after, after)


def _statement_of(word: Node) -> Node | None:
    if text(word) in ("{", "}", ";", ",", "(", ")"):
        return None
    kinds = ("statement", "local_variable_declaration", "explicit_constructor_invocation")
    return next((each for each in around(word) if each.type.endswith(kinds)), None)


def _only_refuses(statement: Node) -> bool:
    """A throw, or a line of log, that calls nothing else."""
    thrown = re.fullmatch(r'throw new [\w. ]*(Exception|Error) \( ("[^"]*"|\w+)?( , \w+)? \) ;', spelt(statement))
    return bool(thrown or _LOGS.fullmatch(spelt(statement)))


def _is_reached(statement: Node, file: SourceFile, run: Run) -> bool:
    starts = {each.site.node.span.start for each in run.machine.visits if each.site.method.file is file}
    ends = statement.end_byte if statement.type == "local_variable_declaration" else statement.start_byte + 1
    return any(statement.start_byte <= start < ends for start in starts)


def _of_an_expression(node: Node, file: SourceFile, run: Run) -> Iterator[str]:
    code = " ".join(text(node).split())[:80]
    if node.type == "method_invocation":
        made = {
            site.node.name_span.start
            for site in run.machine.calls
            if site.method.file is file and isinstance(site.node, ir.Call)
        }
        in_a_field = not any(each.type in CALLABLE for each in around(node))
        if field(node, "name").start_byte not in made and not (in_a_field and _is_set_up(node, run)):
            yield f"`{code}` is in code that the check never gets to."
        elif re.search(
            r"(?i)log\w*\.\w+\(|^System\.(out|err)|printStackTrace|isLoggable", text(node.children[0]) + "." + code
        ):
            yield f"`{code}` could put a token into the log, or make a check depend on the log."
    elif _compares_values(node) and not _can_go_either_way(node, file, run):
        yield f"`{code}` always comes out the same in the check, so what it guards is not verified."


def _compares_values(node: Node) -> bool:
    is_a_relation = node.type == "binary_expression" and text(field(node, "operator")) in _RELATIONS
    return is_a_relation and "null" not in map(text, parts(node))


def _is_set_up(node: Node, run: Run) -> bool:
    name_at = field(node, "name").start_byte
    return any(isinstance(each.node, ir.Call) and each.node.name_span.start == name_at for each in run.machine.calls)


def _can_go_either_way(node: Node, file: SourceFile, run: Run) -> bool:
    m = run.machine
    holding = [
        each
        for each in m.visits
        if each.site.method.file is file and each.site.node.span.start <= node.start_byte < each.site.node.span.end
    ]
    innermost = max((each.site.node.span.start for each in holding), default=0)
    outcomes = set()
    for visit in (each for each in holding if each.site.node.span.start == innermost):
        if probed := evaluate_at(m, visit, text(node)):
            with m.aside(visit.state.where(TRUE), visit.frame):
                holds = truth(m, probed.value)
            outcomes |= {side for side in (True, False) if probed.completes.meets(holds if side else ~holds)}
    return len(outcomes) == 2
