"""The callback of a login: the browser comes back with a code, which the client redeems."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import ClassVar

from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Effect
from authfix_bot.execution.symbols import describe, leaves
from authfix_bot.execution.values import NULL, Const, Opacity, Origin, Sym, Value
from authfix_bot.java.declarations import CONSTRUCTOR, Method
from authfix_bot.java.names import spoken
from authfix_bot.java.source import SourceFile
from authfix_bot.java.types import STRING
from authfix_bot.nets.formula import FALSE, TRUE, Formula, any_of
from authfix_bot.nets.spec import About
from authfix_bot.protocol.acceptance import Acceptance, Accepting
from authfix_bot.protocol.exchange import digests
from authfix_bot.protocol.exchange.domain import MessageDomain
from authfix_bot.protocol.exchange.message import Seen, variable_of
from authfix_bot.protocol.exchange.sightings import key_of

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
_MAY_HOLD_IT = re.compile(r"(?i)valid|verif|check|\breq(uest)?[,)]")
_RUNS_FIRST = ("doFilter", "preHandle", "ContainerRequestFilter", "WebFilter", "@Aspect")
_READS_THE_STATE = re.compile(rb'(?i)param\w*\(\s*(value\s*=\s*|name\s*=\s*)?("state"|[\w.]*state\w*)\s*\)')


class CallbackDomain(MessageDomain):
    about: ClassVar[About] = "callback"
    noun = "callback"
    in_file = re.compile(rb"(?i)o_?auth|oidc|openid|client_?id|access_?token|authorization_?code")
    in_method = re.compile(
        rb'"code"|\bCODE\b|_CODE\b|\bCODE_|get(Authorization)?Code\(|String (code|auth\w*Code)\b'
        rb'|(?i:"id_token"|\bID_TOKEN\b)'
    )
    topic = re.compile(rb"[sS]tate(?!ment|less)|STATE|\b[cC]ode\b|[a-z]Code\b|[hH]ash")
    variables = {  # noqa: RUF012
        "response.code": "",
        "response.state": "state|csrf",
        "sent.state": "state|csrf|authorization request",
        "response.access_token": "",
        "response.id_token": "",
        "response.access_token_hash": "",
        "response.code_hash": "",
        "token.at_hash": "hash|validate access token",
        "token.c_hash": "hash|validate authorization code",
    }

    @classmethod
    def may_be_handled_in(cls, method: Method) -> bool:
        return super().may_be_handled_in(method) and not _NOT_A_CLIENT.search(method.file.code)

    def variable_for(self, seen: Seen) -> str | None:
        if seen.is_called(r"^(at|access token) hash$"):
            return "token.at_hash"
        if seen.is_called(r"^(c|code) hash$"):
            return "token.c_hash"
        if seen.is_called(r"^id token( (value|string))?$"):
            return "response.id_token"
        if seen.is_called(r"^access token( (value|string))?$"):
            return "response.access_token"
        if self.occurs("redeem").meets(self.m.state.reach) and seen.made_from:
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

    def meaning_of(self, call: Invocation) -> Value | None:
        m = self.m
        if m.in_model or call.name == CONSTRUCTOR or not self.is_unseen(call):
            return None
        if not call.discarded and (digest := digests.call(m, call)):
            hashed = self._hashed(digest) if call.name.startswith("encode") else digest
            return (
                replace(hashed, type=STRING, taint=digest.taint)
                if isinstance(hashed, Sym) and hashed is not digest
                else digest
            )
        key = key_of(m, call.args[0]) if call.args else None
        if call.discarded and call.name.startswith("remove") and key and re.search(STATE, key):
            return NULL  # forgetting a state that was used changes nothing else
        sends = _SENDS.search(spoken(call.name)) and not _ONLY_BUILDS.fullmatch(call.name)
        is_a_getter = call.name.startswith("get") and "response.code" not in self.handed(call.args)
        if sends and not is_a_getter and "response.code" in self.handed([call.receiver, *call.args]):
            self.fire("redeem")
        return None

    def matters(self, values: Sequence[Value], method: Method) -> bool:
        is_on_its_way = "response.code" in self.handed(values) and not self.occurs("redeem").meets(self.m.state.reach)
        return is_on_its_way or super().matters(values, method)

    def may_check(self, values: Sequence[Value], method: Method) -> bool:
        return self.matters(values, method) and bool(self.handed(values[1:]))

    def redeemed(self) -> Formula:
        """A method that returns the form for the token endpoint has done its part in redeeming the code."""
        m, found = self.m, self.occurs("redeem")
        for left in m.exits if not found else ():
            with m.aside(left.state.where(TRUE), m.frame):
                held = list(leaves(m, [left.value])) if left.kind == "return" else []
                names = (spoken(describe(m, each)) for each in held if isinstance(each, Const | Sym))
                if "response.code" in self.handed(held) and any("authorization code" in name for name in names):
                    found |= left.state.reach
        return found

    def arrival(self) -> Formula:
        if _NOT_A_CLIENT.search(self.m.stack[0].owner.file.code):
            return FALSE
        from_the_browser = (
            each.reach for each in self.sources if each.variable == "response.id_token" and each.is_from_http
        )
        return TRUE if self.redeemed() else any_of(from_the_browser)

    def accepting(self, ends: Acceptance) -> Acceptance:
        redeemed = self.redeemed()
        if not redeemed:
            return replace(
                ends,
                ends=[
                    end._replace(inputs=end.inputs & self.message.has(self.m, "response.id_token")) for end in ends.ends
                ],
            )
        goes_on = [Accepting(end.inputs & redeemed, end.site) for end in ends.ends]
        goes_on += [  # a later refusal does not sign the user out again
            Accepting(each.reach & redeemed & self.m.assumed, each.site)
            for each in self.m.effects
            if each.name in ("setAttribute", "setAuthentication") and self._holds_the_answer(each)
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

    def concerns(self, subject: Sequence[str]) -> bool:
        if "sent.state" in subject:
            return bool(self.redeemed()) or self.uses("sent.state")
        has_an_id_token = self.uses("response.id_token") or bool(self.tokens.all)
        return has_an_id_token and all(self.uses(name) for name in subject if name.startswith("response."))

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
            symbol.opacity is Opacity.DOUBT or symbol.origin is Origin.SENDER or _MAY_HOLD_IT.search(symbol.key)
        )
        return not (knows_it or is_handed_more or any(each.traces & symbol.taint for each in self.tokens.all.values()))

    def at_hand(self, in_reach: frozenset[str]) -> frozenset[str]:
        return in_reach | {"sent.state"} if self.uses("sent.request") else in_reach

    def may_be_checked_outside(self, subject: Sequence[str]) -> str | None:
        return self._read_elsewhere(self.m.index.project.files.values())

    def is_guarded(self, subject: Sequence[str]) -> str | None:
        filters = (each for word in _RUNS_FIRST for each in self.m.index.project.mentioning(word))
        return self._read_elsewhere(filters) if "sent.state" in subject else None

    def _read_elsewhere(self, files: Iterable[SourceFile]) -> str | None:
        own = {each.site.method.file for each in self.m.visits}
        others = (each for each in files if each not in own)
        reader = next((each for each in others if _READS_THE_STATE.search(each.code)), None)
        return f"the state is not checked here, but {reader.path.rpartition('/')[2]} reads it" if reader else None

    def is_whole(self) -> bool:
        return self.is_from_http("response.code") or self.is_from_http("response.id_token")
