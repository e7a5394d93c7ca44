"""The callback of a login: the browser comes back with a code, which the client redeems."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import ClassVar

from authfix_bot.check import digests
from authfix_bot.check.acceptance import Acceptance, Accepting
from authfix_bot.check.alignment import Entry
from authfix_bot.check.domain import Domain
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.check.message import variable_of
from authfix_bot.check.token import Token
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Effect
from authfix_bot.execution.values import Opacity, Origin, Sym, Value
from authfix_bot.java.declarations import Method
from authfix_bot.java.types import STRING
from authfix_bot.nets.formula import FALSE, TRUE, Formula, any_of
from authfix_bot.nets.spec import About


class CallbackDomain(MessageDomain):
    about: ClassVar[About] = "callback"
    noun = "callback"
    variables = (
        "response.code",
        "response.state",
        "sent.state",
        "response.access_token",
        "response.id_token",
        "response.access_token_hash",
        "response.code_hash",
        "token.at_hash",
        "token.c_hash",
    )

    def meaning_of(self, call: Invocation) -> Value | None:
        m = self.m
        if m.in_model or call.discarded or call.method or (digest := digests.call(m, call)) is None:
            return None
        hashed = self._hashed(digest) if call.name.startswith("encode") else digest
        return (
            replace(hashed, type=STRING, taint=digest.taint)
            if isinstance(hashed, Sym) and hashed is not digest
            else digest
        )

    def matters(self, values: Sequence[Value], method: Method) -> bool:
        is_on_its_way = "response.code" in self.handed(values) and not self.occurs("redeem").meets(self.m.state.reach)
        return is_on_its_way or super().matters(values, method)

    def may_check(self, values: Sequence[Value], method: Method) -> bool:
        return self.matters(values, method) and bool(self.handed(values[1:]))

    def redeemed(self) -> Formula:
        """A method that returns the form for the token endpoint has done its part in redeeming the code."""
        m, found = self.m, self.occurs("redeem")
        for left in (each for each in m.exits if each.kind == "return") if not found else ():
            with m.aside(left.state.where(TRUE), m.frame):
                said = (self.ledger.returned(m, left, value) for _, value in m.feasible(left.value))
                found |= left.state.reach if any(each and "redeems" in each.does for each in said) else FALSE
        return found

    def arrival(self) -> Formula:
        from_the_browser = (
            each.reach for each in self.sources if each.variable == "response.id_token" and each.is_from_http
        )
        return TRUE if self.redeemed() else any_of(from_the_browser)

    def accepting(self, ends: Acceptance, entry: Entry) -> Acceptance:
        redeemed = self.redeemed()
        if not redeemed and not self.uses("response.id_token"):
            return ends
        if not redeemed:
            return replace(
                ends,
                ends=[
                    end._replace(inputs=end.inputs & self.message.has(self.m, "response.id_token")) for end in ends.ends
                ],
            )
        goes_on = [Accepting(end.inputs & redeemed, end.site) for end in ends.ends]
        goes_on += [  # a later refusal does not sign the user out again
            Accepting(each.reach & redeemed & self.assumed, each.site)
            for each in self.effects_that("keeps_user")
            if self._holds_the_answer(each)
        ]
        return replace(ends, ends=goes_on, logs_in=redeemed, responses=[])

    def _holds_the_answer(self, effect: Effect) -> bool:
        is_made_from_the_code = "response.code" in self.message.variables_in(effect.taint)
        return is_made_from_the_code and not any(map(variable_of, effect.args))

    def too_late(self, found: Acceptance, subject: Sequence[str]) -> Formula:
        """The state comes before the code is redeemed. What the provider then answers can be checked only after."""
        return found.logs_in if "sent.state" in subject else super().too_late(replace(found, logs_in=FALSE), subject)

    def facts(self) -> Formula:
        m, message = self.m, self.message
        found = ~message.is_blank(m, "response.access_token") & ~message.is_blank(m, "response.code")
        if not self.uses("sent.request"):
            return found
        self.assumptions["The saved state that the request carries was looked up by the callback's state."] = None
        saved = message.has(m, "sent.request")
        matches = (
            message.has(m, "response.state")
            & message.has(m, "sent.state")
            & message.same(m, "response.state", "sent.state")
        )
        return found & ((saved & matches) | (~saved & ~matches))

    def truth(self, name: str) -> Formula:
        """The state tells a provider's redirect from an app that passes on what the token endpoint gave it."""
        if (companion := name.removeprefix("response.id_token_with_")) == name:
            return super().truth(name)
        return (
            TRUE if all(self.is_from_http(f"response.{each}") for each in ("id_token", "state", companion)) else FALSE
        )

    def cannot_judge(self, symbol: Sym, subject: Collection[str]) -> bool:
        """With the ID token in hand, what is made without it compares no hash."""
        if not (any(each.endswith("_hash") for each in subject) and self.is_from_http("response.id_token")):
            return False
        knows_it = any(each.startswith(("token.", "response.id_token")) for each in self.handed([symbol]))
        is_handed_more = (
            symbol.opacity is Opacity.DOUBT or symbol.origin is Origin.SENDER or self._is_handed_the_request(symbol)
        )
        return not (knows_it or is_handed_more or any(each.traces & symbol.taint for each in self.tokens.all.values()))

    def _is_handed_the_request(self, symbol: Sym) -> bool:
        handed = (
            key for key in symbol.taint if re.search(rf"[( ]{re.escape(key)}[,)]", symbol.key) and key in self.known
        )
        return any(self.known[key].origin is Origin.SENDER for key in handed) or bool(
            self.ledger.hidden_checks(self.m, symbol)
        )

    def at_hand(self, in_reach: frozenset[str]) -> frozenset[str]:
        return in_reach | {"sent.state"} if self.uses("sent.request") else in_reach


class FlowDomain(CallbackDomain):
    """A whole login, from the callback to the session: the callback's variables and the ID token's in one run."""

    about = "flow"

    def matters(self, values: Sequence[Value], method: Method) -> bool:
        return super().matters(values, method) or Domain.matters(self, values, method)

    def may_check(self, values: Sequence[Value], method: Method) -> bool:
        return super().may_check(values, method) or Domain.may_check(self, values, method)

    def activity(self) -> int:
        return super().activity() + Domain.activity(self)

    @property
    def id_token(self) -> Token | None:
        return next(
            (each for each in self.tokens.all.values() if each.received and (each.read or each.verifications)), None
        )
