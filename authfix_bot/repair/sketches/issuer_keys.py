"""Finds the issuer's key among the values in reach, for code that has never verified a signature."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from authfix_bot.align import keys
from authfix_bot.align.in_reach import Named
from authfix_bot.check.alignment import KEY
from authfix_bot.check.draft import Candidate
from authfix_bot.execution.machine import Visit
from authfix_bot.execution.operators import type_of_value
from authfix_bot.execution.symbols import origin_of, taint_of
from authfix_bot.execution.values import Const, Origin
from authfix_bot.java.edits import Edit, indent_unit, indentation
from authfix_bot.java.names import property_name
from authfix_bot.repair.sketches.key_forms import KEY_SET, IssuerKey, as_key
from authfix_bot.repair.sketches.legality import with_imports
from authfix_bot.repair.sketches.situation import Situation
from authfix_bot.repair.sketches.vocabulary import Vocabulary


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
    return key if key and _fits_its_use(situation, named, key) else None


def _fits_its_use(situation: Situation, named: Named, key: IssuerKey) -> bool:
    return not key.helpers or keys.text_is_used_as_such(situation.reading.run, named, bool(key.secret), key.is_hinted)


def _is_the_issuers(situation: Situation, visit: Visit, vocabulary: Vocabulary, named: Named, key: IssuerKey) -> bool:
    m, reading, value = situation.machine, situation.reading, vocabulary.value(named.code)
    with m.aside(visit.state, visit.frame):
        if value is None or origin_of(m, [value]) is Origin.SENDER or taint_of(m, [value]) & reading.token.traces:
            return False
    is_a_path = key.helpers and isinstance(value, Const) and "-----BEGIN" not in str(value.value)
    if is_a_path or not _fits_its_use(situation, named, key):
        return False
    return keys.is_the_issuers(
        reading.run, reading.token, visit.site.method, named, key.kind == KEY_SET, bool(key.secret)
    )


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
