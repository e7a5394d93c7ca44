"""Recognises the callback of a login: its code and state, the state that was kept, and where the code is redeemed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from authfix_bot.align import lexicon
from authfix_bot.align.inference import Inference
from authfix_bot.align.kinds.base import MessageInference, message_domain
from authfix_bot.align.lexicon import matches
from authfix_bot.align.records import is_unseen
from authfix_bot.align.sightings import Seen, key_of
from authfix_bot.check.alignment import Contract, Entry, ExitItem
from authfix_bot.check.kinds.base import MessageDomain
from authfix_bot.check.kinds.callback import CallbackDomain, FlowDomain
from authfix_bot.check.run import Run
from authfix_bot.check.token import Token
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Exit, Machine
from authfix_bot.execution.symbols import describe, leaves
from authfix_bot.execution.values import Origin, Value
from authfix_bot.java.declarations import CONSTRUCTOR, Method, SourceFile
from authfix_bot.java.names import spoken


class CallbackInference(MessageInference):
    section = "callback"

    def may_be_handled_in(self, method: Method) -> bool:
        return super().may_be_handled_in(method) and not matches("callback/is_a_provider", method.file.code)

    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
        if variable := lexicon.answer("callback/tokens", *seen.names):
            return variable
        if domain.occurs("redeem").meets(domain.m.state.reach) and seen.made_from:
            return None  # the provider's answer has an error code, too
        if (
            seen.is_called("messages/code")
            and seen.origin is not Origin.STORED
            and not seen.mentions("messages/error_code")
        ):
            return "response.code" if self._may_be_the_callback(seen) else None
        if not seen.is_called("callback/state") or (
            seen.origin is Origin.SENDER and seen.is_called("callback/providers_session_state")
        ):
            return None
        if seen.origin is Origin.STORED or (
            seen.is_keyed and seen.origin < Origin.SENDER and seen.mentions("callback/kept")
        ):
            return None if "response.state" in seen.made_from else "sent.state"
        if seen.is_called("callback/kept") and seen.origin < Origin.SENDER and not seen.made_from:
            return "sent.state" if seen.is_parameter or not seen.mentions("messages/request") else "sent.request"
        return "response.state" if self._may_be_the_callback(seen) and not seen.made_from else None

    @staticmethod
    def _may_be_the_callback(seen: Seen) -> bool:
        carried = seen.mentions("callback/carrier")
        return seen.origin is Origin.SENDER or seen.is_parameter or carried

    def step(self, m: Machine, call: Invocation) -> Contract | None:
        domain = message_domain(m)
        if m.in_model or call.name == CONSTRUCTOR or not is_unseen(m.index, call):
            return None
        key = key_of(m, call.args[0]) if call.args else None
        if call.discarded and call.name.startswith("remove") and key and matches("callback/state", key):
            return Contract(does=("decides_nothing",), evidence="it only forgets a state that was used")
        sends = matches("callback/sends", spoken(call.name)) and not matches("callback/only_builds", call.name)
        is_a_getter = call.name.startswith("get") and "response.code" not in domain.handed(call.args)
        if sends and not is_a_getter and "response.code" in domain.handed([call.receiver, *call.args]):
            return Contract(event="redeem", evidence="it is named for sending, and is handed the code")
        return None

    def returned(self, m: Machine, left: Exit, value: Value) -> ExitItem | None:
        found, held = super().returned(m, left, value), list(leaves(m, [value]))
        if "response.code" in message_domain(m).handed(held) and any(
            matches("callback/redeeming_form", spoken(describe(m, each))) for each in held
        ):
            found = found or ExitItem(does=(), evidence="it is the form for the token endpoint")
            return replace(found, does=(*found.does, "redeems"))
        return found

    def is_an_entry(self, domain: MessageDomain) -> bool:
        return bool(domain.arrived) and not matches("callback/is_a_provider", domain.m.stack[0].owner.file.code)

    def concerns(self, domain: MessageDomain, subject: Sequence[str]) -> bool:
        if "sent.state" in subject:
            return (isinstance(domain, CallbackDomain) and bool(domain.redeemed())) or domain.uses("sent.state")
        has_an_id_token = domain.uses("response.id_token") or bool(domain.tokens.all)
        return has_an_id_token and all(domain.uses(name) for name in subject if name.startswith("response."))

    def may_be_checked_outside(self, domain: MessageDomain, subject: Sequence[str]) -> str | None:
        return self._read_elsewhere(domain, domain.m.index.project.files.values())

    def is_guarded(self, domain: MessageDomain, subject: Sequence[str]) -> str | None:
        filters = (
            each for word in lexicon.words("callback/runs_first") for each in domain.m.index.project.mentioning(word)
        )
        return self._read_elsewhere(domain, filters) if "sent.state" in subject else None

    def _read_elsewhere(self, domain: MessageDomain, files: Iterable[SourceFile]) -> str | None:
        own = {each.site.method.file for each in domain.m.visits}
        others = (each for each in files if each not in own)
        reader = next((each for each in others if matches("callback/reads_the_state", each.code)), None)
        return f"the state is not checked here, but {reader.path.rpartition('/')[2]} reads it" if reader else None

    def is_whole(self, domain: MessageDomain) -> bool:
        return domain.is_from_http("response.code") or domain.is_from_http("response.id_token")


class FlowInference(CallbackInference):
    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
        found = super().variable_for(domain, seen)
        is_from_the_provider = found in ("response.id_token", "response.access_token") and seen.made_from
        return None if is_from_the_provider else found

    def concerns(self, domain: MessageDomain, subject: Sequence[str]) -> bool:
        return True

    def is_an_entry(self, domain: MessageDomain) -> bool:
        return super().is_an_entry(domain) and self.is_whole(domain)

    def entry(self, run: Run, token: Token, given: Entry) -> Entry | None:
        found, id_token = super().entry(run, token, given), isinstance(run.domain, FlowDomain) and run.domain.id_token
        return Inference.entry(self, run, id_token, found) if found and id_token else None
