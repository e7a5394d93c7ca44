"""S11 for signatures: a token that is parsed and never verified gets a verifier made from what is in reach."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace as with_fields

from authfix_bot.check.draft import Candidate
from authfix_bot.check.rules import is_about_signing
from authfix_bot.execution.machine import Visit
from authfix_bot.execution.values import Ref, Sym
from authfix_bot.java import ir
from authfix_bot.java.dependencies import version_key
from authfix_bot.java.edits import Edit, insert_before
from authfix_bot.repair.sketches import renewals, validators_in_reach
from authfix_bot.repair.sketches.builder_options import is_in_a_block
from authfix_bot.repair.sketches.issuer_keys import issuer_key, using
from authfix_bot.repair.sketches.key_forms import KEY_SET, KEY_SOURCES, REQUIRES_SECRET, IssuerKey
from authfix_bot.repair.sketches.layout import if_lines
from authfix_bot.repair.sketches.legality import with_imports
from authfix_bot.repair.sketches.mutations import change
from authfix_bot.repair.sketches.refusals import refusal_at
from authfix_bot.repair.sketches.situation import Phrase, Situation, own_expressions
from authfix_bot.repair.sketches.token_text import text_of_token
from authfix_bot.repair.sketches.verifier_code import (
    AUTH0_ALGORITHMS,
    BY_HAND,
    BY_JOSE4J,
    BY_KEY_SET,
    BY_KEY_SOURCE,
    CATCHING,
    COMPILES_FROM,
    FINDS_KEY,
    FOR_ANY_KEY,
    HELPER,
    NIMBUS,
    NIMBUS_VERIFIERS,
)
from authfix_bot.repair.sketches.vocabulary import Vocabulary

_COST = 6.0  # after every way to use a verifier that is already there
_BY_HAND_COST = 3.0  # after every way to have the library do it
_PLACES_FOR_TEXT = 3
_PLACES = 2  # for each holder of the token


def candidates(situation: Situation) -> Iterator[Candidate]:
    if not is_about_signing(situation.net) or situation.reading.token.verifications:
        return
    if _has_an_old_library(situation):
        return
    offered: list[str] = []
    for position, visit in enumerate(each for each in situation.path if not each.in_setup):
        words = Vocabulary(situation, visit)
        parses = [call for call in own_expressions(visit.site.node) if isinstance(call, ir.Call)]
        parses = [call for call in parses if call.name in ("parse", "decode")]
        holders = [each for each in _holders(situation, visit, words, parses) if offered.count(each.code) < _PLACES]
        offered += [each.code for each in holders]
        text = text_of_token(situation, visit)
        key = issuer_key(situation, visit, words) if holders or parses or text else None
        cost = _COST + position / 100
        if text:
            yield from _as_for_another_token(situation, visit, text, cost)
            yield from renewals.candidates(situation, visit, text, cost)
        if text and offered.count(text) < _PLACES_FOR_TEXT:
            offered.append(text)
            yield from validators_in_reach.own_methods(situation, visit, text, cost + _BY_HAND_COST / 2)
            yield from _check_of_text(situation, visit, text, key, cost + _BY_HAND_COST) if key else ()
        for holder in holders:
            yield from validators_in_reach.candidates(situation, visit, words, holder, cost + holder.cost - 1)
            if key:
                yield from _check(situation, visit, holder, key, cost + holder.cost)
        for call in parses:
            yield from _verifying_decode(situation, visit, call, key, cost) if key else ()


def _has_an_old_library(situation: Situation) -> bool:
    path, dependencies = situation.reading.run.method.file.path, situation.machine.dependencies
    versions = ((dependencies.version(name, path), first) for name, first in COMPILES_FROM.items())
    return any(version and version_key(version) < first for version, first in versions)


def _as_for_another_token(situation: Situation, visit: Visit, text: str, cost: float) -> Iterator[Candidate]:
    """The code verifies another token that it has no other use for. The same test is made of this one."""
    file, others = visit.site.method.file, situation.comparison.run.tokens.values()
    idle = {source for each in others if each.verifications and each.read <= {"alg", "kid"} for source in each.sources}
    names = [name for name, value in visit.state.locals.items() if isinstance(value, Sym) and value.key in idle]
    for call in (each for each in own_expressions(visit.site.node) if isinstance(each, ir.Call) and names):
        test, count = re.subn(rf"\b{re.escape(names[0])}\b", lambda _: text, file.text(call))
        if count and situation.truth_of(visit, call) is not None:
            yield _refusing(situation, visit, f"!{test}", cost)


def _holders(situation: Situation, visit: Visit, words: Vocabulary, parses: list[ir.Call]) -> Iterator[Phrase]:
    """Locals that hold the parsed token, and a call that parses it in passing, which can be made once more."""
    if not is_in_a_block(visit):
        return
    yield from (each for each in words.holders if each.code in visit.state.locals and each.type.is_model)
    for call in parses:
        is_chained = any(isinstance(each, ir.Call) and each.target is call for each in own_expressions(visit.site.node))
        repeatable = is_chained and all(isinstance(each, ir.Name) for each in (call.target, *call.args))
        if repeatable and isinstance(value := situation.value(visit, call), Ref):
            yield Phrase(visit.site.method.file.text(call), value.type, 0.5)


def _check(situation: Situation, visit: Visit, holder: Phrase, key: IssuerKey, cost: float) -> Iterator[Candidate]:
    m = situation.machine
    assert holder.type.decl is not None
    lineage = {each.qualified_name for each in m.index.lineage(holder.type.decl)}
    jws, unsigned = holder.code, ""
    if holder.type.decl.qualified_name == "com.nimbusds.jwt.JWT":
        jws, unsigned = f"((com.nimbusds.jwt.SignedJWT) {jws})", f"!({jws} instanceof com.nimbusds.jwt.SignedJWT) || "
    if unsigned or f"{NIMBUS}.JWSObject" in lineage:
        kind, verifier = NIMBUS_VERIFIERS.get(key.kind, ("java.security.Key", FOR_ANY_KEY))
        base, exception, test = f"{NIMBUS}.JWSObject", f"{NIMBUS}.JOSEException", f"{{jws}}.verify({verifier})"
    elif (base := "com.google.api.client.json.webtoken.JsonWebSignature") in lineage and "PublicKey" in key.kind:
        kind, exception = "java.security.PublicKey", "java.security.GeneralSecurityException"
        test = "{jws}.verifySignature({key})"
    else:
        return
    passed = jws[1:-1] if unsigned else jws
    call, helpers = f"{HELPER}({passed}, {key.code})", [BY_KEY_SET]
    if key.kind == "JwkProvider":
        return
    if key.kind in KEY_SOURCES:
        helpers = [BY_KEY_SOURCE]
    elif key.kind != KEY_SET:
        inner = test.format(jws="jws", key="key")
        helpers = [CATCHING.format(holder=base, kind=kind, test=inner, exception=exception)]
        if validators_in_reach.is_passed_up(situation, visit, m.model_type(exception)):
            call, helpers = test.format(jws=jws, key=key.code), []
    yield from using(key, _refusing(situation, visit, f"{unsigned}!{call}", cost), situation, visit, *helpers)


def _check_of_text(situation: Situation, visit: Visit, text: str, key: IssuerKey, cost: float) -> list[Candidate]:
    """For code that splits the token itself or cuts the signature off. Without jose4j, the JDK has to do."""
    check = _refusing(situation, visit, f"!{HELPER}({text}, {key.code})", cost)
    if b"import org.jose4j." in visit.site.method.file.code and key.kind not in (KEY_SET, *KEY_SOURCES):
        return using(key, check, situation, visit, BY_JOSE4J)
    if key.kind not in ("RSAPublicKey", "PublicKey"):
        return []
    key = with_fields(key, assumption=f"{key.assumption}, and that tokens are signed with RS256")
    return using(key, check, situation, visit, BY_HAND)


def _refusing(situation: Situation, visit: Visit, condition: str, cost: float) -> Candidate:
    method = visit.site.method
    lines = if_lines(method.file, condition, refusal_at(situation, visit).statements)
    code, imports = with_imports(situation.machine.index, method, "\n".join(lines))
    edit = insert_before(method.file, visit.site.node.span, code.split("\n"))
    said = f"In {method.label}, refuse the token unless its signature verifies"
    return Candidate("S11", said, method.file, (edit, *imports), cost)


def _verifying_decode(
    situation: Situation, visit: Visit, call: ir.Call, key: IssuerKey, cost: float
) -> Iterator[Candidate]:
    """java-jwt's `verify` returns what its `decode` does."""
    if key.secret and key.is_hinted:
        assumption = f"`{key.secret}` is the secret that tokens are signed with"
        key = IssuerKey(f"requireSecret({key.secret})", "secret", assumption, (REQUIRES_SECRET,))
    if key.kind == "JwkProvider" and len(call.args) == 1 and isinstance(token := call.args[0], ir.Name):
        key = IssuerKey(f"findKey({key.code}, {token.id})", "RSAPublicKey", key.assumption, (FINDS_KEY,))
    meant = {each.owner.qualified_name for each in situation.library_methods(visit, call)}
    if meant != {"com.auth0.jwt.JWT"} or key.kind not in AUTH0_ALGORITHMS:
        return
    assert call.target is not None
    name, algorithm = AUTH0_ALGORITHMS[key.kind]
    chain = f"require(com.auth0.jwt.algorithms.Algorithm.{algorithm.format(key.code)}).build().verify"
    code, imports = with_imports(situation.machine.index, visit.site.method, chain)
    swap = change("S11", visit, call, cost, Edit(call.name_span.start, call.name_span.end, code))
    key = with_fields(key, assumption=f"{key.assumption}, and that tokens are signed with {name}")
    yield from using(key, with_fields(swap, edits=(*swap.edits, *imports)), situation, visit)
