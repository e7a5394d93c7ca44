"""S11 at the start of a login: a new value is made, kept in the session, and sent to the provider."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from authfix_bot.align.browser import (
    asks_the_provider,
    has_a_body,
    may_lose_its_session,
    names_parameter,
    serves_a_browser,
)
from authfix_bot.align.kinds.by_name import is_whole
from authfix_bot.check.codebase import Codebase
from authfix_bot.check.draft import Candidate, Draft
from authfix_bot.check.kinds.login import Attached, LoginDomain
from authfix_bot.check.reading import Reading, domain_of
from authfix_bot.java import ir
from authfix_bot.java.declarations import Method
from authfix_bot.java.edits import Edit, indentation, insert_after, insert_before, replace
from authfix_bot.locate.candidates import Candidates
from authfix_bot.nets.formula import assign, atoms_of
from authfix_bot.nets.spec import SpecNet
from authfix_bot.repair.sketches.layout import declaration
from authfix_bot.repair.sketches.legality import fresh_name, with_imports
from authfix_bot.repair.sketches.sessions import session_at

_RANDOM = "java.util.UUID.randomUUID().toString()"


class Wiring(NamedTuple):
    key: str  # Java for the name of the session attribute
    candidates: tuple[Candidate, ...]
    assumption: str


class Logins:
    """The methods that start the logins which end at one callback."""

    def __init__(self, codebase: Codebase, candidates: Candidates) -> None:
        self._codebase, self._candidates = codebase, candidates

    def of(self, callback: Method) -> list[Reading]:
        """Nothing if some login may lead there that cannot be told apart, since a check would lock it out."""
        logins = self._codebase.about("login")
        readings = (each for method in self._candidates.of("login") for each in logins.readings(method))
        found = [
            each for each in readings if any(one.site.method is each.run.method for one in _attached(each, "client_id"))
        ]
        near = [each for each in found if each.run.method.file is callback.file]
        served = {
            each.file
            for each in self._candidates.of("callback")
            if each.file is not callback.file and self.is_a_callback(each)
        }
        others = [each for each in found if each not in near and each.run.method.file not in served]
        followed = {method for each in found for method in each.run.visited}
        is_missed = any(
            asks_the_provider(each) and each not in followed for each in self._candidates.mentioning("login")
        )
        return [] if logins.unfinished or is_missed or len(others) > (0 if near else 1) else near or others

    def is_a_callback(self, method: Method) -> bool:
        return any(map(is_whole, self._codebase.about("callback").readings(method)))

    def wire(self, draft: Draft, callback: Method, name: str, may_replace: bool) -> Wiring | None:
        """`may_replace` says that nothing reads the value at the callback, so a fixed one can make way."""
        logins = self.of(callback)
        net = next((each for each in self._codebase.catalog.about("login") if each.subject == (f"login.{name}",)), None)
        if not logins or net is None or draft.paths:
            return None
        if not all(serves_a_browser(each.run.method) for each in logins) or has_a_body(callback):
            return None
        if name == "state" and not serves_a_browser(
            callback
        ):  # a nonce comes in the token, a state only in the address
            return None
        if any(may_lose_its_session(each.run) for each in logins):
            return None
        kept = {_key_in_use(each, name, callback) for each in logins}
        key = kept.pop() if len(kept) == 1 and None not in kept else None
        candidates: tuple[Candidate, ...] = ()
        if key is None:
            key = f'"oauth.{name}"'
            candidates = tuple(filter(None, (_wired(each, name, key, may_replace) for each in logins)))
        wired = draft.extended(Candidate.joined(candidates)) if candidates else draft
        if not all(_sends_and_keeps(each, wired, net) for each in logins):
            return None
        starts = ", ".join(f"`{each.run.method.label}`" for each in logins)
        return Wiring(key, candidates, f"Every login that ends here starts in {starts}, in the same HTTP session.")


def _attached(reading: Reading, name: str) -> list[Attached]:
    assert isinstance(reading.domain, LoginDomain)
    return [each for each in reading.domain.attached if each.name == name]


def _key_in_use(login: Reading, name: str, callback: Method) -> str | None:
    assert isinstance(login.domain, LoginDomain)
    for kept in (kept for each in _attached(login, name) for kept in login.domain.keeping(each)):
        if isinstance(call := kept.site.node, ir.Call):
            key, owner = call.args[0], kept.site.method.owner
            is_our_constant = isinstance(key, ir.Name) and key.id in owner.fields and owner is callback.owner
            is_imported = isinstance(key, ir.FieldAccess) and owner.file is callback.file
            if isinstance(key, ir.Literal) or is_our_constant or is_imported:
                return owner.file.text(key)
    return None


def _sends_and_keeps(login: Reading, draft: Draft, net: SpecNet) -> bool:
    """Read again from the patched text: each login that went out still does, with a random value that is kept."""
    if any(draft.project.files[path].syntax_error for path in draft.paths):
        return False
    patched = login.run_again(draft.index, draft.project.same_method(login.run.method))
    sent = login.acceptance_in(patched, domain_of(patched).message, None).accepted
    finishes = login.walk(net, login.events_in(patched, sent)).finishes(["required"])
    lost = login.acceptance.accepted & ~sent & patched.machine.assumed
    # A builder takes one more parameter as it takes the others.
    failures = {atom: False for atom in atoms_of(lost) if atom.op == "var" and atom.args[0].endswith(" throws")}
    return bool(sent) and not (sent & ~finishes) and not assign(lost, failures)


def _wired(login: Reading, name: str, key: str, may_replace: bool) -> Candidate | None:
    method, m = login.run.method, login.machine
    file, attached = method.file, _attached(login, name)
    assert method.body is not None
    visit = next(each for each in m.visits if each.site.method is method and not each.in_setup)
    session = session_at(m, visit)
    if session is None:
        return None
    if attached and all(each.is_random for each in attached) and (made := _declared(login, attached[0])):
        if len(re.findall(rf"(?<![\w.\"]){made.name}\b(?![\w=:\"])", file.text(method.body))) > 2:
            return None  # it is kept in some other way, which the callback should use
        keep, imports = with_imports(m.index, method, f"{session}.setAttribute({key}, {made.name});")
        said = f"In {method.label}, keep the {name} that is sent in the session"
        return Candidate("S11", said, file, (insert_after(file, made.span, [keep]), *imports), 1)
    variable = fresh_name(method, name)
    replaces = may_replace or all(each.is_random for each in attached)
    edits = list(_replacing(method, name, variable) if attached else _adding(method, name, variable))
    if not edits or (attached and not replaces):
        return None
    start = min(edit.start for edit in edits)
    first = next(each for each in method.body.body if each.span.end >= start)
    lines = [declaration(file, "String", variable, _RANDOM), f"{session}.setAttribute({key}, {variable});"]
    code, imports = with_imports(
        m.index, method, "\n".join([*lines, *(edit.text for edit in edits if "com." in edit.text)])
    )
    said = f"In {method.label}, make a random {name}, keep it in the session and send it"
    return Candidate(
        "S11",
        said,
        file,
        (
            insert_before(file, first.span, code.split("\n")[:2]),
            *edits,
            *(each for each in imports if "nimbusds" not in each.text),
        ),
        1,
    )


def _declared(login: Reading, attached: Attached) -> ir.Declare | None:
    """The local that holds the value where it is sent."""
    method = login.run.method
    assert method.body is not None
    holders = {
        name
        for visit in login.machine.visits
        if visit.site.method is method
        for name, value in visit.state.locals.items()
        if value == attached.value
    }
    return next(
        (
            each
            for each in ir.walk(method.body)
            if isinstance(each, ir.Declare)
            and each.name in holders
            and each.value
            and each.type.name in ("String", "var")
        ),
        None,
    )


def _adding(method: Method, name: str, variable: str) -> Iterator[Edit]:
    """Wherever the client id goes into the request, in the same way."""
    file = method.file
    assert method.body is not None
    statements = {each.value: each for each in ir.walk(method.body) if isinstance(each, ir.Evaluate)}
    for node in ir.walk(method.body):
        text, end = file.text(node), node.span.end
        if (
            isinstance(node, ir.Literal)
            and (found := re.search(rb'["?&]client_id=', text.encode()))
            and not text.startswith('"""')
        ):
            at = node.span.start + found.start() + 1
            yield Edit(at, at, f'{name}=" + {variable} + "&')
        elif isinstance(node, ir.New) and re.search(r"Auth(entication|orization)Request\.Builder", node.type.name):
            kind = "com.nimbusds.oauth2.sdk.id.State" if name == "state" else "com.nimbusds.openid.connect.sdk.Nonce"
            yield Edit(end, end, f".{name}(new {kind}({variable}))")
        elif isinstance(node, ir.Call) and node.target:
            if len(node.args) == 2 and names_parameter(method, node.args[0], "client_id"):
                added = f'{node.name}("{name}", {variable})'
            elif node.name == "setClientId" and b"OAuthClientRequest" in file.code:
                added = f'setParameter("{name}", {variable})'
            else:
                continue
            if node in statements and isinstance(node.target, ir.Name):
                yield insert_after(file, statements[node].span, [f"{node.target.id}.{added};"])
            else:
                is_on_its_own_line = "\n" in file.code[node.target.span.end : node.name_span.start].decode()
                yield Edit(
                    end,
                    end,
                    (f"\n{indentation(file, node.name_span.start)}" if is_on_its_own_line else "") + f".{added}",
                )


def _replacing(method: Method, name: str, variable: str) -> Iterator[Edit]:
    assert method.body is not None
    for node in ir.walk(method.body):
        if isinstance(node, ir.Call) and len(node.args) == 2 and names_parameter(method, node.args[0], name):
            yield replace(node.args[1].span, variable)
        elif (
            isinstance(node, ir.Binary) and node.op == "+" and re.search(rf'[?&]{name}="$', method.file.text(node.left))
        ):
            yield replace(node.right.span, variable)
        elif isinstance(node, ir.Literal) and (
            fixed := re.search(rf'[?&]{name}=([\w\-]+)(?=["&])'.encode(), method.file.text(node).encode())
        ):
            is_last = fixed.end() == node.span.end - node.span.start - 1
            yield Edit(
                node.span.start + fixed.start(1),
                node.span.start + fixed.end(1) + is_last,
                f'" + {variable}' + ("" if is_last else ' + "'),
            )
