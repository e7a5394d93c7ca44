"""What all kinds of message share: how a Java value becomes one of their variables, and which calls are followed."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar, NamedTuple

from authfix_bot.execution import objects
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.operators import equal
from authfix_bot.execution.symbols import derive, describe, leaves, taint_of
from authfix_bot.execution.values import NULL, Flag, Opacity, Origin, Ref, Site, Sym, TypeValue, Value
from authfix_bot.java.declarations import Method
from authfix_bot.java.types import BOOLEANS, NUMBERS, UNKNOWN, JavaType
from authfix_bot.nets.formula import TRUE, Formula, any_of
from authfix_bot.nets.spec import About
from authfix_bot.protocol.acceptance import Acceptance
from authfix_bot.protocol.domain import OidcDomain
from authfix_bot.protocol.exchange import times, wrappers
from authfix_bot.protocol.exchange.message import KEY, Message, Seen, is_time, variable_of
from authfix_bot.protocol.exchange.sightings import Sightings

_HASHES = re.compile(r"(?i)digest|sha_?\d|hash(?!code|map|set)")
_MAY_JUDGE = re.compile(r"(?i)valid|verif|check|match|authentic|resolv|consum|redeem|state|expir")
_COMMITS = re.compile(r"save|store|persist|insert|put|issue|write|send|set(Attribute|Authentication)|add(Cookie|User)")
_PARSED = ("token.", "userinfo.", "metadata.")
_HASHED = ("request.code_verifier", "response.access_token", "response.code")


class Source(NamedTuple):
    """A Java value that was taken for a variable."""

    variable: str
    key: str
    site: Site
    reach: Formula
    is_from_http: bool
    is_used: bool  # by the code, as opposed to an expression that was only tried


class MessageDomain(OidcDomain):
    about: ClassVar[About]
    noun: ClassVar[str]  # what results call the message
    in_file: ClassVar[re.Pattern[bytes]]  # a file that handles one says this,
    in_method: ClassVar[re.Pattern[bytes]]  # and so does the method
    topic: ClassVar[re.Pattern[bytes]]  # code that checks one says this
    variables: ClassVar[Mapping[str, str]]  # each with words by which an unrecognised check of it may go
    strangers: ClassVar[str] = "(?!)"  # words for other things that expire or are used up
    shares_its_checks: ClassVar[bool] = True  # a check that other code makes on such a message may serve this code too

    def __init__(self, m: Machine) -> None:
        super().__init__(m)
        self.m = m
        m.idle_symbols = 4  # such methods are long, and most of what they call only builds the answer
        self.message = Message(KEY, frozenset(), self.noun, is_text=False)
        self.sightings = Sightings(m, self.message)
        self.sources: list[Source] = []
        self.delegated: set[str] = set()  # variables that an unseen lookup is handed, and may check
        self.carriers: dict[str, str] = {}  # keys of containers that a variable has to be dug out of
        self.marks_it_used = False
        self.assumptions: dict[str, None] = {}

    @classmethod
    def may_be_handled_in(cls, method: Method) -> bool:
        return bool(cls.in_method.search(method.file.code, method.span.start, method.span.end))

    def variable_for(self, seen: Seen) -> str | None:
        raise NotImplementedError

    def meaning_of(self, call: Invocation) -> Value | None:
        return None

    def arrival(self) -> Formula:
        """The inputs with which the run handles a message of this kind."""
        return self.occurs("receive")

    def accepting(self, ends: Acceptance) -> Acceptance:
        """`ends` are those at which the method does not refuse."""
        return ends

    def too_late(self, found: Acceptance, subject: Sequence[str]) -> Formula:
        """Where something of the message has been kept or sent for good, so that no later refusal takes it back."""
        lasting = (each for each in self.m.effects if _COMMITS.match(each.name) and self.message.mark in each.taint)
        return found.logs_in | any_of(each.reach for each in lasting if each.reach.meets(found.accepted))

    def facts(self) -> Formula:
        return TRUE

    def truth(self, name: str) -> Formula:
        return self.message.holds(self.m, name)

    def is_whole(self) -> bool:
        """Whether the run shows all that is done with the message, so that a check which is not here is missing."""
        return False

    def concerns(self, subject: Sequence[str]) -> bool:
        """Whether a rule about these variables has any business with this run."""
        return True

    def at_hand(self, in_reach: frozenset[str]) -> frozenset[str]:
        """With the variables that come with those in reach, or with the message itself."""
        return in_reach

    def could_be_had(self, in_reach: frozenset[str]) -> frozenset[str]:
        """With those that the code has the means to get at, though no expression says them."""
        return self.at_hand(in_reach)

    def cannot_judge(self, symbol: Sym, subject: Collection[str]) -> bool:
        """Whether an unseen value knows too little to hide the check of these variables."""
        return False

    def is_like(self, other: MessageDomain) -> bool:
        return False

    def may_be_checked_outside(self, subject: Sequence[str]) -> str | None:
        """Why a check that a whole run lacks may be made where no code shows it."""
        return None

    def is_guarded(self, subject: Sequence[str]) -> str | None:
        """Why other code is so likely to make the check that not even a report rules it out."""
        return None

    def doubts(self) -> dict[str, str]:
        """Stored values that may not be what their names say, each with why. A patch does not bring one in."""
        return {}

    def fire(self, event: str) -> None:
        m = self.m
        if m.recording and m.state.reach & ~self.occurs(event):
            m.step("receive", event, event=event)
            self.message.intakes.append(m.site)

    def occurs(self, event: str) -> Formula:
        return any_of(each.fires for each in self.m.net.transitions if each.event == event)

    def uses(self, variable: str) -> bool:
        return any(each.variable == variable and each.is_used for each in self.sources)

    def opened_carriers(self) -> set[str]:
        """Those that the code does get the variable out of."""
        got = {each.variable for each in self.sources if each.is_used and each.key not in self.carriers}
        return {key for key, variable in self.carriers.items() if variable in got}

    def is_from_http(self, variable: str) -> bool:
        return any(each.variable == variable and each.is_used and each.is_from_http for each in self.sources)

    def handed(self, values: Sequence[Value]) -> set[str]:
        return self.message.variables_in(taint_of(self.m, values))

    def record(self, name: str, call: Invocation) -> Value:
        """What a store or the provider answers. The values that are read from it are its variables."""
        m, key = self.m, self.message.variable(name)
        taint = frozenset({self.message.mark, key})
        is_optional = call.returns.name == "Optional" or (
            not call.returns.name and self.sightings.expects_an_optional()
        )
        kind = call.returns.element if is_optional else call.returns
        found = Sym(key, name, kind, Origin.RUNTIME, taint, nullable=True, site=m.site)
        return self._optional(found) if is_optional else found

    def _optional(self, value: Value) -> Value:
        return objects.construct(self.m, self.m.model_type("java.util.Optional"), [value])

    def edge(self, value: Sym, modifiers: Mapping[str, str]) -> Value:
        read = super().edge(value, modifiers)
        if "call" in modifiers and self._hashed(read) is not read:
            return replace(value, nullable=False)
        if not isinstance(read, Sym) or variable_of(read) or read.key == "this" or read.origin is Origin.CONSTANT:
            return read
        seen = self.sightings.of_value(replace(read, key=value.key), modifiers)
        carried = next((variable for key, variable in self.carriers.items() if key in value.taint), None)
        variable = carried if carried and value.type.name in times.TIME_TYPES else self.variable_for(seen)
        return (variable and self._as_variable(variable, value, seen, "call" in modifiers)) or read

    def overrule(self, call: Invocation) -> Value | None:
        m = self.m
        if found := self.meaning_of(call) or wrappers.through(m, call) or times.clock(m, call):
            return found
        if isinstance(call.receiver, Ref) or (call.method and call.method.has_body) or call.discarded:
            return None
        if m.in_model and isinstance(call.receiver, TypeValue) and call.name != "claim":
            return None
        asks = call.name in ("containsKey", "has", "hasNonNull")
        seen = self.sightings.of_lookup(replace(call, name="get") if asks or call.name == "claim" else call)
        if seen and (variable := self.variable_for(seen)):
            if asks:
                return Flag(self.message.has(m, variable.replace(".expired", ".expires_at")))
            made = derive(m, call.name, [call.receiver, *call.args], call.returns)
            return self._as_variable(variable, replace(made, name=seen.names[0]), seen, is_call=True, is_lookup=True)
        return None

    def intercept(self, call: Invocation) -> Value | None:
        if variable_of(call.receiver) and call.name == "value" and self.m.in_model:
            return call.receiver
        return wrappers.through(self.m, call) or super().intercept(call)

    def _as_variable(
        self, variable: str, value: Sym, seen: Seen, is_call: bool, is_lookup: bool = False
    ) -> Value | None:
        m, kind = self.m, value.type
        is_optional = is_call and not kind.name and self.sightings.expects_an_optional()
        if is_lookup and kind.name == "Optional":
            is_optional, kind = True, kind.element
        found = self._typed(variable, value, UNKNOWN if is_optional else kind, seen)
        if found is None:
            return None
        variable = variable.replace(".expired", ".expires_at")
        self.sources.append(
            Source(variable, value.key, m.site, m.state.reach, seen.origin is Origin.SENDER, m.recording)
        )
        m.reads.append((self.message.variable(variable), m.site))
        return self._optional(found) if is_optional else found

    def _typed(self, variable: str, value: Sym, kind: JavaType, seen: Seen) -> Value | None:
        m, message = self.m, self.message
        if variable.endswith((".expired", ".used")):
            if kind.name not in ("", *BOOLEANS):
                return None
            if variable.endswith(".used"):
                return Flag(message.holds(m, variable))
            return times.has_passed(m, message.value(variable.replace(".expired", ".expires_at")))
        if is_time(variable):
            if kind.name in (*times.TIME_TYPES, *NUMBERS) or (not kind.name and not seen.is_keyed):
                return times.as_declared(m, message.value(variable), kind, value.name)
            self.carriers[value.key] = variable
            return replace(value, nullable=True)
        is_a_list_in_a_string = (
            kind.name == "String" and not value.key.endswith("]") and self._is_joined(variable, value)
        )
        if is_a_list_in_a_string or not wrappers.may_hold_text(kind):
            return None
        return replace(message.value(variable, kind), site=m.site, name=value.key)

    def _is_joined(self, variable: str, value: Sym) -> bool:
        if variable != "client.redirect_uri" or not value.name.isidentifier() or "." not in value.key:
            return False
        splits = re.compile(rf"{value.name[1:]}(\(\))?(\.split\(|\([^;]*join)".encode())
        return value.name.endswith("s") or any(
            splits.search(each.code) for each in self.m.index.project.mentioning(value.name[1:])
        )

    def equal(self, left: Value, right: Value) -> Formula | None:
        m = self.m
        one, other = self._hashed(left), self._hashed(right)
        if one is not left or other is not right:
            return equal(m, one, other)
        if isinstance(left, Sym) and isinstance(right, Sym) and variable_of(left) and left == right:
            if left.name == right.name:
                return TRUE
            reason = "two values that both look like the same parameter are compared"
            return m.flag(replace(m.doubt(reason, left.taint), key=f"{left.name} == {right.name}"))
        return super().equal(left, right)

    def came_over_the_wire(self, value: Value) -> bool:
        return super().came_over_the_wire(value) or (variable_of(value) or "").startswith(_PARSED)

    def _hashed(self, value: Value) -> Value:
        """Whatever is made of one value through a digest is taken for the hash that the protocol asks for."""
        if not isinstance(value, Sym) or variable_of(value) or value.opacity is Opacity.CLEAR:
            return value
        made_of = self.handed([value]).intersection(_HASHED)
        if len(made_of) != 1 or not any(map(_HASHES.search, value.taint)):
            return value
        return replace(self.message.value(f"{made_of.pop()}_hash"), nullable=False)

    def speaks_of_it(self, method: Method) -> bool:
        return bool(self.topic.search(method.file.code, method.span.start, method.span.end))

    def matters(self, values: Sequence[Value], method: Method) -> bool:
        symbols = [leaf for leaf in leaves(self.m, values) if isinstance(leaf, Sym)]
        holds_it = any(self.message.mark in each.taint or each.origin >= Origin.STORED for each in symbols)
        if method.has_body:
            return holds_it and self.speaks_of_it(method)
        return holds_it and (self._is_given_a_variable(values) or bool(_MAY_JUDGE.search(method.label)))

    def may_check(self, values: Sequence[Value], method: Method) -> bool:
        return self._is_given_a_variable(values) and self.speaks_of_it(method)

    def _is_given_a_variable(self, values: Sequence[Value]) -> bool:
        return any(variable_of(option) for each in values for _, option in self.m.feasible(each))

    def activity(self) -> int:
        prefix = self.message.variable("")
        return sum(name.startswith(prefix) for name, _ in self.m.reads) + len(self.message.intakes)

    def is_unseen(self, call: Invocation) -> bool:
        """Whether no single body in the project says what the call does."""
        if call.method is None or call.method.file.is_model:
            return not isinstance(call.receiver, Ref) and not (call.method and call.method.has_body)
        return not call.method.has_body and len(self.implementations(call.method)) != 1

    def implementations(self, method: Method) -> list[Method]:
        index = self.m.index
        found = (
            each
            for kind in index.subtypes(method.owner)
            for each in index.methods(kind, method.name, len(method.params))
        )
        return list(dict.fromkeys(each for each in (method, *found) if each.has_body))

    def said(self, call: Invocation) -> str:
        """The call as text, for the words in it."""
        receiver = call.receiver
        kinds = [receiver.type.name] if isinstance(receiver, Sym | TypeValue | Ref) else []
        return " ".join([describe(self.m, receiver) if receiver is not NULL else "", *kinds, call.name])
