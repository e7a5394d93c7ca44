"""Recognises the fetch of UserInfo or of the discovery document, and what is read from the answer."""

from __future__ import annotations

from authfix_bot.align import roles
from authfix_bot.align.kinds.base import MessageInference, call_text
from authfix_bot.align.lexicon import matches
from authfix_bot.align.records import implementations
from authfix_bot.align.sightings import Seen
from authfix_bot.check.alignment import ISSUER
from authfix_bot.check.kinds.answers import FetchedDomain
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.symbols import describe, leaves
from authfix_bot.execution.values import Const, Origin, Sym
from authfix_bot.java.names import spoken


class FetchedInference(MessageInference):
    def gives_the_record(self, domain: MessageDomain, call: Invocation) -> bool:
        m, holder = domain.m, call.receiver
        is_a_client = isinstance(holder, Sym) and matches(
            "messages/http_client", spoken(f"{holder.name} {holder.type.name}")
        )
        is_a_fetch = matches("messages/fetches", call.name) or (
            call.name.startswith("get") and call.args and is_a_client
        )
        if m.in_model or call.discarded or not is_a_fetch or domain.record_name in domain.handed([holder, *call.args]):
            return False
        bodies = implementations(m.index, call.method) if call.method else []
        only_fetches = not any(
            each.file.is_model or matches(f"{self.section}/judged_by", each.file.code) for each in bodies
        )
        return only_fetches and self.is_about_it(domain, call)

    def is_about_it(self, domain: MessageDomain, call: Invocation) -> bool:
        held = (leaf for leaf in leaves(domain.m, [call.receiver, *call.args]) if isinstance(leaf, Sym | Const))
        texts = (
            text for leaf in held for text in (leaf.taint if isinstance(leaf, Sym) else [describe(domain.m, leaf)])
        )
        return matches(f"{self.section}/endpoint", spoken(" ".join([call_text(domain.m, call), *texts])))


class UserInfoInference(FetchedInference):
    section = "userinfo"

    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
        if seen.is_called("userinfo/subject"):
            if seen.comes_from("userinfo"):
                return "userinfo.sub"
            return "token.sub" if seen.comes_from("token") or seen.mentions("userinfo/of_the_id_token") else None
        if seen.is_called("userinfo/expected_subject"):
            return "token.sub"
        return "token.text" if seen.is_called("messages/id_token") else None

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
    section = "discovery"

    def is_about_it(self, domain: MessageDomain, call: Invocation) -> bool:
        is_the_issuers = "config.issuer" in domain.handed([call.receiver, *call.args])
        return is_the_issuers and super().is_about_it(domain, call)

    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
        if seen.comes_from("metadata"):
            return "metadata.issuer" if "issuer" in seen.names else None
        is_issuer = any(roles.role_named(name) == ISSUER for name in seen.names)
        return "config.issuer" if is_issuer and seen.origin < Origin.SENDER else None
