"""What a model's patch may do when it runs, for bad input too: compare, refuse, and fetch the provider's keys."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from authfix_bot.align.calls import may_reach_out
from authfix_bot.align.effects import refuses
from authfix_bot.align.keys import is_named_for_a_key, is_public
from authfix_bot.check.comparison import Comparison
from authfix_bot.check.run import Run
from authfix_bot.check.token import Token, Verification
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.symbols import describe, presence_key, unnumbered
from authfix_bot.execution.values import Const, Origin, Ref, Sym, TypeValue
from authfix_bot.java.declarations import CONSTRUCTOR
from authfix_bot.java.syntax import text
from authfix_bot.java.types import JavaType
from authfix_bot.nets.terms import variables
from authfix_bot.repair.proposals.changes import Change

_COMPUTES = re.compile(
    r"equals|contains\w*|is(Empty|Blank|Equal|Present|NotBlank)|hasText|to(String|URL|URI)|valueOf|trim|getBytes"
    r"|(en|de)code(ToString)?|digest|withoutPadding|copyOf|replace(All)?|generate(Public|Certificate)"
)
_GETTER = re.compile(r"(get|is|has)[A-Z]\w*")
_LOOKS_UP = re.compile(r"get(env|Parameter|InitParameter|Attribute|Property|Header|\w*Claim\w*|String)?")
_FETCHES_KEYS = re.compile(r"RemoteJWKSet|JWKSourceBuilder|JwkProvider|HttpsJwks|withJwkSetUri|withIssuerLocation")
_ALGORITHMS = {
    ("KeyFactory", "RSA"),
    ("KeyFactory", "EC"),
    ("CertificateFactory", "X.509"),
    ("MessageDigest", "SHA-256"),
}
_HOLDS_KEYS = re.compile(
    r"UR[IL]|X509CertUtils|\w*(Verifier|KeySelector|JWKSet|JwkProvider|KeyResolver|Jwks|RSAKey|ECKey)"
)


def faults(changes: Sequence[Change], before: Run, after: Run, keys: Sequence[Verification]) -> Iterator[str]:
    yield from _of_calls(before, after, bool(keys))
    old_effects = {unnumbered(each.key) for each in before.machine.effects}
    old_names = {each.name for each in before.machine.effects}
    for each in after.machine.effects:
        is_harmless = each.name in old_names or refuses(each) or _COMPUTES.fullmatch(each.name)
        if unnumbered(each.key) not in old_effects and not is_harmless:
            yield f"`{each.site.code}` changes something that the code left alone."
    for key in keys:
        fetches = any(_FETCHES_KEYS.search(each.after.code.decode()) for each in changes)
        if not any(is_named_for_a_key(name, fetches) for name in _settings_in(key, after)):
            yield "The key that it verifies with is not one that the operator has configured."
        elif any(_is_the_senders_pick(key, token) for token in after.tokens.values()):
            yield "The token decides where the key comes from."
        elif _is_a_public_mac_key(key, changes, after):
            yield "It takes a value that is no secret for the secret of a MAC."
    if unknown := sorted(set(after.machine.unresolved) - set(before.machine.unresolved)):
        yield f"`{unknown[0]}` is not declared."


def faults_of_outcome(comparison: Comparison, before: Run, settings: Collection[str]) -> Iterator[str]:
    """Gates 1 to 3 take settings to be set, and a result that holds nothing of the token for a refusal."""
    reading, m = comparison.reading, comparison.run.machine
    known = {"returns null", "returns {}", *map(_unworded, comparison.before.results)}
    for key in (each for each in comparison.after.results if each.startswith("returns ")):
        if _unworded(key) not in known and not key.startswith(("returns OAuth2TokenValidatorResult", "returns {null")):
            yield f"The method now {key[:80]}, which it never did."
    expected = (
        each.term for net in comparison.nets for role in net.variables for each in reading.bindings.get(role, ())
    )
    own = {*settings, *(name for term in expected for name in variables(term))}
    own |= {name for each in comparison.new_verifications for name in each.key_taint}
    newly = comparison.after.accepted & ~comparison.before.accepted & reading.token.facts(m)
    for key, _ in sorted(m.tested - before.machine.tested):
        there = m.symbols.get(presence_key(key))
        if (
            there is None
            or there.origin > Origin.OPERATOR
            or reading.token.mark in there.taint
            or there.key.startswith("has(<")
        ):
            continue
        if not any(name.startswith(key) for name in own) or reading.solver.satisfiable(newly & ~m.flag(there)):
            yield f"What gets in would depend on whether `{key}` is set."


def _unworded(key: str) -> str:
    return re.sub(r'"[^"]* [^"]*"(, )?', "", unnumbered(key))


def _is_a_public_mac_key(key: Verification, changes: Sequence[Change], run: Run) -> bool:
    is_a_mac = any(
        re.search(r"(?i)MACVerifier|hmac|SecretKeySpec", text(word)) for each in changes for word in each.added
    )
    return is_a_mac and any(map(is_public, _settings_in(key, run)))


def _is_the_senders_pick(key: Verification, token: Token) -> bool:
    """A token may say which of the provider's keys it is signed with, and no more."""
    said = {each for each in key.key_taint if each.startswith(token.variable("")) or each in token.sources}
    return bool(said - {token.variable("kid"), token.variable("alg")})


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


def _is_unknown_to_its_model(kind: JavaType, call: Invocation) -> bool:
    """It may not exist, and without the library's jar javac cannot say."""
    is_a_librarys = kind.decl is not None and kind.is_model and not kind.decl.package.startswith("java")
    return is_a_librarys and call.method is None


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
        named = call.args[0].value if call.args and isinstance(call.args[0], Const) else None
        return (kind, named) in _ALGORITHMS
    if isinstance(receiver, Sym | Ref | TypeValue) and _is_unknown_to_its_model(receiver.type, call):
        return False
    if _GETTER.fullmatch(name) and not call.args:
        return not may_reach_out(call)
    is_keyed = len(call.args) == 1 and isinstance(call.args[0], Const) and _LOOKS_UP.fullmatch(name)
    return bool(_COMPUTES.fullmatch(name) or (is_keyed and not may_reach_out(call)))
