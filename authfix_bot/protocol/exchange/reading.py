"""One run read as the handling of a message: the scope in which the guards of that message's nets are evaluated."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from authfix_bot.execution.intrinsics import NOW
from authfix_bot.execution.machine import Visit
from authfix_bot.execution.symbols import present, term_of
from authfix_bot.execution.values import Origin, Sym
from authfix_bot.java.declarations import Method
from authfix_bot.java.dependencies import Dependencies
from authfix_bot.java.index import Index
from authfix_bot.nets.check import Events, Walk
from authfix_bot.nets.formula import FALSE, TRUE, WORK_BUDGET, Formula, Logic, all_of, any_of, atoms_of, exists
from authfix_bot.nets.guards import Values
from authfix_bot.nets.spec import SpecNet
from authfix_bot.nets.terms import Term
from authfix_bot.protocol.acceptance import Acceptance, Evidence, acceptance
from authfix_bot.protocol.bindings import BY_NAME, Binding, Cast, expected_values, handling_visits
from authfix_bot.protocol.exchange.atoms import MessageAtoms
from authfix_bot.protocol.exchange.domain import MessageDomain
from authfix_bot.protocol.exchange.message import KEY, is_time
from authfix_bot.protocol.exchange.phrases import Phrasebook
from authfix_bot.protocol.in_reach import evaluate_at
from authfix_bot.protocol.reading import EARLIEST, LATEST, Reading, Terms
from authfix_bot.protocol.run import Run, run
from authfix_bot.protocol.token import Token

_BUDGET = 400_000  # many methods only mention a message, and each that is given up costs this much
HINTED = "given as a hint"


def run_on_a_message(
    index: Index,
    dependencies: Dependencies,
    method: Method,
    kind: type[MessageDomain],
    logic: Logic | None = None,
    identity_is_equality: bool = False,
) -> Run:
    found = run(index, dependencies, method, logic or Logic(_BUDGET), kind, True, identity_is_equality)
    found.machine.logic.budget = WORK_BUDGET
    domain = domain_of(found)
    domain.message.received = domain.arrival()
    found.tokens[KEY] = domain.message
    return found


def domain_of(found: Run) -> MessageDomain:
    assert isinstance(found.machine.domain, MessageDomain)
    return found.machine.domain


class MessageReading(Reading):
    def __init__(self, found: Run, terms: Terms) -> None:
        self.domain = domain_of(found)
        self.message, self.about = self.domain.message, self.domain.about
        super().__init__(found, self.message, terms)

    def _read(self) -> None:
        self.atoms = atoms = MessageAtoms(self.symbols, self.domain)
        self.bindings = defaultdict(list)
        self.cast = Cast(self.bindings, {}, {})
        self._hinted = {role: found for role in self.hints if (found := self._hint_for(role))}
        atoms.hinted = {each.term.args[0] for found in self._hinted.values() for each in found}
        for source in (each for each in self.domain.sources if each.is_used):
            code = source.key if source.site.node is source.site.method.body else source.site.code
            term = self.message.term(self.machine, source.variable)
            self.bindings[source.variable] = self.bindings[source.variable] or [
                Binding(source.variable, term, TRUE, code, BY_NAME)
            ]
        self.bindings.update(self._hinted)
        self.trusts_the_sender = frozenset()
        self.compared = atoms.compared(self.logic.atoms)
        self.acceptance = self.acceptance_in(self.run, self.message)
        branches = (each.guard for each in self.machine.net.transitions if each.label and each.label.kind == "branch")
        tested = {atom for guard in (*branches, self.acceptance.accepted) for atom in atoms_of(guard)}
        self.decisive = atoms.compared(tested) | {
            name for atom in tested for name in atoms.claims(atom) if name.endswith(".used")
        }

        self.doubted = {
            name: why for name, why in self.domain.doubts().items() if name not in (*self.decisive, *self._hinted)
        }
        self.cast.suspicions.update({name: why for name, why in self.doubted.items() if name == "client.secret"})

    def _hint_for(self, role: str) -> list[Binding]:
        m, found = self.machine, {}
        for visit in self.visits if role in self.domain.variables else ():
            probed = evaluate_at(m, visit, self.hints[role])
            for there, value in expected_values(m, visit, probed.value) if probed else ():
                if not (isinstance(value, Sym) and value.origin is Origin.SENDER):
                    term = term_of(m, value, "string")
                    found[term] = Binding(role, term, there, self.hints[role], HINTED)
        return list(found.values())

    @cached_property
    def visits(self) -> list[Visit]:
        return [each for each in handling_visits(self.run, self.message) if not each.in_setup]

    @cached_property
    def in_reach(self) -> frozenset[str]:
        """The variables that the code reads, or could."""
        own = (each for each in self.visits if each.site.method is self.run.method or self._judges_in(each.site.method))
        said = {variable for visit in own for variable in Phrasebook(self.domain, visit).variables}
        said |= {"grant.used"} if self.domain.marks_it_used else set()
        return frozenset({*said, *(name for name, found in self.bindings.items() if found)})

    def _judges_in(self, method: Method) -> bool:
        return any(site.method is method for site in self.message.intakes)

    def run_again(self, index: Index, method: Method, identity_is_equality: bool = False) -> Run:
        return run_on_a_message(
            index, self.machine.dependencies, method, type(self.domain), self.logic, identity_is_equality
        )

    def acceptance_in(self, patched: Run, token: Token) -> Acceptance:
        """An outcome that only bad messages get, beside one that good ones get, is a refusal."""
        found = domain_of(patched).accepting(acceptance(patched, token, Evidence.COMPLETION))
        good_shapes = {end.shape for end in found.ends if self.admits_good(end.inputs)}
        ends = [
            end for end in found.ends if end.inputs and (end.shape in good_shapes or not end.shape or not good_shapes)
        ]
        turned_away = any_of(each for each in found.responses if good_shapes and not self.admits_good(each))
        return replace(found, ends=[end._replace(inputs=end.inputs & ~turned_away) for end in ends])

    def ordinary(self) -> list[Formula]:
        return [self.walk(net).finishes(["required"]) for net in self.nets]

    def excuses(self, net: SpecNet) -> bool:
        return False

    def roles_of(self, net: SpecNet) -> list[str]:
        return []

    def values(self, name: str) -> Values:
        m, message = self.machine, self.message
        if name == "now":
            return [(TRUE, term_of(m, NOW, "number"))]
        if name in self._hinted:
            return [(each.is_set & ~self._is_blank(each.term), each.term) for each in self._hinted[name]]
        there = message.has(m, name.removesuffix("_hash") if name.startswith(("request", "response")) else name)
        return [(there if is_time(name) else there & ~message.is_blank(m, name), message.term(m, name))]

    def truth(self, name: str) -> Formula:
        return FALSE if name.startswith("token.") else self.domain.truth(name)

    def walk(self, net: SpecNet, events: Events | None = None) -> Walk:
        """Without events, every one that the net waits for comes in its turn."""
        awaited = [(each.event, TRUE) for each in net.transitions if each.event]
        return Walk(net, self, awaited if events is None else events)

    def events_in(self, found: Run, accepted: Formula) -> Events:
        fired = [(each.event, each.fires) for each in found.machine.net.transitions if each.event]
        return [("receive", TRUE), *fired, ("accept", accepted)]

    def breaking(self, net: SpecNet, run: Run, accepted: Formula) -> Formula:
        return self.facts & accepted & ~self.walk(net, self.events_in(run, accepted)).finishes()

    @cached_property
    def facts(self) -> Formula:
        m, message, domain = self.machine, self.message, self.domain
        in_reach = self.in_reach  # first, since trying expressions may bring in what the facts speak of
        found = m.assumed & domain.facts() & self._between(self.values("now")[0][1], EARLIEST, LATEST)
        for name in domain.variables:
            if is_time(name):
                found &= self._between(message.term(m, name), 1, 2 * LATEST) & (
                    ~message.has(m, name) | self._dug_out(name)
                )
            elif not name.startswith(("request", "response", "client.secret")) or name.endswith("_hash"):
                found &= ~message.is_blank(m, name)
        for source in (each for each in domain.sources if each.key.endswith("[0]")):
            listing, first = (Sym(key, origin=Origin.OPERATOR, nullable=True) for key in (source.key[:-3], source.key))
            there = message.has(m, source.variable)
            found &= (there & present(m, listing) & present(m, first)) | (~there & ~present(m, first))
        if "grant.used" in domain.variables and "grant.used" not in in_reach:
            found &= ~message.holds(m, "grant.used")  # the store then holds only codes that were not retired
        given = (each for role, hinted in self._hinted.items() for each in hinted[:1] if role != "client.secret")
        return found & all_of(each.is_set & ~self._is_blank(each.term) for each in given)

    def _dug_out(self, name: str) -> Formula:
        """A value that is taken out of a container exists only where the code gets at it."""
        carriers = {key for key, variable in self.domain.carriers.items() if variable == name}
        reads = [
            each.reach
            for each in self.domain.sources
            if each.variable == name and each.is_used and each.key not in carriers
        ]

        def is_about_something_else(atom: Term) -> bool:
            return not any(each.taint & carriers for each in self.atoms.symbols(atom))

        return exists(any_of(reads), is_about_something_else) if carriers and reads else TRUE
