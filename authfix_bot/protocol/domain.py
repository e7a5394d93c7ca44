"""Gives the machine's values and calls their meaning in OpenID Connect."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from authfix_bot.execution import fields
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.operators import equal
from authfix_bot.execution.symbols import leaves, present, taint_of
from authfix_bot.execution.values import NULL, Const, Origin, Ref, Sym, TypeValue, Value
from authfix_bot.java.declarations import Method
from authfix_bot.java.names import words
from authfix_bot.java.types import BOOLEANS
from authfix_bot.libraries import catalog as libraries
from authfix_bot.nets.formula import FALSE, Formula
from authfix_bot.protocol import addresses, by_hand, claim_lookups, roles, signatures, token_info
from authfix_bot.protocol.claim_names import algorithm_named
from authfix_bot.protocol.mentions import mentions_checks
from authfix_bot.protocol.roles import Role
from authfix_bot.protocol.token import FETCHED, JUDGED
from authfix_bot.protocol.tokens import PRINTED, Tokens, part_of

_REQUEST_TYPE = re.compile(
    r"(Http|Servlet|Stapler|Server|Web)\w*Request\d?|Request|\w*RequestContext|(Web|Routing)Context"
)
_FROM_REQUEST = re.compile(r"@(Request(Param|Header|Body)|(Query|Form|Header|Path)Param|PathVariable|QueryValue|Body)")
_KEPT_FOR_THE_USER = re.compile(r"\w*(Session|Cookie|Attribute)\w*")
_TEXTUAL = ("", "String", "URL", "URI", "CharSequence")
_TOKEN_WORDS = {"token", "jwt", "jws", "claims", "assertion", "credentials", "bearer"}


class OidcDomain:
    def __init__(self, m: Machine) -> None:
        self._m = m
        self.tokens = Tokens(m)

    def edge(self, value: Sym, modifiers: Mapping[str, str]) -> Value:
        if value.type.decl in libraries.token_types() and value.key != "this":
            parsed = self._parsed_elsewhere(value, "parameter" in modifiers)
            if parsed is not None:
                return parsed
        value = replace(value, origin=_origin(value, modifiers))
        if value.origin is Origin.SENDER or value.meaning is not None:
            return value
        if value.type.name in BOOLEANS or (not value.type.name and modifiers.get("call", "").startswith("is")):
            return replace(value, meaning=Role(roles.UNSIGNED_ALLOWED)) if roles.allows_unsigned(value.name) else value
        # A setting's key may be in an annotation: @Value("${oidc.issuer-uri:}").
        keys = [match for text in modifiers.values() for match in re.findall(r'"(?:\$\{)?([\w.\-]+)', text)]
        role = next(filter(None, map(roles.role_named, [value.name, *keys])), None)
        made_up = value.fresh and value.origin is Origin.RUNTIME
        is_the_senders = any(token.variable(FETCHED) in value.taint for token in self.tokens.all.values())
        if role is None or value.type.name not in _TEXTUAL or made_up or is_the_senders:
            return value
        # Of a list of registrations or of trusted values, one stands for all.
        return replace(value, key=re.sub(r"\[\d]", "[]", value.key), meaning=Role(role))

    def _parsed_elsewhere(self, value: Sym, is_parameter: bool) -> Value | None:
        m = self._m
        assert value.type.decl is not None
        if m.setting_up or not m.index.methods(value.type.decl, "received", 1):
            return None
        there = present(m, replace(value, nullable=value.nullable and not is_parameter))

        def parsed() -> Value:
            since = len(m.exits)
            made = self.tokens.present_as(self.tokens.take(value, is_text=False).part("whole"), value.type)
            del m.exits[since:]  # a token that the class cannot hold never arrives in it
            return made

        return m.split([(there, parsed), (~there, lambda: NULL)])

    def overrule(self, call: Invocation) -> Value | None:
        return None

    def intercept(self, call: Invocation) -> Value | None:
        m = self._m
        if isinstance(call.receiver, TypeValue) and m.in_model and call.receiver.type.name == "Token":
            return self.tokens.call(call.name, call.args)
        if printed := self.tokens.on_a_printed_list(call.receiver, call.name, call.args):
            return printed
        if call.method and call.method.has_body and isinstance(call.receiver, Ref | TypeValue):
            return None
        meanings = (each.intercept(m, self.tokens, call) for each in (by_hand, claim_lookups, addresses, token_info))
        return next(filter(None, meanings), None)

    def equal(self, left: Value, right: Value) -> Formula | None:
        m, sides = self._m, (left, right)
        if any(isinstance(side, Sym) and side.meaning == PRINTED for side in sides):
            return FALSE
        if all(self._is_interned(side) for side in sides):
            return equal(m, fields.read(m, left, "name"), fields.read(m, right, "name"))
        for constant, other in (sides, sides[::-1]):
            if constant == Const("") and (part := part_of(other)) and part.name == "signature":
                return ~self.tokens.all[part.token].flag(m, "signed")
            if (name := algorithm_named(constant)) and isinstance(other, Sym) and other.meaning:
                return equal(m, other, name)
        return signatures.same_signature(left, right)

    def came_over_the_wire(self, value: Value) -> bool:
        return isinstance(value, Sym) and value.origin is Origin.SENDER

    def _is_interned(self, value: Value) -> bool:
        declared = value.type.decl if isinstance(value, Ref | Sym) else None
        return declared is not None and any("@Interned" in each.modifiers for each in self._m.index.lineage(declared))

    def may_check(self, values: Sequence[Value], method: Method) -> bool:
        if libraries.configures_a_checker(values, method) or _makes_a_validator(method):
            return True
        taint = taint_of(self._m, values)
        for token in self.tokens.all.values():
            if taint & {token.variable(name) for name in JUDGED if name != "alg"}:
                return True
            if taint & {token.variable("claims"), token.variable("alg"), *token.sources}:
                return mentions_checks(self._m.index, method)
        return False

    def activity(self) -> int:
        m, tokens = self._m, self.tokens.all.values()
        judged = {token.variable(name) for token in tokens for name in JUDGED}
        return sum(name in judged for name, _ in m.reads) + sum(len(token.intakes) for token in tokens)

    def matters(self, values: Sequence[Value], method: Method) -> bool:
        if libraries.configures_a_checker(values, method):
            return True
        symbols = [leaf for leaf in leaves(self._m, values) if isinstance(leaf, Sym)]
        for token in self.tokens.all.values():
            judged = {token.variable(name) for name in ("claims", *JUDGED)}
            if any(symbol.taint & (token.sources | judged) for symbol in symbols):
                return True
        names = [method.name, *(param.name for param in method.params), method.returns.simple]
        builds_a_checker = any(each.name == method.returns.simple for each in libraries.token_types())
        return builds_a_checker or any(_TOKEN_WORDS.intersection(words(name)) for name in names)


def _makes_a_validator(method: Method) -> bool:
    name = method.returns.simple
    return name.endswith(("Validator", "Verifier")) and any(each.name == name for each in libraries.token_types())


def _origin(value: Sym, modifiers: Mapping[str, str]) -> Origin:
    if _KEPT_FOR_THE_USER.fullmatch(modifiers.get("call", "")) or _KEPT_FOR_THE_USER.fullmatch(value.type.name):
        return Origin.STORED
    if _REQUEST_TYPE.fullmatch(value.type.name) or any(map(_FROM_REQUEST.fullmatch, modifiers)):
        return Origin.SENDER
    return value.origin
