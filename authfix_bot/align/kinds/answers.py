"""Recognises the fetch of UserInfo or of the discovery document, and what is read from the answer."""

from __future__ import annotations

import re
from typing import ClassVar

from authfix_bot.align import roles
from authfix_bot.align.kinds.base import MessageInference, call_text
from authfix_bot.align.records import implementations
from authfix_bot.align.sightings import Seen
from authfix_bot.check.alignment import ISSUER
from authfix_bot.check.kinds.answers import FetchedDomain
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.symbols import describe, leaves
from authfix_bot.execution.values import Const, Origin, Sym
from authfix_bot.java.names import spoken

_FETCHES = re.compile(
    r"(exec|execute|send|exchange|retrieve|fetch|load|call|invoke|request|download|read|open)([A-Z]\w*)?|getFor\w+"
)


class FetchedInference(MessageInference):
    judged_by: ClassVar[re.Pattern[bytes]]  # a file that does more than fetch it says this

    def is_about_it(self, domain: MessageDomain, call: Invocation) -> bool:
        raise NotImplementedError

    def gives_the_record(self, domain: MessageDomain, call: Invocation) -> bool:
        is_a_fetch = _FETCHES.fullmatch(call.name) or (
            call.name.startswith("get") and call.args and self._is_a_client(call)
        )
        if (
            domain.m.in_model
            or call.discarded
            or not is_a_fetch
            or domain.record_name in domain.handed([call.receiver, *call.args])
        ):
            return False
        bodies = implementations(domain.m.index, call.method) if call.method else []
        only_fetches = not any(each.file.is_model or self.judged_by.search(each.file.code) for each in bodies)
        return only_fetches and self.is_about_it(domain, call)

    @staticmethod
    def _is_a_client(call: Invocation) -> bool:
        receiver = call.receiver
        return isinstance(receiver, Sym) and bool(
            re.search(r"client|http|rest|api", spoken(f"{receiver.name} {receiver.type.name}"))
        )

    def words_around(self, domain: MessageDomain, call: Invocation) -> str:
        held = (leaf for leaf in leaves(domain.m, [call.receiver, *call.args]) if isinstance(leaf, Sym | Const))
        texts = (
            text for leaf in held for text in (leaf.taint if isinstance(leaf, Sym) else [describe(domain.m, leaf)])
        )
        return spoken(" ".join([call_text(domain.m, call), *texts]))


class UserInfoInference(FetchedInference):
    judged_by = re.compile(rb'[sS]ubject|"sub"|\bSUB\b|getSub\b')
    in_file = re.compile(rb"(?i)user_?info")
    in_method = in_file
    topic = re.compile(rb'(?i)user_?info|subject|"sub"|claim')
    words = {"userinfo.sub": "sub|subject", "token.sub": "subject"}  # noqa: RUF012

    def is_about_it(self, domain: MessageDomain, call: Invocation) -> bool:
        return bool(re.search(r"\buser ?info\b", self.words_around(domain, call)))

    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
        if seen.is_called(r"^(sub|subject|subject identifier)$"):
            if seen.comes_from("userinfo"):
                return "userinfo.sub"
            return "token.sub" if seen.comes_from("token") or seen.mentions(r"\b(id token|token text)\b") else None
        if seen.is_called(r"^(expected|id token) (sub|subject)$"):
            return "token.sub"
        return "token.text" if seen.is_called(r"^id token( (value|string))?$") else None

    def is_whole(self, domain: MessageDomain) -> bool:
        """The method takes the ID token from the request, and gives the user to nobody who could still check."""
        method = domain.m.stack[0].method
        ends_here = (isinstance(domain, FetchedDomain) and domain.logins()) or (
            method and "public" in method.modifiers and not domain.m.index.callers(method)
        )
        return domain.is_from_http("token.text") and bool(ends_here)

    def could_be_had(self, domain: MessageDomain, in_reach: frozenset[str]) -> frozenset[str]:
        return domain.at_hand(in_reach) | ({"token.sub"} if "token.text" in in_reach else set())


class DiscoveryInference(FetchedInference):
    judged_by = re.compile(rb"(?i)issuer")
    in_file = re.compile(rb"well-known/(openid-configuration|oauth-authorization-server)")
    in_method = re.compile(rb"(?i)well.?known|discover|metadata|configuration")
    topic = re.compile(rb"(?i)issuer|well.?known")
    words = {"metadata.issuer": "issuer"}  # noqa: RUF012

    def is_about_it(self, domain: MessageDomain, call: Invocation) -> bool:
        return "config.issuer" in domain.handed([call.receiver, *call.args]) and "well known" in self.words_around(
            domain, call
        )

    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
        if seen.comes_from("metadata"):
            return "metadata.issuer" if seen.is_called("^issuer$") else None
        is_issuer = any(roles.role_named(name) == ISSUER for name in seen.names)
        return "config.issuer" if is_issuer and seen.origin < Origin.SENDER else None
