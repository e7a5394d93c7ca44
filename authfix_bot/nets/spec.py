"""A protocol rule as a guarded Petri net."""

from dataclasses import dataclass
from typing import Literal

CATEGORIES = ("flow", "signature", "alg", "aud", "iss", "nonce", "exp", "access_token", "csrf")

# What a rule judges: a JWT, one of the protocol's other messages, or a token that is kept in a store.
About = Literal[
    "token",
    "login",
    "callback",
    "flow",
    "userinfo",
    "discovery",
    "authorization_request",
    "code_grant",
    "refresh_grant",
    "stored_token",
]

Marking = frozenset[str]
VariableType = Literal["string", "number", "boolean", "list"]

# required: the ordinary way through; code must keep accepting what passes here.
# tolerated: code may accept what passes here, and may refuse it.
# waiver: an exception that the operator or the channel grants; results state it.
Duty = Literal["required", "tolerated", "waiver"]

# When a scan that nobody steered holds code to the rule.
# always: wherever a token is taken in.
# when_expected: where the value to compare with is in reach, or the code compares the subject.
# when_read: only where acceptance depends on the subject; a rule about absence goes where its complement does.
# on_request: only when a report or a flag names the rule.
Applies = Literal["always", "when_expected", "when_read", "on_request"]


@dataclass(frozen=True)
class SpecTransition:
    id: str
    label: str
    event: str | None  # None: fires by itself as soon as its guard holds
    guard: str
    duty: Duty
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]


@dataclass(frozen=True)
class SpecNet:
    id: str
    category: str
    title: str  # the duty, as a short sentence
    fault: str  # what goes wrong when it is broken: "an expired token is accepted"
    refusal: str  # the message of a check that a repair inserts
    text: str
    citation: str
    url: str
    level: str  # MUST or SHOULD
    symptoms: tuple[str, ...]  # how people describe the fault: phrases between commas, for retrieval
    subject: tuple[str, ...]  # the variables that the rule is about
    applies: Applies
    absence_of: str | None  # the rule that this one complements by refusing an absent claim
    variables: dict[str, VariableType]
    places: dict[str, str]  # id to label
    transitions: tuple[SpecTransition, ...]
    initial: tuple[str, ...]
    final: tuple[str, ...]
    about: About = "token"
    also_in: str | None = None  # a second category that selects it
