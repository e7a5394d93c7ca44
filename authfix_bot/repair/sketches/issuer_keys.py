"""Finds the issuer's key among the values in reach, for code that has never verified a signature."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from authfix_bot.align.in_reach import Named
from authfix_bot.align.suspicions import may_be_the_issuers_key
from authfix_bot.align.token_kinds import kind_of
from authfix_bot.align.usage import Usage
from authfix_bot.check.alignment import KEY
from authfix_bot.check.draft import Candidate
from authfix_bot.execution.machine import Visit
from authfix_bot.execution.operators import type_of_value
from authfix_bot.execution.symbols import origin_of, taint_of
from authfix_bot.execution.values import Const, Origin
from authfix_bot.java.edits import Edit, indent_unit, indentation
from authfix_bot.java.names import property_name, spoken, words
from authfix_bot.repair.sketches.key_evidence import fits_its_use
from authfix_bot.repair.sketches.key_forms import KEY_SET, IssuerKey, as_key
from authfix_bot.repair.sketches.legality import with_imports
from authfix_bot.repair.sketches.situation import Situation
from authfix_bot.repair.sketches.vocabulary import Vocabulary

_FOR_SOMETHING_ELSE = re.compile(
    r"\b(own|our|my|app|application|server|service|private)\b|\bclient\b(?! (secret|registration))"
)
_NAMES_THE_FORM = re.compile(r"(?i)pem|text|content|cert(ificate)?|endpoint|client")
_SIGNS = re.compile(rb"PrivateKey|KeyPair|\.sign(With)?\(|Signer\b")


def issuer_key(situation: Situation, visit: Visit, vocabulary: Vocabulary) -> IssuerKey | None:
    """The hinted key, or else the only one in reach if nothing suggests that it is for other tokens."""
    reading = situation.reading
    if reading.token.verifications or list(visit.site.method.owner.enclosing())[-1].kind == "interface":
        return None
    if hint := reading.hints.get(KEY):
        return _hinted(situation, vocabulary, hint)
    found = [(named, key) for named in vocabulary.names if (key := as_key(named))]
    if len({named.name for named, _ in found}) != 1 or len({vocabulary.value(named.code) for named, _ in found}) != 1:
        return None
    named, key = min(found, key=lambda pair: pair[0].steps)
    return key if _is_the_issuers(situation, visit, vocabulary, named, key) else None


def _hinted(situation: Situation, vocabulary: Vocabulary, code: str) -> IssuerKey | None:
    if (value := vocabulary.value(code)) is None:
        return None
    last = property_name(code.removesuffix("()").rpartition(".")[2])
    named = next((each for each in vocabulary.names if each.code == code), Named(code, last, type_of_value(value), 0))
    key = as_key(named, is_hinted=True)
    key = key and replace(key, is_hinted=True)
    return key if key and fits_its_use(key, _usage(situation, named)) else None


def _usage(situation: Situation, named: Named) -> Usage:
    return Usage(situation.reading.run, named.code, *([named.declaration.owner.file] if named.declaration else []))


def _is_the_issuers(situation: Situation, visit: Visit, vocabulary: Vocabulary, named: Named, key: IssuerKey) -> bool:
    m, reading, value = situation.machine, situation.reading, vocabulary.value(named.code)
    with m.aside(visit.state, visit.frame):
        if value is None or origin_of(m, [value]) is Origin.SENDER or taint_of(m, [value]) & reading.token.traces:
            return False
    nearby = visit.site.method.file.code + (named.declaration.owner.file.code if named.declaration else b"")
    is_a_path = key.helpers and isinstance(value, Const) and "-----BEGIN" not in str(value.value)
    if not fits_its_use(key, _usage(situation, named)):
        return False
    # A project that signs tokens may keep the key for those.
    may_be_its_own = _SIGNS.search(nearby) and key.kind != KEY_SET
    if key.secret:
        signs = any(m.index.project.mentioning(call) for call in (".sign(", ".signWith("))
        may_be_its_own = may_be_its_own or signs or kind_of(reading.run, reading.token).is_id_token
    is_a_stray_secret = "Secret" in key.kind and "client secret" not in spoken(named.code)
    if is_a_path or may_be_its_own or is_a_stray_secret or _FOR_SOMETHING_ELSE.search(spoken(named.name)):
        return False
    whose = " ".join(word for word in words(named.code) if not _NAMES_THE_FORM.fullmatch(word))
    return may_be_the_issuers_key(reading.run, reading.token, kind_of(reading.run, reading.token), whose, named.code)


def using(key: IssuerKey, candidate: Candidate, situation: Situation, visit: Visit, *helpers: str) -> list[Candidate]:
    """The candidate with the methods that it calls and what it takes for granted, unless a method's name is taken."""
    text, methods = visit.site.method.file.code.decode(), []
    for helper in (*helpers, *key.helpers):
        name = helper.partition("(")[0].split()[-1]
        written = with_imports(situation.machine.index, visit.site.method, helper)[0]
        if not re.search(rf"\b{name}\b", text):
            methods.append(helper)
        elif "".join(written.split()) not in "".join(text.split()):  # else it was added for another site
            return []
    said = f"{candidate.description}. This assumes that {key.assumption}"
    edits = (*candidate.edits, *_adding_methods(situation, visit, methods))
    return [replace(candidate, sketch="S11", description=said, edits=edits)]


def _adding_methods(situation: Situation, visit: Visit, methods: Sequence[str]) -> list[Edit]:
    """At the end of the outermost class, since an inner one cannot have static methods in Java 8."""
    if not methods:
        return []
    method = visit.site.method
    file, outermost = method.file, list(method.owner.enclosing())[-1]
    unit = indent_unit(file)
    margin = indentation(file, outermost.methods[0].span.start) if outermost.methods else unit
    code, imports = with_imports(situation.machine.index, method, "\n\n".join(methods))
    lines = (line and margin + line.replace("\t", unit) for line in code.split("\n"))
    end = len(file.code[: outermost.span.end - 1].rstrip())
    return [Edit(end, end, "\n\n" + "\n".join(lines)), *imports]
