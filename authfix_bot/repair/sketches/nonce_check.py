"""S11 at the ID token: the nonce that the login kept is compared, and then forgotten."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

from authfix_bot.align.browser import asks_for_an_id_token
from authfix_bot.align.token_kinds import kind_of
from authfix_bot.check.alignment import INFERENCE, NONCE, ValueItem
from authfix_bot.check.bindings import Binding
from authfix_bot.check.draft import Candidate, Draft
from authfix_bot.check.reading import Reading
from authfix_bot.execution.machine import Visit
from authfix_bot.execution.symbols import present, term_of
from authfix_bot.java import ir
from authfix_bot.java.edits import insert_before
from authfix_bot.repair.sketches.insertions import once, placement
from authfix_bot.repair.sketches.layout import declaration, if_lines
from authfix_bot.repair.sketches.legality import ancestors, fresh_name, with_imports
from authfix_bot.repair.sketches.refusals import refusal_at
from authfix_bot.repair.sketches.sessions import session_at
from authfix_bot.repair.sketches.situation import Hole, Situation
from authfix_bot.repair.sketches.vocabulary import Vocabulary
from authfix_bot.repair.sketches.wiring import Logins, Wiring


def holes(situation: Situation, draft: Draft, logins: Logins) -> Iterator[tuple[float, Hole]]:
    reading = situation.reading
    if NONCE not in situation.net.variables or reading.bindings[NONCE] or not _ends_a_login(reading, logins):
        return
    wiring = cache(partial(logins.wire, draft, reading.run.method, "nonce", "nonce" not in reading.token.read))
    for position, visit in enumerate(situation.path):
        chain = ancestors(visit.site.method, visit.site.node)
        block = chain[-2] if len(chain) > 1 and not visit.in_setup else None
        if isinstance(block, ir.Block) and block.braces and not isinstance(visit.site.node, ir.Block):
            cost = 3 + placement(situation, visit, block, position / len(situation.path))
            yield cost, once(partial(_checked, situation, visit, wiring, cost))


def _ends_a_login(reading: Reading, logins: Logins) -> bool:
    """A token that an app got for itself and hands in never had our nonce."""
    method = reading.run.method
    is_implicit = asks_for_an_id_token(method.file)
    is_handed_in = re.search(r"\.get(Parameter|Header)\(", reading.token.key) or reading.token.key.isidentifier()
    return kind_of(reading.run, reading.token).is_id_token and bool(
        is_implicit or (not is_handed_in and logins.is_a_callback(method))
    )


def _checked(situation: Situation, visit: Visit, wire: Callable[[], Wiring | None], cost: float) -> Candidate | None:
    m, method, words = situation.machine, visit.site.method, Vocabulary(situation, visit)
    session = session_at(m, visit)
    claim = next((each for each in words.claims if each.type.name in ("String", "")), None)
    if not (session and claim and (wiring := wire())):
        return None
    lookup = f"{session}.getAttribute({wiring.key})"
    if (kept := words.value(lookup)) is None:
        return None
    # The wiring was read again from its text, and shows that this is the value that was sent.
    reason = "the login sends it and keeps it in the session"
    item = ValueItem(expression=lookup, variable=NONCE, expected=True, author=INFERENCE, evidence=reason)
    situation.reading.adopt(Binding(NONCE, term_of(m, kept, "string"), present(m, kept), lookup, item))
    file, expected, refusal = method.file, fresh_name(method, "expectedNonce"), refusal_at(situation, visit)
    lines = [
        declaration(file, "Object", expected, lookup),
        *if_lines(file, f"{expected} == null || !{expected}.equals({claim.code})", refusal.statements),
        f"{session}.removeAttribute({wiring.key});",
    ]
    code, imports = with_imports(m.index, method, "\n".join(lines))
    said = f"In {method.label}, refuse the token unless its nonce is the one in the session"
    edits = (insert_before(file, visit.site.node.span, code.split("\n")), *imports)
    check = Candidate("S11", said, file, edits, cost + claim.cost + refusal.cost)
    return replace(Candidate.joined([*wiring.candidates, check]), cost=check.cost, assumptions=(wiring.assumption,))
