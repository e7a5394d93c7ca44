"""Recognises the start of a login: the parameters that go into its request, and what is kept in the session."""

from __future__ import annotations

import re
from collections.abc import Sequence

from authfix_bot.align.expectations import BY_NAME
from authfix_bot.align.kinds.base import MessageInference, call_text
from authfix_bot.align.lexicon import matches
from authfix_bot.align.sightings import key_of
from authfix_bot.check.alignment import Contract
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.check.kinds.login import PARAMETERS, LoginDomain
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.java.declarations import CONSTRUCTOR
from authfix_bot.java.names import property_name, spoken

_NIMBUS_BUILDER = re.compile(r"Auth(entication|orization)Request\.Builder")


class LoginInference(MessageInference):
    section = "login"

    def step(self, m: Machine, call: Invocation) -> Contract | None:
        args, name, argument = call.args, "", 0
        if m.in_model:
            return None
        if call.name == "setAttribute" and len(args) == 2 and "session" in spoken(call_text(m, call)):
            return Contract(event="keep", evidence=BY_NAME)
        is_other = matches("login/keeps", spoken(call.name)) or matches("login/only_reads", call.name)
        if call.name == CONSTRUCTOR:
            name, argument = "client_id" if args and _NIMBUS_BUILDER.search(m.site.code) else "", len(args) - 1
        elif len(args) == 2 and not is_other and (key := key_of(m, args[0])):
            name, argument = key.replace(" ", "_"), 1
        elif len(args) in (1, 2) and not call.name.startswith("get"):
            name = spoken(property_name(call.name)).replace(" ", "_")
        return Contract(attaches=name, argument=argument, evidence=BY_NAME) if name in PARAMETERS else None

    def is_an_entry(self, domain: MessageDomain) -> bool:
        assert isinstance(domain, LoginDomain)
        names = {each.name for each in domain.attached}
        names_the_endpoint = any(matches("login/provider_endpoint", spoken(text)) for text in domain.texts) or any(
            _NIMBUS_BUILDER.search(each.site.code) for each in domain.attached
        )
        is_another_request = names & {"grant_type", "client_secret", "code", "id_token_hint"}
        return bool(domain.arrived) and not is_another_request and (names_the_endpoint or "response_type" in names)

    def concerns(self, domain: MessageDomain, subject: Sequence[str]) -> bool:
        """A parameter that the code speaks of, and was not seen to add, may be added in a way that is not known."""
        assert isinstance(domain, LoginDomain)
        name = subject[0].partition(".")[2]
        said = re.compile(name.replace("_", "_?").encode() + rb"(?!ment|less)", re.IGNORECASE)
        methods = {each.site.method for each in domain.m.visits}
        is_spoken_of = any(said.search(each.file.code, each.span.start, each.span.end) for each in methods)
        return any(each.name == name for each in domain.attached) or not is_spoken_of

    def is_whole(self, domain: MessageDomain) -> bool:
        return True
