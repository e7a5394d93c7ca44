"""S11 at the callback: the state that the login kept is compared, and then forgotten."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

from authfix_bot.check.draft import Candidate, Draft
from authfix_bot.check.reading import domain_of
from authfix_bot.execution.machine import Visit
from authfix_bot.java import ir
from authfix_bot.java.edits import insert_before
from authfix_bot.repair.sketches.insertions import once
from authfix_bot.repair.sketches.layout import declaration, if_lines
from authfix_bot.repair.sketches.legality import ancestors, fresh_name, with_imports
from authfix_bot.repair.sketches.message_predicates import phrases_for
from authfix_bot.repair.sketches.refusals import refusal_at
from authfix_bot.repair.sketches.sessions import request_at, session_at
from authfix_bot.repair.sketches.situation import Hole, Situation
from authfix_bot.repair.sketches.wiring import Logins, Wiring


def holes(situation: Situation, draft: Draft, logins: Logins) -> Iterator[tuple[float, Hole]]:
    run = situation.comparison.run
    domain = domain_of(run)
    if "sent.state" not in situation.net.subject or domain.uses("sent.state") or domain.uses("sent.request"):
        return
    wiring = cache(
        partial(logins.wire, draft, situation.reading.run.method, "state", not domain.uses("response.state"))
    )
    own = [
        each for each in situation.path if each.site.method is run.method and not isinstance(each.site.node, ir.Block)
    ]
    for distance, visit in enumerate(reversed(own)):
        parent = ancestors(run.method, visit.site.node)[-2]
        if isinstance(parent, ir.Block) and parent.braces:
            cost = 3 + distance / 10
            yield cost, once(partial(_checked, situation, visit, wiring, cost))


def _checked(situation: Situation, visit: Visit, wire: Callable[[], Wiring | None], cost: float) -> Candidate | None:
    if (wiring := wire()) is None:
        return None
    m, method = situation.machine, visit.site.method
    session, request = session_at(m, visit), request_at(m, visit)
    said = [each.code for each in phrases_for(situation, visit)["response.state"] if each.type.name == "String"]
    state = said[0] if said else request and f'{request}.getParameter("state")'
    if not (session and state):
        return None
    file, expected, refusal = method.file, fresh_name(method, "expectedState"), refusal_at(situation, visit)
    lines = []
    if request and request.startswith("(") and request in f"{session} {state}":
        holder = fresh_name(method, "current")
        lines.append(declaration(file, request[2 : request.index(")")], holder, request[1 : request.rindex(").")]))
        session, state = (each.replace(request, f"{holder}.getRequest()") for each in (session, state))
    lines += [
        declaration(file, "Object", expected, f"{session}.getAttribute({wiring.key})"),
        *if_lines(file, f"{expected} == null || !{expected}.equals({state})", refusal.statements),
        f"{session}.removeAttribute({wiring.key});",
    ]
    code, imports = with_imports(m.index, method, "\n".join(lines))
    said_here = f"In {method.label}, refuse the callback unless its state is the one in the session"
    check = Candidate(
        "S11",
        said_here,
        file,
        (insert_before(file, visit.site.node.span, code.split("\n")), *imports),
        cost + refusal.cost,
    )
    return replace(Candidate.joined([*wiring.candidates, check]), cost=check.cost, assumptions=(wiring.assumption,))
