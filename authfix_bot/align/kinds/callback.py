"""Recognises the callback of a login: its code and state, the state that was kept, and where the code is redeemed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from authfix_bot.align.inference import Inference
from authfix_bot.align.kinds.base import MessageInference, message_domain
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

CODE = r"^((authori[sz]ation|auth|oauth) )?code( (param|parameter|value))?$"
STATE = r"\bstate( (key|param|parameter|value|token|cookie|attribute|attr|name|string|obj))*$"
_KEPT = r"\b(expected|stored|saved|original|preserved|sent|session|cookies?)\b"
_SENDS = re.compile(
    r"\b(exec|execute|send|post|exchange|invoke|call|submit|retrieve|redeem|fetch|authenticate|login|token|tokens"
    r"|authorize|write|swap|obtain|acquire)\b"
)
_ONLY_BUILDS = re.compile(
    r"(set|add|put|with|append|build|queryParam|param|form|header|encode|format|is|has)([A-Z]\w*)?"
)
_NOT_A_CLIENT = re.compile(rb"(?i)RegisteredClient\b|ClientDetailsService|client_?secret[^;\n]*(getParameter|Param\b)")
_RUNS_FIRST = ("doFilter", "preHandle", "ContainerRequestFilter", "WebFilter", "@Aspect")
_READS_THE_STATE = re.compile(rb'(?i)param\w*\(\s*(value\s*=\s*|name\s*=\s*)?("state"|[\w.]*state\w*)\s*\)')


class CallbackInference(MessageInference):
    in_file = re.compile(rb"(?i)o_?auth|oidc|openid|client_?id|access_?token|authorization_?code")
    in_method = re.compile(
        rb'"code"|\bCODE\b|_CODE\b|\bCODE_|get(Authorization)?Code\(|String (code|auth\w*Code)\b'
        rb'|(?i:"id_token"|\bID_TOKEN\b)'
    )
    topic = re.compile(rb"[sS]tate(?!ment|less)|STATE|\b[cC]ode\b|[a-z]Code\b|[hH]ash")
    words = {  # noqa: RUF012
        "response.state": "state|csrf",
        "sent.state": "state|csrf|authorization request",
        "token.at_hash": "hash|validate access token",
        "token.c_hash": "hash|validate authorization code",
    }

    @classmethod
    def may_be_handled_in(cls, method: Method) -> bool:
        return super().may_be_handled_in(method) and not _NOT_A_CLIENT.search(method.file.code)

    def variable_for(self, domain: MessageDomain, seen: Seen) -> str | None:
        if seen.is_called(r"^(at|access token) hash$"):
            return "token.at_hash"
        if seen.is_called(r"^(c|code) hash$"):
            return "token.c_hash"
        if seen.is_called(r"^id token( (value|string))?$"):
            return "response.id_token"
        if seen.is_called(r"^access token( (value|string))?$"):
            return "response.access_token"
        if domain.occurs("redeem").meets(domain.m.state.reach) and seen.made_from:
            return None  # the provider's answer has an error code, too
        if seen.is_called(CODE) and seen.origin is not Origin.STORED and not seen.mentions(r"\b(error|status)\b"):
            return "response.code" if self._may_be_the_callback(seen) else None
        if not seen.is_called(STATE) or (seen.origin is Origin.SENDER and seen.is_called("^session state$")):
            return None
        if seen.origin is Origin.STORED or (seen.is_keyed and seen.origin < Origin.SENDER and seen.mentions(_KEPT)):
            return None if "response.state" in seen.made_from else "sent.state"
        if seen.is_called(_KEPT) and seen.origin < Origin.SENDER and not seen.made_from:
            return "sent.state" if seen.is_parameter or not seen.mentions(r"\brequest\b") else "sent.request"
        return "response.state" if self._may_be_the_callback(seen) and not seen.made_from else None

    @staticmethod
    def _may_be_the_callback(seen: Seen) -> bool:
        carried = seen.mentions(r"\b(request|req|response|params?|parameters|query|callback|credentials)\b")
        return seen.origin is Origin.SENDER or seen.is_parameter or carried

    def step(self, m: Machine, call: Invocation) -> Contract | None:
        domain = message_domain(m)
        if m.in_model or call.name == CONSTRUCTOR or not is_unseen(m.index, call):
            return None
        key = key_of(m, call.args[0]) if call.args else None
        if call.discarded and call.name.startswith("remove") and key and re.search(STATE, key):
            return Contract(does=("decides_nothing",), evidence="it only forgets a state that was used")
        sends = _SENDS.search(spoken(call.name)) and not _ONLY_BUILDS.fullmatch(call.name)
        is_a_getter = call.name.startswith("get") and "response.code" not in domain.handed(call.args)
        if sends and not is_a_getter and "response.code" in domain.handed([call.receiver, *call.args]):
            return Contract(event="redeem", evidence="it is named for sending, and is handed the code")
        return None

    def returned(self, m: Machine, left: Exit, value: Value) -> ExitItem | None:
        found, held = super().returned(m, left, value), list(leaves(m, [value]))
        if "response.code" in message_domain(m).handed(held) and any(
            "authorization code" in spoken(describe(m, each)) for each in held
        ):
            found = found or ExitItem(does=(), evidence="it is the form for the token endpoint")
            return replace(found, does=(*found.does, "redeems"))
        return found

    def is_an_entry(self, domain: MessageDomain) -> bool:
        return bool(domain.arrived) and not _NOT_A_CLIENT.search(domain.m.stack[0].owner.file.code)

    def concerns(self, domain: MessageDomain, subject: Sequence[str]) -> bool:
        if "sent.state" in subject:
            return (isinstance(domain, CallbackDomain) and bool(domain.redeemed())) or domain.uses("sent.state")
        has_an_id_token = domain.uses("response.id_token") or bool(domain.tokens.all)
        return has_an_id_token and all(domain.uses(name) for name in subject if name.startswith("response."))

    def may_be_checked_outside(self, domain: MessageDomain, subject: Sequence[str]) -> str | None:
        return self._read_elsewhere(domain, domain.m.index.project.files.values())

    def is_guarded(self, domain: MessageDomain, subject: Sequence[str]) -> str | None:
        filters = (each for word in _RUNS_FIRST for each in domain.m.index.project.mentioning(word))
        return self._read_elsewhere(domain, filters) if "sent.state" in subject else None

    def _read_elsewhere(self, domain: MessageDomain, files: Iterable[SourceFile]) -> str | None:
        own = {each.site.method.file for each in domain.m.visits}
        others = (each for each in files if each not in own)
        reader = next((each for each in others if _READS_THE_STATE.search(each.code)), None)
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
