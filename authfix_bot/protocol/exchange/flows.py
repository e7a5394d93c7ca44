"""A whole login, from the callback to the session: the callback's variables and the ID token's in one run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from authfix_bot.execution.values import Value
from authfix_bot.java.declarations import Method
from authfix_bot.nets.check import Events
from authfix_bot.nets.formula import FALSE, TRUE, Formula, any_of
from authfix_bot.nets.guards import Values
from authfix_bot.nets.spec import SpecNet
from authfix_bot.protocol import roles
from authfix_bot.protocol.acceptance import Acceptance, acceptance
from authfix_bot.protocol.domain import OidcDomain
from authfix_bot.protocol.exchange.callback import CallbackDomain
from authfix_bot.protocol.exchange.message import KEY, Seen
from authfix_bot.protocol.exchange.reading import MessageReading, domain_of
from authfix_bot.protocol.reading import Reading, Terms
from authfix_bot.protocol.run import Run
from authfix_bot.protocol.token import Token


class FlowDomain(CallbackDomain):
    about = "flow"

    def variable_for(self, seen: Seen) -> str | None:
        found = super().variable_for(seen)
        is_from_the_provider = found in ("response.id_token", "response.access_token") and seen.made_from
        return None if is_from_the_provider else found

    def matters(self, values: Sequence[Value], method: Method) -> bool:
        return super().matters(values, method) or OidcDomain.matters(self, values, method)

    def may_check(self, values: Sequence[Value], method: Method) -> bool:
        return super().may_check(values, method) or OidcDomain.may_check(self, values, method)

    def activity(self) -> int:
        return super().activity() + OidcDomain.activity(self)

    def arrival(self) -> Formula:
        return super().arrival() if self.is_whole() and id_token_of(self.tokens.all) else FALSE

    def concerns(self, subject: Sequence[str]) -> bool:
        return True


def id_token_of(tokens: dict[str, Token]) -> Token | None:
    found = [
        token for key, token in tokens.items() if key != KEY and token.received and (token.read or token.verifications)
    ]
    return found[0] if found else None


class FlowReading(MessageReading):
    def __init__(self, found: Run, terms: Terms) -> None:
        token = id_token_of(found.tokens)
        assert token is not None
        self.of_token = Reading(found, token, terms)
        super().__init__(found, terms)
        self.nets = [net for net in self.nets if self.follows(net)]
        self.bindings.update(self.of_token.bindings)

    def follows(self, net: SpecNet) -> bool:
        """Which flow it is shows in whether the ID token comes through the browser, and whether a code is redeemed."""
        events = [each.event for each in net.transitions if each.event in ("redeem", "id token")]
        through_the_browser = self.domain.is_from_http("response.id_token")
        redeems = bool(self.domain.occurs("redeem"))
        return events == (["id token", *["redeem"] * redeems] if through_the_browser else ["redeem", "id token"])

    def _is_the_tokens(self, name: str) -> bool:
        return name not in self.domain.variables and name != "now"

    def values(self, name: str) -> Values:
        if name == "response.access_token" and not self.domain.is_from_http(name):
            return []
        return self.of_token.values(name) if self._is_the_tokens(name) else super().values(name)

    def truth(self, name: str) -> Formula:
        return self.of_token.truth(name)

    def acceptance_in(self, patched: Run, token: Token) -> Acceptance:
        id_token = patched.tokens.get(self.of_token.token.key)
        found = self.of_token.acceptance_in(patched, id_token) if id_token else acceptance(patched, token)
        return replace(found, logs_in=found.logs_in | domain_of(patched).occurs("redeem"))

    def ordinary(self) -> list[Formula]:
        return [*self.of_token.ordinary(), *super().ordinary()]

    def events_in(self, found: Run, accepted: Formula) -> Events:
        """When the token is parsed does not matter, so it is at hand at every step."""
        redeemed = domain_of(found).occurs("redeem")
        return [("receive", TRUE), ("id token", TRUE), ("redeem", redeemed), ("id token", TRUE), ("accept", accepted)]

    def breaking(self, net: SpecNet, run: Run, accepted: Formula) -> Formula:
        """The code is redeemed, or the session started, where the spec net cannot take that step."""
        id_token = run.tokens.get(self.of_token.token.key)
        in_session = self.of_token.acceptance_in(run, id_token) if id_token else Acceptance(self.acceptance.evidence)
        started = in_session.accepted | in_session.logs_in
        walk = self.walk(net, self.events_in(run, started))
        steps = {"redeem": domain_of(run).occurs("redeem"), "accept": started}
        return self.facts & any_of(occurs & ~walk.takes(event) for event, occurs in steps.items())

    @cached_property
    def facts(self) -> Formula:
        return super().facts & self.of_token.facts

    def suppose_all_but_the_nonce(self) -> None:
        for role in (roles.ISSUER, roles.CLIENT_ID):
            self.of_token.suppose(role)
