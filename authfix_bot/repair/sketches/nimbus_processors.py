"""S10 on a Nimbus processor, which checks no issuer and no audience until its claims verifier is given them."""

from __future__ import annotations

from collections.abc import Iterator

from authfix_bot.check.draft import Candidate
from authfix_bot.execution.machine import Visit
from authfix_bot.java import ir
from authfix_bot.java.dependencies import version_key
from authfix_bot.java.edits import Edit, indent_unit, insert_after, replace
from authfix_bot.java.types import COLLECTIONS
from authfix_bot.repair.sketches.builder_options import is_in_a_block
from authfix_bot.repair.sketches.legality import with_imports
from authfix_bot.repair.sketches.situation import Phrase, Situation, own_expressions
from authfix_bot.repair.sketches.vocabulary import Vocabulary, as_text

_VERIFIER = "DefaultJWTClaimsVerifier"
_EXACT = "new com.nimbusds.jwt.JWTClaimsSet.Builder().issuer({}).build()"
# The first releases whose claims verifier takes arguments, and of libraries that bring such a release.
_TAKES_ARGUMENTS = {
    "com.nimbusds:nimbus-jose-jwt": (8, 2),
    "com.nimbusds:oauth2-oidc-sdk": (8,),
    "org.springframework.security:spring-security-oauth2-jose": (5, 4),
}


def candidates(situation: Situation, visit: Visit, words: Vocabulary) -> Iterator[Candidate]:
    claim, method = situation.subject[0], visit.site.method
    for node in own_expressions(visit.site.node) if claim in ("iss", "aud") else ():
        is_verifier = isinstance(node, ir.New) and node.type.simple == _VERIFIER and node.body is None
        chooses_keys = isinstance(node, ir.Call) and node.name == "setJWSKeySelector"
        for expected, _ in words.expected[:1] if is_verifier or chooses_keys else ():
            edits = _first_verifier(situation, visit, node, expected) if chooses_keys else _told(claim, node, expected)
            for edit in edits:
                code, imports = with_imports(situation.machine.index, method, edit.text)
                said = f"In {method.label}, have the processor expect `{expected.code}` in {claim}"
                made = (Edit(edit.start, edit.end, code), *imports)
                yield Candidate("S10", said, method.file, made, 1.9 + expected.cost)


def _told(claim: str, verifier: ir.Expr, expected: Phrase) -> Iterator[Edit]:
    """The arguments are the audience, if any, then the exact claims, then the names of claims."""
    assert isinstance(verifier, ir.New)
    args, text = verifier.args, as_text(expected)
    if len(args) < 2 or text is None:
        return
    first, exact = args[0], args[len(args) > 2]
    if claim == "iss" and _is_null(exact):
        yield replace(exact.span, _EXACT.format(text))
    elif claim == "iss" and isinstance(exact, ir.Call) and exact.name == "build":
        yield Edit(exact.name_span.start, exact.name_span.start, f"issuer({text}).")
    elif claim == "aud" and len(args) == 2:
        yield Edit(first.span.start, first.span.start, f"{text}, ")
    elif claim == "aud" and _is_null(first):
        yield replace(first.span, text if len(args) == 3 else f"java.util.Collections.singleton({text})")


def _is_null(node: ir.Expr) -> bool:
    return _is_null(node.operand) if isinstance(node, ir.Cast) else isinstance(node, ir.Literal) and node.value is None


def _first_verifier(situation: Situation, visit: Visit, call: ir.Expr, expected: Phrase) -> Iterator[Edit]:
    """It checks the times as the default one does."""
    assert isinstance(call, ir.Call)
    file, text = visit.site.method.file, as_text(expected)
    if b"setJWTClaims" in file.code or not isinstance(call.target, ir.Name | ir.FieldAccess):
        return
    if not (is_in_a_block(visit) and _takes_arguments(situation, file.path)):
        return
    if text:
        arguments = f"{text}, null, null" if situation.subject == ["aud"] else f"{_EXACT.format(text)}, null"
    elif situation.subject == ["aud"] and expected.type.name in COLLECTIONS:
        arguments = f"new java.util.HashSet<>({expected.code}), null, null, null"
    else:
        return
    opening = f"{file.text(call.target)}.setJWTClaimsSetVerifier(new com.nimbusds.jwt.proc.{_VERIFIER}<>("
    yield insert_after(file, visit.site.node.span, [opening, f"{indent_unit(file) * 2}{arguments}));"])


def _takes_arguments(situation: Situation, path: str) -> bool:
    versions = ((situation.machine.dependencies.version(name, path), first) for name, first in _TAKES_ARGUMENTS.items())
    return next((version_key(version) >= first for version, first in versions if version), False)
