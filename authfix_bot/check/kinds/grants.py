"""What a client hands in and the server looks up: an authorization code, a refresh token, or an access token."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar

from authfix_bot.check.acceptance import Acceptance
from authfix_bot.check.alignment import Contract, Entry
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.check.message import variable_of
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.symbols import describe
from authfix_bot.execution.values import Origin, Sym, Value
from authfix_bot.nets.formula import FALSE, TRUE, Formula, exists
from authfix_bot.nets.spec import About
from authfix_bot.nets.terms import Term, variables


class CodeGrantDomain(MessageDomain):
    about: ClassVar[About] = "code_grant"
    noun = "token request"
    record_name = "grant"
    variables = (
        "request.code",
        "request.client_id",
        "request.client_secret",
        "request.redirect_uri",
        "request.code_verifier",
        "request.code_verifier_hash",
        "client.secret",
        "grant.client_id",
        "grant.redirect_uri",
        "grant.code_challenge",
        "grant.expires_at",
        "grant.used",
    )
    presented: ClassVar[str] = "request.code"
    marked = FALSE  # where a copy of the record is marked as used

    def take_step(self, contract: Contract, call: Invocation) -> Value | None:
        """A mark on a copy from a database counts once the copy is saved."""
        reach = self.m.state.reach
        if contract.event == "mark":
            self.marked |= reach
        elif contract.event == "retire" or (contract.event == "save" and not reach.meets(~self.marked)):
            self.fire("retire")
        return None

    def equal(self, left: Value, right: Value) -> Formula | None:
        for one, other in ((left, right), (right, left)):
            if variable_of(one) == "request.grant_type" and not (
                isinstance(other, Sym) and other.origin > Origin.OPERATOR
            ):
                return TRUE if self.ledger.nature(self.m, describe(self.m, other), "this_grant_type") else FALSE
        return super().equal(left, right)

    def arrival(self) -> Formula:
        """A path that skips the lookup because of what the client sent still answers this request."""
        m = self.m

        def is_the_clients_doing(atom: Term) -> bool:
            return any(self.message.mark in m.symbols[name].taint for name in variables(atom) if name in m.symbols)

        return exists(self.occurs("receive"), is_the_clients_doing)

    def facts(self) -> Formula:
        m, message = self.m, self.message
        known = (self.presented, "request.grant_type", "grant", "grant.client_id")
        found = TRUE
        for name in known:
            found &= message.has(m, name) & ~message.is_blank(m, name)
        return found


class RefreshGrantDomain(CodeGrantDomain):
    about = "refresh_grant"
    presented = "request.refresh_token"


class StoredTokenDomain(MessageDomain):
    about = "stored_token"
    noun = "stored token"
    record_name = "stored"
    variables = ("stored.expires_at",)

    def meaning_of(self, call: Invocation) -> Value | None:
        is_cut = variable_of(call.receiver) == "request.token" and call.name in ("substring", "replace", "replaceFirst")
        return call.receiver if is_cut else None  # without its scheme

    def accepting(self, ends: Acceptance, entry: Entry) -> Acceptance:
        """A token that is fetched anew because the stored one has expired is another token."""
        kept = [end._replace(inputs=end.inputs & ~self.occurs("renew")) for end in ends.ends]
        return replace(ends, ends=kept, logs_in=FALSE)

    def facts(self) -> Formula:
        return self.message.has(self.m, "stored")
