"""Which conditions in the handling of a message could hide a check."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from authfix_bot.execution.intrinsics import NOW
from authfix_bot.execution.values import ANYTHING, Opacity, Origin, Sym
from authfix_bot.java.names import spoken
from authfix_bot.java.types import BOOLEANS
from authfix_bot.nets.terms import Term
from authfix_bot.protocol import roles
from authfix_bot.protocol.atoms import Atoms, Blindness
from authfix_bot.protocol.exchange.domain import MessageDomain
from authfix_bot.protocol.exchange.message import variable_of

_CHECKS = re.compile(r"\b(valid|verif|check|assert|ensure|requir|enforc|match|equal|compare|authenticate\b|consume)")
_PICKS_A_SUBCLASS = "this is a "  # each of them can be the one that runs
_TURNS_ON_STATE = re.compile(r"\b(state|csrf)\b")


class MessageAtoms(Atoms):
    def __init__(self, symbols: Mapping[str, Sym], domain: MessageDomain) -> None:
        super().__init__(symbols, domain.message)
        self._domain = domain
        self.hinted: set[str] = set()  # keys of the values that hints name

    def strict_value(self, atom: Term) -> bool | None:
        """A client's own registration, such as whether it must use PKCE, waives nothing."""
        if atom.op != "var" or not self.is_setting(atom) or (switch := self.symbols(atom)[0]).type.name not in BOOLEANS:
            return None
        if roles.strict_setting(switch.name) is False:
            return False
        return True if _TURNS_ON_STATE.search(spoken(switch.name)) else None

    def is_decision(self, atom: Term) -> bool:
        return super().is_decision(atom) and not self.symbols(atom)[0].key.startswith(_PICKS_A_SUBCLASS)

    def blindness(self, atom: Term, subject: Collection[str], expected: Collection[Term]) -> Blindness:
        domain, found = self._domain, self.symbols(atom)
        others = [each for each in found if not self._is_understood(each)]
        if not others:
            return Blindness.NONE
        compares_it = bool(self.claims(atom).intersection(subject))
        if compares_it and any(each.origin is not Origin.CONSTANT or each.opacity for each in others):
            return Blindness.SUBJECT
        words = "|".join(filter(None, map(domain.variables.get, subject)))
        kinds = [self._blindness_of(each, set(subject), words) for each in others]
        return max(kinds, key=lambda kind: kind.value)

    def _is_understood(self, symbol: Sym) -> bool:
        is_text_of_variables = symbol.name == "string" and symbol.key.startswith('string("." + ')
        is_shape = symbol.key.endswith((" instanceof String", "[2])")) or symbol.name == "length"
        is_shape |= symbol.key.startswith(_PICKS_A_SUBCLASS)
        is_shape |= bool(symbol.taint & self._domain.opened_carriers())
        return bool(variable_of(symbol)) or symbol.key in (NOW.key, *self.hinted) or is_text_of_variables or is_shape

    def _blindness_of(self, symbol: Sym, subject: set[str], words: str) -> Blindness:
        domain = self._domain
        made_of = domain.message.variables_in(symbol.taint)
        if domain.cannot_judge(symbol, subject):
            return Blindness.NONE
        if made_of == {"request.client_id"} and "grant.client_id" in subject:
            return Blindness.NONE  # what knows nothing of the grant cannot compare the client with it
        concerns_it = bool(made_of & subject) or any(domain.carriers.get(key) in subject for key in symbol.taint)
        name = spoken(symbol.name)
        keys = spoken(" ".join(re.findall(r'"(\w+)"', symbol.key)))
        concerns_it |= bool(
            words and made_of - {"request.client_id"} and symbol.opacity and re.search(rf"\b({words})", keys)
        )
        could_check = bool(_CHECKS.search(name))
        if symbol.opacity is Opacity.DOUBT and (concerns_it or ANYTHING in symbol.taint):
            return Blindness.SUBJECT
        if symbol.key.endswith(" throws") and not could_check:
            return Blindness.NONE
        has_the_means = (
            bool(made_of) or symbol.origin >= Origin.STORED or bool(symbol.opacity and symbol.taint - {symbol.key})
        )
        if concerns_it or (words and has_the_means and not self._is_only_a_lookup(symbol) and re.search(words, name)):
            return Blindness.SUBJECT
        return Blindness.WHOLE_TOKEN if could_check and has_the_means and symbol.opacity else Blindness.NONE

    @staticmethod
    def _is_only_a_lookup(symbol: Sym) -> bool:
        """That a client is known, or has a list of addresses, compares nothing."""
        return symbol.key.startswith("has(") and not re.search(r"(?i)authorization ?request", symbol.name)
