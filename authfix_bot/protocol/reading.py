"""One run read in the protocol's terms: the scope in which a spec net's guards are evaluated."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import combinations, permutations
from typing import NamedTuple

from authfix_bot.execution.intrinsics import NOW
from authfix_bot.execution.symbols import presence_key, present, term_of
from authfix_bot.execution.values import Origin, Sym
from authfix_bot.java.declarations import Method
from authfix_bot.java.index import Index
from authfix_bot.nets.catalog import Catalog
from authfix_bot.nets.check import Events, Walk
from authfix_bot.nets.formula import FALSE, TRUE, Formula, all_of, any_of, assign, atoms_of
from authfix_bot.nets.guards import Values
from authfix_bot.nets.solver import Solver
from authfix_bot.nets.spec import About, SpecNet
from authfix_bot.nets.terms import Term, apply, const, var, variables
from authfix_bot.protocol import roles
from authfix_bot.protocol.acceptance import Acceptance, acceptance, settle
from authfix_bot.protocol.atoms import Atoms
from authfix_bot.protocol.bindings import BY_NAME, Binding, bind
from authfix_bot.protocol.kinds import kind_of
from authfix_bot.protocol.run import Run
from authfix_bot.protocol.run import run as run_on_a_token
from authfix_bot.protocol.signatures import keys_at_hand
from authfix_bot.protocol.suspicions import owners
from authfix_bot.protocol.token import TIMES, Token

EARLIEST, LATEST = 1_700_000_000, 2_000_000_000  # the clock, in seconds
_ANY_RUN = (("receive", TRUE), ("accept", TRUE))
_MOST_LEEWAY = (("milli|ms$", 60_000), ("sec", 60), ("min", 5), ("", 1))  # by the unit in its name


class Terms(NamedTuple):
    """What every reading of one codebase shares."""

    catalog: Catalog
    solver: Solver
    hints: Mapping[str, str]
    claims_demanded: bool = False


class Reading:
    """Made from the original code and then kept, so that a patch cannot change what it is judged by."""

    about: About = "token"

    def __init__(self, run: Run, token: Token, terms: Terms) -> None:
        self.run, self.token, self.terms = run, token, terms
        self.hints, self.catalog, self._solver = terms.hints, terms.catalog, terms.solver
        self.nets = terms.catalog.about(self.about)
        self.machine, self.logic = run.machine, run.machine.logic
        self.known_symbols: dict[str, Sym] = {}  # of patched runs
        self.symbols = ChainMap(run.machine.symbols, run.machine.forgotten, self.known_symbols)
        self._unknown: set[str] = set()
        self._read()

    def _read(self) -> None:
        run, token, hints = self.run, self.token, self.hints
        self.kind = kind_of(run, token, self.terms.claims_demanded)
        self.atoms = Atoms(self.symbols, token)
        self.compared = self.atoms.compared(self.logic.atoms)
        self.trusts_the_sender = self.atoms.compared_with_sender(self.logic.atoms)
        self.trusts_the_sender |= {"iss"} if token.brings_its_own_keys else set()
        first = acceptance(run, token)
        self.cast = bind(run, token, self.kind, first.accepted, hints)
        self.bindings = self.cast.bindings
        self.acceptance = settle(first, self.admits_good)
        self.decisive = self.atoms.compared(atoms_of(self.acceptance.accepted))

    def run_again(self, index: Index, method: Method, identity_is_equality: bool = False) -> Run:
        """Runs the patched method so that its formulas can be compared with the original's."""
        return run_on_a_token(
            index,
            self.machine.dependencies,
            method,
            self.logic,
            frugal=self.machine.frugal,
            identity_is_equality=identity_is_equality,
        )

    def acceptance_in(self, patched: Run, token: Token) -> Acceptance:
        return settle(acceptance(patched, token, self.acceptance.evidence), self.admits_good)

    def ordinary(self) -> list[Formula]:
        """What makes a counterexample easy to read, the most wanted first."""
        rules = [self.walk(net).finishes(["required"]) for net in self.demands(self.token.read)]
        (first, _), (second, _) = self.token.audiences(self.machine)
        is_empty_array = self.token.flag(self.machine, "aud", " is an array") & ~first
        return [*rules, ~self.truth("token.encrypted"), ~second, ~is_empty_array]

    @cached_property
    def _flawless(self) -> Formula:
        nets = [net for net in self.demands(self.token.read) if not self.excuses(net)]
        fitting = [each.fits for each in self.token.verifications]
        found = self.facts & (any_of(fitting) if fitting else TRUE)
        return found & all_of(self.walk(net).finishes(["required", "waiver"]) for net in nets)

    def demands(self, read: Collection[str]) -> list[SpecNet]:
        """The rules that a good token keeps. Code that reads an optional claim may refuse a token for it."""
        variables = {f"token.{name}" for name in read}
        return [net for net in self.nets if net.applies != "on_request" or variables.issuperset(net.subject)]

    def excuses(self, net: SpecNet) -> bool:
        """Whether the method may be meant for tokens that break the rule."""
        return self.kind.may_be_expired and not {"token.exp", "token.nbf"}.isdisjoint(net.subject)

    def admits_good(self, inputs: Formula) -> bool:
        """Whether a token that breaks no rule is among the inputs."""
        return self._solver.satisfiable(inputs & self._flawless)

    def suppose(self, role: str) -> None:
        """Takes a role that nothing in reach plays to have some value all the same."""
        self._unknown.add(role)

    def adopt(self, binding: Binding) -> None:
        """Casts a value that a patch makes, in a role that nothing played."""
        if not self.bindings[binding.role]:
            self.bindings[binding.role] = [binding]
            for derived in ("facts", "_flawless"):
                vars(self).pop(derived, None)

    def values(self, name: str) -> Values:
        m, (holder, _, field) = self.machine, name.rpartition(".")
        if name == "now":
            return [(TRUE, term_of(m, NOW, "number"))]
        if holder != "token":
            unknown = [(TRUE, var(name, "string"))] if name in self._unknown else []
            return [(self.is_set(each), each.term) for each in self.bindings.get(name, ())] or unknown
        if field == "aud":
            return [(there, term_of(m, entry, "string")) for there, entry in self.token.audiences(m)]
        claim = self.token.scalar(field)
        return [(present(m, claim), term_of(m, claim, "number" if field in TIMES else "string"))]

    def truth(self, name: str) -> Formula:
        match name:
            case "token.claims_required":
                return TRUE if self.kind.claims_required else FALSE
            case "token.from_token_endpoint":
                return TRUE if self.kind.from_token_endpoint else FALSE
            case "token.is_id_token":
                return TRUE if self.kind.is_id_token else FALSE
            case "token.is_logout_token":
                return TRUE if self.kind.is_logout_token else FALSE
            case "token.logout_event":
                events, member = self.token.scalar("events"), self.token.logout_event
                return present(self.machine, events) & present(self.machine, member)
            case "token.encrypted":
                return self.token.encrypted(self.machine)
        if name.startswith("token."):
            return self.token.flag(self.machine, name.removeprefix("token."))
        return any_of(each.is_set for each in self.bindings.get(name, ()))

    def _is_blank(self, term: Term) -> Formula:
        return self.logic.holds(apply("==", term, const("")))

    def is_set(self, binding: Binding) -> Formula:
        return binding.is_set & ~self._is_blank(binding.term)

    def walk(self, net: SpecNet, events: Events = _ANY_RUN) -> Walk:
        return Walk(net, self, events)

    def breaking(self, net: SpecNet, run: Run, accepted: Formula) -> Formula:
        """The inputs with which the program net reaches an accepting end while the spec net does not."""
        receipts = [("receive", each.fires) for each in run.machine.net.transitions if each.event == self.token.event]
        found = self.facts & accepted & ~self.walk(net, [*receipts, ("accept", accepted)]).finishes()
        if "token.signed_with" in net.subject:  # where no signature is checked, how it is checked is moot
            found &= ~assign(accepted, {self.truth("token.signature_valid").atom: False})
        return found

    def roles_of(self, net: SpecNet) -> list[str]:
        """The expected values that the rule speaks of."""
        return [name for name in net.variables if name in roles.CLAIM_OF]

    @cached_property
    def strict(self) -> dict[Term, bool]:
        """The operator's switches, each set so that more is checked."""
        accepted, found = self.acceptance.accepted, {}
        for atom in atoms_of(accepted):
            value = self.atoms.strict_value(atom)
            if value is not None and assign(accepted, {atom: value}):
                accepted, found[atom] = assign(accepted, {atom: value}), value
        return found

    @cached_property
    def keys_at_hand(self) -> Formula:
        return keys_at_hand(self.machine, self.token)

    @cached_property
    def one_registration(self) -> Formula:
        """Where the validators that a method runs, each with its own copy of a setting, agree on it."""
        found = TRUE
        for role in roles.CLAIM_OF:
            for one, other in permutations(self.bindings[role], 2):
                if one.reason == BY_NAME and self._is_copy(other, one):
                    same = self.logic.holds(apply("==", one.term, other.term))
                    found &= same & self.is_set(one) & self.is_set(other)
        return found

    def _is_copy(self, copy: Binding, original: Binding) -> bool:
        """Named alike, or made from it."""
        if copy.reason == BY_NAME:
            return owners(copy.code.rpartition(".")[2]) == owners(original.code.rpartition(".")[2])
        return any(symbol.taint & variables(original.term) for symbol in self.atoms.symbols(copy.term))

    def under(self, settings: Mapping[Term, bool]) -> Formula:
        return all_of(self.logic.holds(atom) if value else ~self.logic.holds(atom) for atom, value in settings.items())

    @cached_property
    def facts(self) -> Formula:
        """What is taken for granted of the token, the clock and the settings."""
        now = self.values("now")[0][1]
        found = self.token.facts(self.machine) & self._between(now, EARLIEST, LATEST)
        found &= self._between(self.values("token.exp")[0][1], 1, 2 * LATEST)
        for leeway in self.atoms.leeways(self.logic.atoms):
            name = leeway.args[0].rpartition(".")[2].lower()
            found &= self._between(leeway, 0, next(most for unit, most in _MOST_LEEWAY if re.search(unit, name)))
        texts = [each for role in roles.CLAIM_OF for each in self.bindings[role]]
        for binding in texts:
            found &= binding.granted if binding.may_be_null else binding.is_set
            found &= TRUE if binding.may_be_blank else ~self._is_blank(binding.term)
            is_text = self.machine.symbols.get(f"{binding.term.args[0]} instanceof String")
            found &= self.machine.flag(is_text) if is_text else TRUE
        for source in self.token.key_sources:
            key = self.machine.symbols.get(presence_key(source))
            if (
                key
                and key.origin is Origin.OPERATOR
                and source[-1] != "]"
                and (source, "null") not in self.machine.tested
                and self.machine.flag(key).atom not in atoms_of(self.truth(roles.UNSIGNED_ALLOWED))
            ):
                found &= self.machine.flag(key)
        for one, other in combinations(texts, 2):
            if one.role != other.role and one.term != other.term:
                found &= ~self.logic.holds(apply("==", one.term, other.term))
        return found

    def _between(self, term: Term, low: int, high: int) -> Formula:
        return ~self.logic.holds(apply("<", term, const(low))) & ~self.logic.holds(apply("<", const(high), term))
