"""Recognises an access token that is kept in a store with its expiry, and is read back to be honoured or used."""

from __future__ import annotations

import re

from authfix_bot.align import records
from authfix_bot.align.expectations import BY_NAME
from authfix_bot.align.kinds.base import MessageInference
from authfix_bot.align.records import variables_given
from authfix_bot.align.sightings import Seen
from authfix_bot.check.alignment import Contract
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.values import Origin
from authfix_bot.java.declarations import Method
from authfix_bot.java.names import spoken
from authfix_bot.java.types import BOOLEANS

_TOKEN = r"^((access|bearer) )?token( (value|string))?$"
_STRANGERS = r"\b(refresh token|id token|authorization code|secret|password|jwt|claims?|certificate)\b"
_NOT_FOR_USE = re.compile(
    r"\b(refresh|renew|revoke|revocation|remove|delete|clear|clean\w*|purge|logout|save|store|persist|set|create|update"
    r"|expired|expiry|expiration|expires|by id|list|all|to string|copy|build|convert|write|map)\b"
)


def _gives_a_token(method: Method) -> bool:
    returns = method.returns.simple
    return "token" in spoken(f"{method.name} {returns}") and returns not in ("void", *BOOLEANS)


class StoredTokenInference(MessageInference):
    in_file = re.compile(rb"(?i)access_?token|oidc_?token|oauth\w*token|bearer|introspect")
    topic = re.compile(rb"(?i)expir|access_?token|bearer|introspect")
    words = {"stored.expires_at": "expir|valid|active|ttl|lifetime"}  # noqa: RUF012
    strangers = _STRANGERS
    shares_its_checks = False

    @classmethod
    def may_be_handled_in(cls, method: Method) -> bool:
        text = method.file.text(method.span)
        takes_one = any(each.type.simple == "String" and re.search(_TOKEN, spoken(each.name)) for each in method.params)
        takes_one |= bool(re.search(r'(?i)"(access_)?token"|"Authorization"|\bbearer\b', text))
        gives_one = _gives_a_token(method) and bool(re.search(r"(?i)expir", text))
        return (takes_one or gives_one) and not _NOT_FOR_USE.search(spoken(method.name))

    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
        if seen.is_called(_TOKEN) and not seen.made_from:
            return "request.token" if seen.is_parameter or seen.origin is Origin.SENDER else None
        if seen.is_keyed and seen.is_called("^authorization$") and seen.origin is Origin.SENDER:
            return "request.token"
        is_a_tokens = seen.comes_from("stored") or (not seen.made_from and seen.mentions(r"\btokens?\b"))
        return records.expiry_of("stored", seen, _STRANGERS) if is_a_tokens and not domain.m.setting_up else None

    def gives_the_record(self, domain: MessageDomain, call: Invocation) -> bool:
        if "request.token" not in variables_given(domain.m, call) or domain.occurs("receive"):
            return False
        finds_another = (
            re.search(_STRANGERS, spoken(f"{call.name} {call.returns.name}")) or call.returns.name == "String"
        )
        return not finds_another and records.is_lookup(domain.m.index, call)

    def step(self, m: Machine, call: Invocation) -> Contract | None:
        renews = not m.in_model and re.match(r"refresh|renew|acquire|obtain|fetch|request|exchange", call.name)
        return Contract(event="renew", evidence=BY_NAME) if renews else None

    def is_an_entry(self, domain: MessageDomain) -> bool:
        method = domain.m.stack[0].method
        assert method is not None
        presented = domain.message.variable("request.token")
        is_a_jwt = any(presented in each.sources or each.verifications for each in domain.tokens.all.values())
        if _NOT_FOR_USE.search(spoken(method.name)) or is_a_jwt:
            return False
        return bool(domain.arrived) or (_gives_a_token(method) and domain.uses("stored.expires_at"))

    def is_whole(self, domain: MessageDomain) -> bool:
        return any(map(records.filters_nothing, domain.lookups[-1:])) and domain.is_from_http("request.token")
