"""An access token that is kept in a store with its expiry, and is read back to be honoured or used."""

from __future__ import annotations

import re
from dataclasses import replace

from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.values import Origin, Value
from authfix_bot.java.declarations import Method
from authfix_bot.java.names import spoken
from authfix_bot.java.types import BOOLEANS
from authfix_bot.nets.formula import FALSE, TRUE, Formula
from authfix_bot.protocol.acceptance import Acceptance
from authfix_bot.protocol.exchange import records
from authfix_bot.protocol.exchange.domain import MessageDomain
from authfix_bot.protocol.exchange.message import Seen, variable_of

_TOKEN = r"^((access|bearer) )?token( (value|string))?$"
_STRANGERS = r"\b(refresh token|id token|authorization code|secret|password|jwt|claims?|certificate)\b"
_NOT_FOR_USE = re.compile(
    r"\b(refresh|renew|revoke|revocation|remove|delete|clear|clean\w*|purge|logout|save|store|persist|set|create|update"
    r"|expired|expiry|expiration|expires|by id|list|all|to string|copy|build|convert|write|map)\b"
)


def _gives_a_token(method: Method) -> bool:
    returns = method.returns.simple
    return "token" in spoken(f"{method.name} {returns}") and returns not in ("void", *BOOLEANS)


class StoredTokenDomain(MessageDomain):
    about = "stored_token"
    noun = "stored token"
    in_file = re.compile(rb"(?i)access_?token|oidc_?token|oauth\w*token|bearer|introspect")
    topic = re.compile(rb"(?i)expir|access_?token|bearer|introspect")
    variables = {"stored.expires_at": "expir|valid|active|ttl|lifetime"}  # noqa: RUF012
    strangers = _STRANGERS
    shares_its_checks = False

    def __init__(self, m: Machine) -> None:
        super().__init__(m)
        self.lookups: set[str] = set()  # the names of the store's methods that it is found with
        self.store_is_plain = False

    @classmethod
    def may_be_handled_in(cls, method: Method) -> bool:
        text = method.file.text(method.span)
        takes_one = any(each.type.simple == "String" and re.search(_TOKEN, spoken(each.name)) for each in method.params)
        takes_one |= bool(re.search(r'(?i)"(access_)?token"|"Authorization"|\bbearer\b', text))
        gives_one = _gives_a_token(method) and bool(re.search(r"(?i)expir", text))
        return (takes_one or gives_one) and not _NOT_FOR_USE.search(spoken(method.name))

    def variable_for(self, seen: Seen) -> str | None:
        if seen.is_called(_TOKEN) and not seen.made_from:
            return "request.token" if seen.is_parameter or seen.origin is Origin.SENDER else None
        if seen.is_keyed and seen.is_called("^authorization$") and seen.origin is Origin.SENDER:
            return "request.token"
        is_a_tokens = seen.comes_from("stored") or (not seen.made_from and seen.mentions(r"\btokens?\b"))
        return records.expiry_of("stored", seen, _STRANGERS) if is_a_tokens and not self.m.setting_up else None

    def meaning_of(self, call: Invocation) -> Value | None:
        m = self.m
        if variable_of(call.receiver) == "request.token" and call.name in ("substring", "replace", "replaceFirst"):
            return call.receiver  # without its scheme
        given = {variable_of(option) for arg in call.args for _, option in m.feasible(arg)}
        finds_another = (
            re.search(_STRANGERS, spoken(f"{call.name} {call.returns.name}")) or call.returns.name == "String"
        )
        if (
            "request.token" in given
            and not finds_another
            and not self.occurs("receive")
            and records.is_lookup(self, call)
        ):
            self.fire("receive")
            self.lookups.add(call.name)
            self.store_is_plain = records.filters_nothing(call)
            return self.record("stored", call)
        return None

    def arrival(self) -> Formula:
        method = self.m.stack[0].method
        assert method is not None
        presented = self.message.variable("request.token")
        is_a_jwt = any(presented in each.sources or each.verifications for each in self.tokens.all.values())
        if _NOT_FOR_USE.search(spoken(method.name)) or is_a_jwt:
            return FALSE
        return self.occurs("receive") or (TRUE if _gives_a_token(method) and self.uses("stored.expires_at") else FALSE)

    def accepting(self, ends: Acceptance) -> Acceptance:
        """A token that is fetched anew because the stored one has expired is another token."""
        renewed = FALSE
        for each in self.m.net.transitions:
            if (
                each.label
                and each.label.kind == "call"
                and re.match(r"refresh|renew|acquire|obtain|fetch|request|exchange", each.label.detail)
            ):
                renewed |= each.fires
        kept = [end._replace(inputs=end.inputs & ~renewed) for end in ends.ends]
        return replace(ends, ends=kept, logs_in=FALSE)

    def facts(self) -> Formula:
        return self.message.has(self.m, "stored")

    def is_like(self, other: MessageDomain) -> bool:
        return isinstance(other, StoredTokenDomain) and bool(self.lookups & other.lookups)

    def is_whole(self) -> bool:
        return self.store_is_plain and self.is_from_http("request.token")
