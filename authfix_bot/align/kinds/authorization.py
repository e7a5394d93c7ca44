"""Recognises a provider's authorization endpoint, the address that is asked for, and the one on record."""

from __future__ import annotations

import re
from collections.abc import Sequence

from authfix_bot.align.expectations import BY_NAME
from authfix_bot.align.kinds.base import MessageInference, message_domain
from authfix_bot.align.sightings import Seen
from authfix_bot.check.alignment import Contract, Trait
from authfix_bot.check.kinds.authorization import REGISTERED, REQUESTED
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.values import Origin
from authfix_bot.java.declarations import Method
from authfix_bot.java.types import BOOLEANS
from authfix_bot.nets.formula import atoms_of

_ADDRESS = r"\b(redirect|redirection|callback)( (uri|url)s?)?$|^redirects$"
_ON_RECORD = r"\b(registered|allowed|permitted|valid|configured|whitelisted|trusted|approved)\b"
_REDIRECTS = re.compile(
    r"(send|do)?[rR]edirect(To|User|Browser|Back|With\w+)?|seeOther|temporaryRedirect|location|found|setLocation"
)
_JUDGES = re.compile(r"(?i)valid|check|verif|match|assert|allowed|accept")
_OF_A_PROVIDER = re.compile(rb"(?i)(registered|allowed)_?redirect|redirect_?ur[il]s\b|response_?type|client_?id")


class AuthorizationInference(MessageInference):
    in_file = re.compile(rb"(?i)redirect_?ur[il]")
    in_method = re.compile(rb"(?i)redirect")
    topic = re.compile(rb"(?i)redirect|host|nonce|response_?type|match")
    words = {  # noqa: RUF012
        REQUESTED: "redirect(?! grant)",
        REGISTERED: "redirect(?! grant)",
        "request.redirect_host": "loopback|localhost",
        "request.nonce": "nonce",
    }

    @classmethod
    def may_be_handled_in(cls, method: Method) -> bool:
        return super().may_be_handled_in(method) and bool(_OF_A_PROVIDER.search(method.file.code))

    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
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

    def step(self, m: Machine, call: Invocation) -> Contract | None:
        redirects = (
            not m.in_model and _REDIRECTS.fullmatch(call.name) and REQUESTED in message_domain(m).handed(call.args)
        )
        return Contract(event="redirect", evidence=BY_NAME) if redirects else None

    def traits(self, domain: MessageDomain) -> tuple[Trait, ...]:
        method = domain.m.stack[0].method
        judges = method and method.returns.simple in ("void", *BOOLEANS) and _JUDGES.search(method.label)
        return ("gives_a_verdict",) if judges and domain.uses(REGISTERED) else ()

    def is_an_entry(self, domain: MessageDomain) -> bool:
        method = domain.m.stack[0].method
        assert method is not None
        parameters = [
            each.key for each in domain.sources if each.variable == REQUESTED and each.site.node is method.body
        ]
        is_a_provider = domain.uses(REGISTERED) or (self.is_whole(domain) and _OF_A_PROVIDER.search(method.file.code))
        return domain.uses(REQUESTED) and len(set(parameters)) < 2 and bool(is_a_provider)

    def concerns(self, domain: MessageDomain, subject: Sequence[str]) -> bool:
        if "request.nonce" not in subject:
            return True
        asked_for = domain.message.term(domain.m, "request.response_type")
        tests = (atom for each in domain.m.net.transitions for atom in atoms_of(each.guard) if asked_for in atom.args)
        return any(each.op == "const" and "id_token" in each.args[0] for atom in tests for each in atom.args)

    def may_be_checked_outside(self, domain: MessageDomain, subject: Sequence[str]) -> str | None:
        return None if domain.uses(REGISTERED) else "the address is not checked here, but a filter may do it"

    def is_whole(self, domain: MessageDomain) -> bool:
        issues = re.search(r'(?i)"code"|[?&]code=|\bCODE\b', domain.m.stack[0].owner.file.code.decode())
        return domain.is_from_http(REQUESTED) and domain.uses("request.client_id") and bool(issues)
