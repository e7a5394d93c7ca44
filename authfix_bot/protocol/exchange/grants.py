"""A provider's token endpoint: a client hands in an authorization code or a refresh token."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.operators import equal
from authfix_bot.execution.symbols import describe, present
from authfix_bot.execution.values import Flag, Origin, Sym, Value
from authfix_bot.java.names import spoken
from authfix_bot.nets.formula import FALSE, TRUE, Formula, exists
from authfix_bot.nets.spec import About
from authfix_bot.nets.terms import Term, variables
from authfix_bot.protocol.acceptance import Acceptance
from authfix_bot.protocol.exchange import records
from authfix_bot.protocol.exchange.callback import CODE
from authfix_bot.protocol.exchange.domain import MessageDomain
from authfix_bot.protocol.exchange.message import Seen, variable_of
from authfix_bot.protocol.exchange.provenance import written_to

_CLIENT_ID = r"^((registered|requesting|authenticated|oauth) )?client id$"
_USED = r"^(is )?(already )?(used|consumed|redeemed|invalidated|revoked|spent|exchanged)$"
_ON_RECORD = r"\b(expected|stored|registered|configured|hashed|encoded|known)\b"
_OF_A_REQUEST = r"\b(request|req|form|params?|parameters|authentication|credentials|header|body|basic)\b"
_COMPARES_A_SECRET = re.compile(r"matches|check\w*|verify\w*|\w*[eE]quals?\w*|isPasswordValid")
_REDEEMS_ELSEWHERE = re.compile(rb"(?i)token_?(endpoint|ur[il])\b|Token(Endpoint|Ur[il])\(")


class CodeGrantDomain(MessageDomain):
    about: ClassVar[About] = "code_grant"
    noun = "token request"
    in_file = re.compile(rb"(?i)grant_?type|authorization_?code|code_?verifier|auth_?code")
    in_method = re.compile(rb'"code"|\bCODE\b|get(Authorization)?Code\(|String (code|auth\w*Code)\b')
    topic = re.compile(rb"(?i)\bcode|[a-z]Code\b|verifier|challenge|secret|expir|client_?id|redirect|pkce")
    variables = {  # noqa: RUF012
        "request.code": "",
        "request.client_id": "",
        "request.client_secret": "secret|credential|assertion|certificate|method|public|confidential|principal",
        "request.redirect_uri": "redirect",
        "request.code_verifier": "verifier|pkce",
        "request.code_verifier_hash": "",
        "client.secret": "secret",
        "grant.client_id": "client",
        "grant.redirect_uri": "redirect",
        "grant.code_challenge": "challenge|pkce",
        "grant.expires_at": "expir|valid|active|created|issued|ttl|lifetime",
        "grant.used": "used|valid|active|status|consum|redeem",
    }
    presented: ClassVar[str] = "request.code"
    _called: ClassVar[str] = CODE
    _grant_type: ClassVar[str] = "authorization code"
    strangers: ClassVar[str] = r"\b(access token|refresh token|id token|secret|session)\b"

    def __init__(self, m: Machine) -> None:
        super().__init__(m)
        self.store_is_plain = self._store_is_a_map = False
        self._marked = FALSE

    def variable_for(self, seen: Seen) -> str | None:
        is_client_id = seen.is_called(_CLIENT_ID) or (
            seen.is_called("^id$") and seen.mentions(r"\bclient\W*( id)?$|registered client")
        )
        if seen.is_called(r"\bsecret$") and seen.mentions(r"\bclient|^expected secret"):
            is_sent = seen.origin is Origin.SENDER and not seen.made_from and not seen.is_called(_ON_RECORD)
            is_sent |= seen.is_parameter and not seen.is_called(_ON_RECORD)
            is_sent |= (
                not seen.made_from and bool(re.search(_OF_A_REQUEST, seen.context)) and not seen.mentions(_ON_RECORD)
            )
            return "request.client_secret" if is_sent else "client.secret"
        if seen.comes_from("grant"):
            return self._of_the_grant(seen, is_client_id)
        if (
            seen.is_called(self._called)
            and not seen.mentions(r"\b(error|status)\b")
            and seen.origin is not Origin.STORED
        ):
            return (
                self.presented
                if seen.is_parameter or seen.origin is Origin.SENDER or seen.mentions(_OF_A_REQUEST)
                else None
            )
        if seen.is_called("^credentials$") and seen.mentions(r"\bclient\b"):
            return "request.client_secret"
        if is_client_id:
            return "request.client_id"
        if seen.is_called(r"^(code|pkce) verifier$|^verifier$"):
            return "request.code_verifier"
        if seen.is_called("^grant type$") and not seen.made_from:
            return "request.grant_type"
        return "request.redirect_uri" if seen.is_called("^redirect ur[il]$") and not seen.made_from else None

    def _of_the_grant(self, seen: Seen, is_client_id: bool) -> str | None:
        if is_client_id:
            return "grant.client_id"
        if seen.is_called("^redirect ur[il]$"):
            return "grant.redirect_uri"
        if seen.is_called("^((code|pkce) )?challenge$"):
            return "grant.code_challenge"
        if seen.is_called(_USED) and not seen.mentions(self.strangers):
            return "grant.used"
        return records.expiry_of("grant", seen, self.strangers)

    def meaning_of(self, call: Invocation) -> Value | None:
        m = self.m
        given = {variable_of(option) for arg in call.args for _, option in m.feasible(arg)} - {None}
        if (
            self.presented in given
            and not self.occurs("receive").meets(m.state.reach)
            and records.is_lookup(self, call)
        ):
            others = {str(each) for each in given - {self.presented}}
            if not others or self.is_unseen(call):
                return self._look_up(call, others)
        if (
            not m.in_model
            and {"grant", self.presented} & self.handed([call.receiver, *call.args])
            and self._retires(call)
        ):
            self.fire("retire")
        if (
            given == {"request.client_secret", "client.secret"}
            and len(call.args) == 2
            and _COMPARES_A_SECRET.fullmatch(call.name)
            and self.is_unseen(call)
        ):
            return Flag(equal(m, call.args[0], call.args[1]) & present(m, call.args[0]))
        return None

    def _retires(self, call: Invocation) -> bool:
        """A mark on a copy from a database counts once the copy is saved."""
        if re.fullmatch(r"set(Used|Consumed|Redeemed|Status)", call.name):
            self._marked |= self.m.state.reach
            self.marks_it_used |= call.name != "setStatus"
            return self._store_is_a_map or any(b"@Transactional" in each.owner.file.code for each in self.m.stack)
        saves = re.match(r"save|update|merge|put|persist", call.name) and not self.m.state.reach.meets(~self._marked)
        return bool(saves or records.TAKES_OUT.fullmatch(call.name))

    def doubts(self) -> dict[str, str]:
        found = {"client.secret": "it may be stored as a hash, and clients may send theirs in a header"}
        if any(re.search(rb'"Basic|"Authorization"', each.site.method.file.code) for each in self.m.visits):
            found["request.client_secret"] = "it may come in a header"
        written = (code for name in ("clientId", "registeredClientId") for code in written_to(self.m.index, name))
        if any(re.search(r"(\.getId\(\)|\.id(\(\))?)(;|$)", code) for code in written):
            found["grant.client_id"] = "it may be the client's key in the database"
        return found

    def _look_up(self, call: Invocation, others: set[str]) -> Value:
        self.fire("receive")
        if records.TAKES_OUT.fullmatch(call.name):
            self.fire("retire")
        if self.m.recording:
            self._store_is_a_map = records.is_plain_map(call)
            self.store_is_plain = records.filters_nothing(call)
            self.delegated |= others
        return self.record("grant", call)

    def equal(self, left: Value, right: Value) -> Formula | None:
        for one, other in ((left, right), (right, left)):
            if variable_of(one) == "request.grant_type" and not (
                isinstance(other, Sym) and other.origin > Origin.OPERATOR
            ):
                return TRUE if self._grant_type in spoken(describe(self.m, other)) else FALSE
        return super().equal(left, right)

    def arrival(self) -> Formula:
        """A path that skips the lookup because of what the client sent still answers this request."""
        m = self.m

        def is_the_clients_doing(atom: Term) -> bool:
            return any(self.message.mark in m.symbols[name].taint for name in variables(atom) if name in m.symbols)

        is_a_client = _REDEEMS_ELSEWHERE.search(m.stack[0].owner.file.code) and not any(
            each.variable.startswith("grant.") for each in self.sources
        )
        return FALSE if is_a_client else exists(self.occurs("receive"), is_the_clients_doing)

    def accepting(self, ends: Acceptance) -> Acceptance:
        return replace(ends, logs_in=FALSE)

    def facts(self) -> Formula:
        m, message = self.m, self.message
        known = (self.presented, "request.grant_type", "grant", "grant.client_id")
        found = TRUE
        for name in known:
            found &= message.has(m, name) & ~message.is_blank(m, name)
        return found

    def may_be_checked_outside(self, subject: Sequence[str]) -> str | None:
        if "client.secret" in subject:
            return "the client is not authenticated here, but a filter or a proxy may do it"
        return None if self.store_is_plain else "the check is not made here, but the store may make it"

    def is_whole(self) -> bool:
        return self.is_from_http(self.presented)


class RefreshGrantDomain(CodeGrantDomain):
    about = "refresh_grant"
    in_file = re.compile(rb"(?i)refresh_?token")
    in_method = re.compile(rb'"refresh_token"|\bREFRESH_TOKEN\b|getRefreshToken\(|String refreshToken\w*')
    topic = re.compile(rb"(?i)refresh|secret|expir|client")
    presented = "request.refresh_token"
    _called = r"^refresh token( value)?$"
    _grant_type = "refresh token"
    strangers = r"\b(access token|id token|authorization code|secret|session)\b"
