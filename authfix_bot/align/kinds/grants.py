"""Recognises a provider's token endpoint: what the client sends, and the grant that is looked up."""

from __future__ import annotations

import re
from collections.abc import Sequence

from authfix_bot.align import lexicon, records
from authfix_bot.align.expectations import BY_NAME
from authfix_bot.align.kinds.base import MessageInference, message_domain
from authfix_bot.align.lexicon import matches
from authfix_bot.align.provenance import written_to
from authfix_bot.align.records import is_unseen, variables_given
from authfix_bot.align.sightings import Seen
from authfix_bot.check.alignment import Contract, Event, ValueItem
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.values import Origin
from authfix_bot.java.names import spoken


class CodeGrantInference(MessageInference):
    section = "code_grant"
    presented = "request.code"
    _called = "messages/code"
    _grant_type = "authorization code"

    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
        is_client_id = seen.is_called("grants/client_id") or (
            seen.is_called("grants/id") and seen.mentions("grants/whose_id")
        )
        if seen.is_called("grants/secret") and seen.mentions("grants/whose_secret"):
            is_direct = seen.is_parameter or (seen.origin is Origin.SENDER and not seen.made_from)
            is_carried = not seen.made_from and matches("grants/of_a_request", seen.context)
            is_sent = is_direct and not seen.is_called("grants/on_record")
            is_sent |= is_carried and not seen.mentions("grants/on_record")
            return "request.client_secret" if is_sent else "client.secret"
        if seen.comes_from("grant"):
            return "grant.client_id" if is_client_id else self._of_the_grant(seen)
        if (
            seen.is_called(self._called)
            and not seen.mentions("messages/error_code")
            and seen.origin is not Origin.STORED
        ):
            is_sent = seen.is_parameter or seen.origin is Origin.SENDER or seen.mentions("grants/of_a_request")
            return self.presented if is_sent else None
        if seen.is_called("grants/credentials") and seen.mentions("grants/whose_credentials"):
            return "request.client_secret"
        if is_client_id:
            return "request.client_id"
        if seen.is_called("grants/verifier"):
            return "request.code_verifier"
        return None if seen.made_from else lexicon.answer("grants/parameters", *seen.names)

    def _of_the_grant(self, seen: Seen) -> str | None:
        if variable := lexicon.answer("grants/fields", *seen.names):
            return variable
        if seen.is_called("grants/used") and not seen.mentions(self.strangers):
            return "grant.used"
        return records.expiry_of("grant", seen, self.strangers)

    def gives_the_record(self, domain: MessageDomain, call: Invocation) -> bool:
        m, given = domain.m, variables_given(domain.m, call)
        if self.presented not in given or domain.occurs("receive").meets(m.state.reach):
            return False
        return records.is_lookup(m.index, call) and (len(given) == 1 or is_unseen(m.index, call))

    def step(self, m: Machine, call: Invocation) -> Contract | None:
        domain, event = message_domain(m), self._event(message_domain(m), call)
        if matches("stores/takes_out", call.name) and self.gives_the_record(domain, call):
            return Contract(event="retire", evidence=BY_NAME)
        if event and not m.in_model and {"grant", self.presented} & domain.handed([call.receiver, *call.args]):
            return Contract(event=event, evidence=BY_NAME)
        is_of_secrets = len(call.args) == 2 and variables_given(m, call) == {"request.client_secret", "client.secret"}
        compares = is_of_secrets and matches("grants/compares_a_secret", call.name) and is_unseen(m.index, call)
        return Contract(does=("compares",), evidence=BY_NAME) if compares else None

    @staticmethod
    def _event(domain: MessageDomain, call: Invocation) -> Event | None:
        """A mark on a copy from a database counts only once the copy is saved."""
        if matches("grants/marks", call.name):
            is_managed = any(b"@Transactional" in each.owner.file.code for each in domain.m.stack)
            return "retire" if is_managed or any(map(records.is_plain_map, domain.lookups[-1:])) else "mark"
        if matches("grants/saves", call.name):
            return "save"
        # A method of the project's that is handed just the code retires it only if one of its own calls does.
        has_a_body = call.method and call.method.has_body and not call.method.file.is_model
        only_calls = has_a_body and "grant" not in domain.handed([call.receiver, *call.args])
        return "retire" if matches("stores/takes_out", call.name) and not only_calls else None

    def nature(self, m: Machine, key: str, taint: frozenset[str], nature: str) -> ValueItem | None:
        if nature != "this_grant_type":
            return super().nature(m, key, taint, nature)
        return ValueItem(variable=nature, evidence=BY_NAME) if self._grant_type in spoken(key) else None

    def also_in_reach(self, domain: MessageDomain) -> set[str]:
        steps = (site for item, site in domain.ledger.used.items() if isinstance(item, Contract) and item.event)
        marks = any(matches("grants/marks_as_used", getattr(site.node, "name", "")) for site in steps)
        return {"grant.used"} if marks else set()

    def is_an_entry(self, domain: MessageDomain) -> bool:
        reads_a_grant = any(each.variable.startswith("grant.") for each in domain.sources)
        return bool(domain.arrived) and (
            reads_a_grant or not matches("grants/redeems_elsewhere", domain.m.stack[0].owner.file.code)
        )

    def uncertain(self, domain: MessageDomain) -> dict[str, str]:
        found = {"client.secret": "it may be stored as a hash, and clients may send theirs in a header"}
        if any(re.search(rb'"Basic|"Authorization"', each.site.method.file.code) for each in domain.m.visits):
            found["request.client_secret"] = "it may come in a header"
        written = (
            code for name in lexicon.words("grants/client_id_fields") for code in written_to(domain.m.index, name)
        )
        if any(matches("grants/database_key", code) for code in written):
            found["grant.client_id"] = "it may be the client's key in the database"
        return found

    def may_be_checked_outside(self, domain: MessageDomain, subject: Sequence[str]) -> str | None:
        if "client.secret" in subject:
            return "the client is not authenticated here, but a filter or a proxy may do it"
        is_plain = any(map(records.filters_nothing, domain.lookups[-1:]))
        return None if is_plain else "the check is not made here, but the store may make it"

    def is_whole(self, domain: MessageDomain) -> bool:
        return domain.is_from_http(self.presented)


class RefreshGrantInference(CodeGrantInference):
    section = "refresh_grant"
    presented = "request.refresh_token"
    _called = "refresh_grant/presented"
    _grant_type = "refresh token"
