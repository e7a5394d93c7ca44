"""The start of a login: the client builds the authorization request, and keeps what it will need at the callback."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import describe, leaves, origin_of, taint_of
from authfix_bot.execution.values import Const, Origin, Site, Sym, Text, Value
from authfix_bot.java.declarations import CONSTRUCTOR, Method
from authfix_bot.java.names import property_name, spoken
from authfix_bot.nets.formula import FALSE, TRUE, Formula, any_of
from authfix_bot.protocol.acceptance import Acceptance
from authfix_bot.protocol.exchange.domain import MessageDomain
from authfix_bot.protocol.exchange.message import Seen
from authfix_bot.protocol.exchange.sightings import key_of

_FRESH = ("state", "nonce", "code_challenge")
_PARAMETERS = (*_FRESH, "client_id", "response_type", "grant_type", "client_secret", "code", "id_token_hint")
_RANDOM = re.compile(r"(?i)random|uuid|generate|new (State|Nonce|CodeVerifier)\(\)")
_AT_THE_PROVIDER = re.compile(r"\b(authorize|authorization (endpoint|url|uri|location)|auth (url|uri|endpoint))\b")


class Attached(NamedTuple):
    name: str
    value: Value
    site: Site
    reach: Formula
    is_random: bool


class Kept(NamedTuple):
    value: Value
    site: Site
    reach: Formula


class LoginDomain(MessageDomain):
    about = "login"
    noun = "authorization request"
    in_file = re.compile(rb"(?i)authoriz|response_?type")
    in_method = re.compile(rb"client_id|CLIENT_ID|etClientId\(|new ClientID\(")
    topic = re.compile(rb"(?i)state(?!ment)|nonce|challenge|client_?id")
    variables = {f"login.{name}": "" for name in _FRESH}  # noqa: RUF012

    def __init__(self, m: Machine) -> None:
        super().__init__(m)
        self.attached: list[Attached] = []
        self.kept: list[Kept] = []
        self._names_the_endpoint = False

    def variable_for(self, seen: Seen) -> str | None:
        return None

    def matters(self, values: Sequence[Value], method: Method) -> bool:
        return self.speaks_of_it(method)

    def activity(self) -> int:
        return len(self.attached) + len(self.kept)

    def meaning_of(self, call: Invocation) -> Value | None:
        m = self.m
        if m.in_model or not m.recording:
            return None
        self._note([call.receiver, *call.args], list(self._given_by_name(call)))
        self._names_the_endpoint |= bool(_AT_THE_PROVIDER.search(spoken(call.name)))
        if call.name == "setAttribute" and len(call.args) == 2 and "session" in spoken(self.said(call)):
            self.kept.append(Kept(call.args[1], m.site, m.state.reach))
            self._fire_kept()
        return None

    def intercept(self, call: Invocation) -> Value | None:
        if call.name == CONSTRUCTOR and not self.m.in_model and self.m.recording:
            is_a_builder = re.search(r"Auth(entication|orization)Request\.Builder", self.m.site.code)
            self._names_the_endpoint |= bool(is_a_builder)
            self._note(call.args, [("client_id", call.args[-1])] if is_a_builder and call.args else [])
        return super().intercept(call)

    def _given_by_name(self, call: Invocation) -> Iterator[tuple[str, Value]]:
        args = call.args
        keeps = re.search(r"attribute|cookie|property|session", spoken(call.name))
        if (
            len(args) == 2
            and not keeps
            and not call.name.startswith(("get", "equals"))
            and (key := key_of(self.m, args[0]))
        ):
            yield key.replace(" ", "_"), args[1]
        elif len(args) in (1, 2) and not call.name.startswith("get"):
            yield spoken(property_name(call.name)).replace(" ", "_"), args[0]
        if call.name in ("format", "formatted"):
            pattern, *values = args if call.name == "format" else [call.receiver, *args]
            pieces = re.split(r"%s", "".join(str(each.value) for each in _parts(pattern) if isinstance(each, Const)))
            yield from _in_a_query(
                Text(tuple(each for pair in zip(map(Const, pieces), values, strict=False) for each in pair))
            )

    def _note(self, values: Sequence[Value], named: list[tuple[str, Value]]) -> None:
        m = self.m
        found = [(TRUE, pair) for pair in named]
        for there, option in (pair for value in values for pair in m.feasible(value)):
            found += [(there, pair) for pair in _in_a_query(option)]
            texts = (describe(m, each) for each in _parts(option))
            self._names_the_endpoint |= any(_AT_THE_PROVIDER.search(spoken(text)) for text in texts)
        for there, (name, value) in (each for each in found if each[1][0] in _PARAMETERS):
            self._attach(name, value, there)

    def _attach(self, name: str, value: Value, there: Formula) -> None:
        m = self.m
        is_random = any(map(_RANDOM.search, taint_of(m, [value])))
        self.attached.append(Attached(name, value, m.site, m.state.reach & there, is_random))
        handed_in = any(isinstance(each, Sym) and "." not in each.key for each in leaves(m, [value]))
        if name in _FRESH and (is_random or handed_in or origin_of(m, [value]) > Origin.OPERATOR):
            self._fire_where(f"attach {name}", there)
            self._fire_kept()

    def _fire_kept(self) -> None:
        for each in (each for each in self.attached if each.name in _FRESH and each.is_random):
            self._fire_where(f"keep {each.name}", each.reach & any_of(kept.reach for kept in self.keeping(each)))

    def keeping(self, attached: Attached) -> list[Kept]:
        return [each for each in self.kept if each.value == attached.value]

    def _fire_where(self, event: str, there: Formula) -> None:
        reach, self.m.state.reach = self.m.state.reach, self.m.state.reach & there
        self.fire(event)
        self.m.state.reach = reach

    def arrival(self) -> Formula:
        m = self.m
        state = m.state
        for left in (each for each in m.exits if each.kind == "return"):
            m.state, m.site = left.state, left.site
            self._note([left.value], [])
        m.state = state
        names = {each.name for each in self.attached}
        if names & {"grant_type", "client_secret", "code", "id_token_hint"} or not (
            self._names_the_endpoint or "response_type" in names
        ):
            return FALSE
        return any_of(each.reach for each in self.attached if each.name == "client_id")

    def accepting(self, ends: Acceptance) -> Acceptance:
        return replace(ends, logs_in=FALSE, responses=[])

    def concerns(self, subject: Sequence[str]) -> bool:
        """A parameter that the code speaks of, and was not seen to add, may be added in a way that is not known."""
        name = subject[0].partition(".")[2]
        said = re.compile(name.replace("_", "_?").encode() + rb"(?!ment|less)", re.IGNORECASE)
        methods = {each.site.method for each in self.m.visits}
        is_spoken_of = any(said.search(each.file.code, each.span.start, each.span.end) for each in methods)
        return any(each.name == name for each in self.attached) or not is_spoken_of

    def is_whole(self) -> bool:
        return True


def _parts(value: Value) -> tuple[Value, ...]:
    return value.parts if isinstance(value, Text) else (value,)


def _in_a_query(value: Value) -> Iterator[tuple[str, Value]]:
    for text, following in pairwise([*_parts(value), None]):
        written = str(text.value) if isinstance(text, Const) else ""
        for name, given in re.findall(r"(?:^|[?&])(\w+)=([^&]*)", written):
            if given and "%s" not in given:
                yield name, Const(given)
            elif following and not given and written.endswith(f"{name}="):
                yield name, following
