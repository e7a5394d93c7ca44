"""What a client fetches from its provider and holds against what it knows: UserInfo and the discovery document."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace
from typing import ClassVar

from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Effect, Machine
from authfix_bot.execution.symbols import describe, leaves, presence_key, present
from authfix_bot.execution.values import Const, Origin, Sym, Value
from authfix_bot.java.declarations import CONSTRUCTOR
from authfix_bot.java.names import spoken
from authfix_bot.nets.formula import FALSE, TRUE, Formula, all_of, any_of
from authfix_bot.protocol import roles
from authfix_bot.protocol.acceptance import Acceptance, Accepting
from authfix_bot.protocol.exchange.domain import MessageDomain
from authfix_bot.protocol.exchange.message import Seen

_LOGINS = ("setAttribute", "setAuthentication")
_FETCHES = re.compile(
    r"(exec|execute|send|exchange|retrieve|fetch|load|call|invoke|request|download|read|open)([A-Z]\w*)?|getFor\w+"
)


class _FetchedDomain(MessageDomain):
    record_name: ClassVar[str]
    judged_by: ClassVar[re.Pattern[bytes]]  # a file that does more than fetch it says this

    def __init__(self, m: Machine) -> None:
        super().__init__(m)
        self._before_the_fetch: frozenset[str] = frozenset()  # keys of symbols

    def is_about_it(self, call: Invocation) -> bool:
        raise NotImplementedError

    def meaning_of(self, call: Invocation) -> Value | None:
        m = self.m
        if (
            m.in_model
            or call.name == CONSTRUCTOR
            or call.discarded
            or self.record_name in self.handed([call.receiver, *call.args])
        ):
            return None
        bodies = self.implementations(call.method) if call.method else []
        only_fetches = not any(each.file.is_model or self.judged_by.search(each.file.code) for each in bodies)
        fetches = _FETCHES.fullmatch(call.name) or (
            call.name.startswith("get") and call.args and self._is_a_client(call)
        )
        if only_fetches and fetches and self.is_about_it(call):
            if m.recording and not self.occurs("receive"):
                self._before_the_fetch = frozenset(m.symbols)
            self.fire("receive")
            return self.record(self.record_name, call)
        return None

    @staticmethod
    def _is_a_client(call: Invocation) -> bool:
        receiver = call.receiver
        return isinstance(receiver, Sym) and bool(
            re.search(r"client|http|rest|api", spoken(f"{receiver.name} {receiver.type.name}"))
        )

    def words_around(self, call: Invocation) -> str:
        held = (leaf for leaf in leaves(self.m, [call.receiver, *call.args]) if isinstance(leaf, Sym | Const))
        texts = (text for leaf in held for text in (leaf.taint if isinstance(leaf, Sym) else [describe(self.m, leaf)]))
        return spoken(" ".join([self.said(call), *texts]))

    def accepting(self, ends: Acceptance) -> Acceptance:
        """To leave a void method without using the answer is to refuse it. No refusal takes a login back."""
        m, uses = self.m, self._uses()
        found = [Accepting(each.reach & m.assumed, each.site) for each in uses if each.name in _LOGINS]
        is_void = m.stack[0].method is not None and m.stack[0].method.returns.name == "void"
        used = any_of(each.reach for each in uses) if is_void and uses else TRUE
        return replace(
            ends, ends=[*found, *(end._replace(inputs=end.inputs & used) for end in ends.ends)], logs_in=FALSE
        )

    def _uses(self) -> list[Effect]:
        return [each for each in self.m.effects if self.record_name in self.handed(each.args)]

    def cannot_judge(self, symbol: Sym, subject: Collection[str]) -> bool:
        return symbol.key in self._before_the_fetch

    def facts(self) -> Formula:
        return self.message.has(self.m, self.record_name)


class UserInfoDomain(_FetchedDomain):
    about = "userinfo"
    noun = "UserInfo response"
    record_name = "userinfo"
    judged_by = re.compile(rb'[sS]ubject|"sub"|\bSUB\b|getSub\b')
    in_file = re.compile(rb"(?i)user_?info")
    in_method = in_file
    topic = re.compile(rb'(?i)user_?info|subject|"sub"|claim')
    variables = {"userinfo.sub": "sub|subject", "token.sub": "subject", "token.text": ""}  # noqa: RUF012

    def is_about_it(self, call: Invocation) -> bool:
        return bool(re.search(r"\buser ?info\b", self.words_around(call)))

    def variable_for(self, seen: Seen) -> str | None:
        if seen.is_called(r"^(sub|subject|subject identifier)$"):
            if seen.comes_from("userinfo"):
                return "userinfo.sub"
            return "token.sub" if seen.comes_from("token") or seen.mentions(r"\b(id token|token text)\b") else None
        if seen.is_called(r"^(expected|id token) (sub|subject)$"):
            return "token.sub"
        return "token.text" if seen.is_called(r"^id token( (value|string))?$") else None

    def at_hand(self, in_reach: frozenset[str]) -> frozenset[str]:
        return in_reach | {"userinfo.sub"}

    def is_whole(self) -> bool:
        """The method takes the ID token from the request, and gives the user to nobody who could still check."""
        method = self.m.stack[0].method
        ends_here = any(each.name in _LOGINS for each in self._uses()) or (
            method and "public" in method.modifiers and not self.m.index.callers(method)
        )
        return self.is_from_http("token.text") and bool(ends_here)

    def could_be_had(self, in_reach: frozenset[str]) -> frozenset[str]:
        return self.at_hand(in_reach) | ({"token.sub"} if "token.text" in in_reach else set())

    def facts(self) -> Formula:
        m = self.m
        id_tokens = (m.symbols.get(presence_key(key)) for token in self.tokens.all.values() for key in token.sources)
        known = [self.message.has(m, "token.sub"), self.message.has(m, "token.text")]
        known += [present(m, token.scalar("sub")) for token in self.tokens.all.values()]
        return super().facts() & all_of([*known, *(m.flag(each) for each in id_tokens if each)])


class DiscoveryDomain(_FetchedDomain):
    about = "discovery"
    noun = "discovery document"
    record_name = "metadata"
    judged_by = re.compile(rb"(?i)issuer")
    in_file = re.compile(rb"well-known/(openid-configuration|oauth-authorization-server)")
    in_method = re.compile(rb"(?i)well.?known|discover|metadata|configuration")
    topic = re.compile(rb"(?i)issuer|well.?known")
    variables = {"metadata.issuer": "issuer", "config.issuer": ""}  # noqa: RUF012

    def is_about_it(self, call: Invocation) -> bool:
        return "config.issuer" in self.handed([call.receiver, *call.args]) and "well known" in self.words_around(call)

    def variable_for(self, seen: Seen) -> str | None:
        if seen.comes_from("metadata"):
            return "metadata.issuer" if seen.is_called("^issuer$") else None
        is_issuer = any(roles.role_named(name) == roles.ISSUER for name in seen.names)
        return "config.issuer" if is_issuer and seen.origin < Origin.SENDER else None

    def at_hand(self, in_reach: frozenset[str]) -> frozenset[str]:
        return in_reach | {"metadata.issuer"}

    def facts(self) -> Formula:
        return super().facts() & self.message.has(self.m, "config.issuer")
