"""A provider's authorization endpoint: where it agrees to send the browser, and with it the code."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.operators import concatenate
from authfix_bot.execution.symbols import term_of
from authfix_bot.execution.values import Const, Flag, Origin, Sym, Text, TypeValue, Value
from authfix_bot.java.declarations import CONSTRUCTOR, Method
from authfix_bot.java.names import property_name
from authfix_bot.java.types import BOOLEANS, STRING, JavaType
from authfix_bot.nets.formula import FALSE, TRUE, Formula, all_of, any_of, atoms_of
from authfix_bot.nets.terms import apply, const
from authfix_bot.protocol.acceptance import Acceptance, Accepting
from authfix_bot.protocol.exchange.domain import MessageDomain
from authfix_bot.protocol.exchange.message import Seen, variable_of

REQUESTED, REGISTERED = "request.redirect_uri", "client.redirect_uri"
_ADDRESS = r"\b(redirect|redirection|callback)( (uri|url)s?)?$|^redirects$"
_ON_RECORD = r"\b(registered|allowed|permitted|valid|configured|whitelisted|trusted|approved)\b"
_PARTS = {"protocol": "scheme", **{name: name for name in ("scheme", "host", "port", "path", "query")}}
_REDIRECTS = re.compile(
    r"(send|do)?[rR]edirect(To|User|Browser|Back|With\w+)?|seeOther|temporaryRedirect|location|found|setLocation"
)
_JUDGES = re.compile(r"(?i)valid|check|verif|match|assert|allowed|accept")
_OF_A_PROVIDER = re.compile(rb"(?i)(registered|allowed)_?redirect|redirect_?ur[il]s\b|response_?type|client_?id")


class AuthorizationDomain(MessageDomain):
    about = "authorization_request"
    noun = "authorization request"
    in_file = re.compile(rb"(?i)redirect_?ur[il]")
    in_method = re.compile(rb"(?i)redirect")
    topic = re.compile(rb"(?i)redirect|host|nonce|response_?type|match")
    variables = {  # noqa: RUF012
        REQUESTED: "redirect(?! grant)",
        REGISTERED: "redirect(?! grant)",
        "request.redirect_host": "loopback|localhost",
        "client.redirect_host": "",
        "request.redirect_to_subdomain": "",
        "request.nonce": "nonce",
        "request.response_type": "",
        "request.wants_id_token": "",
    }

    @classmethod
    def may_be_handled_in(cls, method: Method) -> bool:
        return super().may_be_handled_in(method) and bool(_OF_A_PROVIDER.search(method.file.code))

    def variable_for(self, seen: Seen) -> str | None:
        if seen.is_called(_ADDRESS) and not seen.is_called(r"\b(logout|default|error|login)\b"):
            is_a_clients = (
                bool(re.search(r"\b(client|registration|application)\b(?! id)", seen.context)) and not seen.is_parameter
            )
            if (
                seen.is_called(_ON_RECORD)
                or seen.is_called(r"s$")
                or (is_a_clients and seen.origin is not Origin.SENDER and not seen.mentions(r"\brequest\b"))
            ):
                return REGISTERED
            is_sent = (
                seen.is_parameter
                or seen.origin is Origin.SENDER
                or seen.mentions(r"\b(request|requested|authentication|parameters)\b")
            )
            return REQUESTED if is_sent and not seen.made_from and seen.origin is not Origin.STORED else None
        if seen.made_from or not (seen.is_parameter or seen.origin is Origin.SENDER or seen.mentions(r"\brequest\b")):
            return None
        names = {
            "^nonce$": "request.nonce",
            "^response type$": "request.response_type",
            "^client id$": "request.client_id",
        }
        return next((variable for pattern, variable in names.items() if seen.is_called(pattern)), None)

    def meaning_of(self, call: Invocation) -> Value | None:
        m, message = self.m, self.message
        variable, part = variable_of(call.receiver), _PARTS.get(property_name(call.name))
        if variable in (REQUESTED, REGISTERED) and part and not call.args:
            name = variable.replace("uri", part)
            m.reads.append((message.variable(name), m.site))
            return replace(message.value(name, JavaType("int") if part == "port" else STRING), nullable=False)
        if variable == REQUESTED and call.name == "startsWith" and len(call.args) == 1:
            return m.each(call.args[0], partial(self._starts_with, call.receiver))
        if not m.in_model and _REDIRECTS.fullmatch(call.name) and REQUESTED in self.handed(call.args):
            self.fire("redirect")
        return None

    def _starts_with(self, address: Value, prefix: Value) -> Value:
        """A prefix that goes on past the registered address with a slash leaves no room for another host."""
        m = self.m
        holds = m.logic.holds(apply("starts_with", term_of(m, address, "string"), term_of(m, prefix, "string")))
        first, after = (*prefix.parts, None)[:2] if isinstance(prefix, Text) else (prefix, None)
        if first and variable_of(first) == REGISTERED and isinstance(after, Const) and str(after.value)[:1] in "/?":
            m.assumed &= ~holds | self._same("host")
        return Flag(holds)

    def intercept(self, call: Invocation) -> Value | None:
        parses = call.name == CONSTRUCTOR and isinstance(call.receiver, TypeValue) and len(call.args) == 1
        if parses and call.returns.name in ("URL", "URI") and REQUESTED in self.handed(call.args):
            thrown = JavaType("MalformedURLException" if call.returns.name == "URL" else "URISyntaxException")
            self.m.throw_if(self.message.holds(self.m, "request.redirect_malformed"), thrown, exact=True)
        return super().intercept(call)

    def _same(self, part: str) -> Formula:
        return self.message.same(self.m, f"request.redirect_{part}", f"client.redirect_{part}")

    def _host_ends_with(self, prefix: str) -> Formula:
        m, message = self.m, self.message
        suffix = concatenate(m, Const(prefix), replace(message.value("client.redirect_host", STRING), nullable=False))
        return m.logic.holds(apply("ends_with", message.term(m, "request.redirect_host"), term_of(m, suffix, "string")))

    def truth(self, name: str) -> Formula:
        m, message = self.m, self.message
        if name == "request.redirect_to_subdomain":
            return self._host_ends_with(".")
        if name == "request.wants_id_token":
            wanted = apply("contains", message.term(m, "request.response_type"), const("id_token"))
            return message.has(m, "request.response_type") & m.logic.holds(wanted)
        return super().truth(name)

    def arrival(self) -> Formula:
        method = self.m.stack[0].method
        assert method is not None
        parameters = [each.key for each in self.sources if each.variable == REQUESTED and each.site.node is method.body]
        is_a_provider = self.uses(REGISTERED) or (self.is_whole() and _OF_A_PROVIDER.search(method.file.code))
        return TRUE if self.uses(REQUESTED) and len(set(parameters)) < 2 and is_a_provider else FALSE

    def accepting(self, ends: Acceptance) -> Acceptance:
        """The browser is sent there, or the address is returned; a method that does neither gives a verdict."""
        m = self.m
        sent = [
            Accepting(each.fires, each.label.site)
            for each in m.net.transitions
            if each.event == "redirect" and each.label
        ]
        for left in (each for each in m.exits if each.kind == "return" and not sent):
            with m.aside(left.state.where(TRUE), m.frame):
                carrying = (there for there, value in m.feasible(left.value) if self._carries_the_address(value))
                sent.append(Accepting(left.state.reach & any_of(carrying) & ends.accepted, left.site))
        method = m.stack[0].method
        assert method is not None
        judges = method.returns.simple in ("void", *BOOLEANS) and self.uses(REGISTERED) and _JUDGES.search(method.label)
        found = [end for end in sent if end.inputs] or (ends.ends if judges else [])
        is_given = self.message.has(m, REQUESTED) & ~self.message.is_blank(m, REQUESTED)
        return replace(
            ends, ends=[end._replace(inputs=end.inputs & is_given & m.assumed) for end in found], logs_in=FALSE
        )

    def too_late(self, found: Acceptance, subject: Sequence[str]) -> Formula:
        """A code that is made and sent nowhere does no harm."""
        return FALSE

    def _carries_the_address(self, value: Value) -> bool:
        return not (isinstance(value, Sym) and value.type.name in BOOLEANS) and REQUESTED in self.handed([value])

    def facts(self) -> Formula:
        m, message = self.m, self.message
        identical = message.same(m, REQUESTED, REGISTERED)
        alike = all_of(self._same(part) for part in set(_PARTS.values()) - {"port"})
        ports = (term_of(m, message.value(f"{side}.redirect_port"), "number") for side in ("request", "client"))
        alike &= m.logic.holds(apply("==", *ports))
        found = (~identical | (alike & ~message.holds(m, "request.redirect_malformed"))) & (identical | ~alike)
        found &= message.has(m, "request.redirect_host") & ~message.is_blank(m, "request.redirect_host")
        found &= message.has(m, "client.redirect_host")
        if not self.uses(REGISTERED):  # the code makes no room for a client that has registered none
            found &= message.has(m, REGISTERED)
        return found & (~self._host_ends_with(".") | (self._host_ends_with("") & ~self._same("host")))

    def concerns(self, subject: Sequence[str]) -> bool:
        if "request.nonce" not in subject:
            return True
        asked_for = self.message.term(self.m, "request.response_type")
        tests = (atom for each in self.m.net.transitions for atom in atoms_of(each.guard) if asked_for in atom.args)
        return any(each.op == "const" and "id_token" in each.args[0] for atom in tests for each in atom.args)

    def at_hand(self, in_reach: frozenset[str]) -> frozenset[str]:
        return in_reach | {"client.redirect_host"} if REGISTERED in in_reach else in_reach

    def may_be_checked_outside(self, subject: Sequence[str]) -> str | None:
        return None if self.uses(REGISTERED) else "the address is not checked here, but a filter may do it"

    def is_whole(self) -> bool:
        issues = re.search(r'(?i)"code"|[?&]code=|\bCODE\b', self.m.stack[0].owner.file.code.decode())
        return self.is_from_http(REQUESTED) and self.uses("request.client_id") and bool(issues)
