"""Recognises a provider's token endpoint: what the client sends, and the grant that is looked up."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import ClassVar

from authfix_bot.align import records
from authfix_bot.align.expectations import BY_NAME
from authfix_bot.align.kinds.base import MessageInference, message_domain
from authfix_bot.align.kinds.callback import CODE
from authfix_bot.align.provenance import written_to
from authfix_bot.align.records import is_unseen, variables_given
from authfix_bot.align.sightings import Seen
from authfix_bot.check.alignment import Contract, Event, ValueItem
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.values import Origin
from authfix_bot.java import ir
from authfix_bot.java.names import spoken

_CLIENT_ID = r"^((registered|requesting|authenticated|oauth) )?client id$"
_USED = r"^(is )?(already )?(used|consumed|redeemed|invalidated|revoked|spent|exchanged)$"
_ON_RECORD = r"\b(expected|stored|registered|configured|hashed|encoded|known)\b"
_OF_A_REQUEST = r"\b(request|req|form|params?|parameters|authentication|credentials|header|body|basic)\b"
_COMPARES_A_SECRET = re.compile(r"matches|check\w*|verify\w*|\w*[eE]quals?\w*|isPasswordValid")
_REDEEMS_ELSEWHERE = re.compile(rb"(?i)token_?(endpoint|ur[il])\b|Token(Endpoint|Ur[il])\(")


class CodeGrantInference(MessageInference):
    in_file = re.compile(rb"(?i)grant_?type|authorization_?code|code_?verifier|auth_?code")
    in_method = re.compile(rb'"code"|\bCODE\b|get(Authorization)?Code\(|String (code|auth\w*Code)\b')
    topic = re.compile(rb"(?i)\bcode|[a-z]Code\b|verifier|challenge|secret|expir|client_?id|redirect|pkce")
    words = {  # noqa: RUF012
        "request.client_secret": "secret|credential|assertion|certificate|method|public|confidential|principal",
        "request.redirect_uri": "redirect",
        "request.code_verifier": "verifier|pkce",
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

    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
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

    def gives_the_record(self, domain: MessageDomain, call: Invocation) -> bool:
        m, given = domain.m, variables_given(domain.m, call)
        if self.presented not in given or domain.occurs("receive").meets(m.state.reach):
            return False
        return records.is_lookup(m.index, call) and (len(given) == 1 or is_unseen(m.index, call))

    def step(self, m: Machine, call: Invocation) -> Contract | None:
        domain, event = message_domain(m), self._event(message_domain(m), call)
        if records.TAKES_OUT.fullmatch(call.name) and self.gives_the_record(domain, call):
            return Contract(event="retire", evidence=BY_NAME)
        if event and not m.in_model and {"grant", self.presented} & domain.handed([call.receiver, *call.args]):
            return Contract(event=event, evidence=BY_NAME)
        is_of_secrets = len(call.args) == 2 and variables_given(m, call) == {"request.client_secret", "client.secret"}
        compares = is_of_secrets and _COMPARES_A_SECRET.fullmatch(call.name) and is_unseen(m.index, call)
        return Contract(does=("compares",), evidence=BY_NAME) if compares else None

    @staticmethod
    def _event(domain: MessageDomain, call: Invocation) -> Event | None:
        """A mark on a copy from a database counts only once the copy is saved."""
        if re.fullmatch(r"set(Used|Consumed|Redeemed|Status)", call.name):
            is_managed = any(b"@Transactional" in each.owner.file.code for each in domain.m.stack)
            return "retire" if is_managed or any(map(records.is_plain_map, domain.lookups[-1:])) else "mark"
        if re.match(r"save|update|merge|put|persist", call.name):
            return "save"
        # A body that sets no field retires the code only if one of its own calls does.
        body = call.method.body if call.method and not call.method.file.is_model else None
        only_calls = body and not any(isinstance(each, ir.Assign) for each in ir.walk(body))
        return "retire" if records.TAKES_OUT.fullmatch(call.name) and not only_calls else None

    def nature(self, m: Machine, key: str, taint: frozenset[str], nature: str) -> ValueItem | None:
        if nature != "this_grant_type":
            return super().nature(m, key, taint, nature)
        return ValueItem(variable=nature, evidence=BY_NAME) if self._grant_type in spoken(key) else None

    def also_in_reach(self, domain: MessageDomain) -> set[str]:
        steps = (site for item, site in domain.ledger.used.items() if isinstance(item, Contract) and item.event)
        marks = any(re.fullmatch(r"set(Used|Consumed|Redeemed)", getattr(site.node, "name", "")) for site in steps)
        return {"grant.used"} if marks else set()

    def is_an_entry(self, domain: MessageDomain) -> bool:
        reads_a_grant = any(each.variable.startswith("grant.") for each in domain.sources)
        return bool(domain.arrived) and (
            reads_a_grant or not _REDEEMS_ELSEWHERE.search(domain.m.stack[0].owner.file.code)
        )

    def uncertain(self, domain: MessageDomain) -> dict[str, str]:
        found = {"client.secret": "it may be stored as a hash, and clients may send theirs in a header"}
        if any(re.search(rb'"Basic|"Authorization"', each.site.method.file.code) for each in domain.m.visits):
            found["request.client_secret"] = "it may come in a header"
        written = (code for name in ("clientId", "registeredClientId") for code in written_to(domain.m.index, name))
        if any(re.search(r"(\.getId\(\)|\.id(\(\))?)(;|$)", code) for code in written):
            found["grant.client_id"] = "it may be the client's key in the database"
        return found

    def may_be_checked_outside(self, domain: MessageDomain, subject: Sequence[str]) -> str | None:
        if "client.secret" in subject:
            return "the client is not authenticated here, but a filter or a proxy may do it"
        return (
            None
            if any(map(records.filters_nothing, domain.lookups[-1:]))
            else "the check is not made here, but the store may make it"
        )

    def is_whole(self, domain: MessageDomain) -> bool:
        return domain.is_from_http(self.presented)


class RefreshGrantInference(CodeGrantInference):
    in_file = re.compile(rb"(?i)refresh_?token")
    in_method = re.compile(rb'"refresh_token"|\bREFRESH_TOKEN\b|getRefreshToken\(|String refreshToken\w*')
    topic = re.compile(rb"(?i)refresh|secret|expir|client")
    presented = "request.refresh_token"
    _called = r"^refresh token( value)?$"
    _grant_type = "refresh token"
    strangers = r"\b(access token|id token|authorization code|secret|session)\b"
