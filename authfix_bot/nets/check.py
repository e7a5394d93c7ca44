"""Walks a spec net beside the events of a program net.

Guards speak of one input, which no step changes. So the walk keeps, for each marking, the inputs under which the
spec can be there. A program transition takes a spec transition with it for the inputs that satisfy both its path
condition and the spec's guard; for the rest it fires alone.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from authfix_bot.nets.formula import FALSE, TRUE, Formula, any_of, true_under
from authfix_bot.nets.guards import Scope, compile_guard
from authfix_bot.nets.spec import Duty, Marking, SpecNet, SpecTransition
from authfix_bot.nets.terms import Scalar, Term

Events = Sequence[tuple[str, Formula]]  # each event with its path condition, in firing order

ANY_DUTY: tuple[Duty, ...] = ("required", "tolerated", "waiver")


@dataclass(frozen=True)
class Stuck:
    marking: Marking
    transition: SpecTransition


def fire(marking: Marking, transition: SpecTransition) -> Marking | None:
    if not marking.issuperset(transition.inputs):
        return None
    return marking.difference(transition.inputs).union(transition.outputs)


class Walk:
    def __init__(self, net: SpecNet, scope: Scope, events: Events) -> None:
        self._net = net
        self._events = events
        self._guards = {transition.id: compile_guard(transition.guard, scope) for transition in net.transitions}

    def finishes(self, duties: Collection[Duty] = ANY_DUTY, without: SpecTransition | None = None) -> Formula:
        """The inputs for which the spec reaches its final marking by transitions of these duties."""
        usable = [t for t in self._net.transitions if t.duty in duties and t is not without]
        return self._markings(usable).get(frozenset(self._net.final), FALSE)

    def takes(self, event: str) -> Formula:
        """The inputs for which the spec gets past a transition with this event."""
        after = {place for each in self._net.transitions if each.event == event for place in each.outputs}
        reached = self._markings(self._net.transitions).items()
        return any_of(inputs for marking, inputs in reached if marking & after)

    def stuck(self, values: Mapping[Term, Scalar]) -> Stuck:
        """How far the spec gets on an input that it does not finish on, and what stops it."""
        markings = self._markings(self._net.transitions)
        reached = [marking for marking, inputs in markings.items() if true_under(inputs, values)]
        ahead = {m: {fire(m, t) for t in self._net.transitions} - {None} for m in reversed(reached)}
        # Markings stand in the order in which any input first reaches them, which need not be this input's.
        furthest = min((m for m in ahead if ahead[m]), key=lambda m: not ahead[m].isdisjoint(reached))
        waiting = [transition for transition in self._net.transitions if fire(furthest, transition)]
        return Stuck(furthest, min(waiting, key=lambda transition: ANY_DUTY.index(transition.duty)))

    def _markings(self, transitions: Sequence[SpecTransition]) -> dict[Marking, Formula]:
        at = {frozenset(self._net.initial): TRUE}
        silent = [transition for transition in transitions if transition.event is None]
        while self._advance(at, silent, TRUE):
            pass
        for event, occurs in self._events:
            self._advance(at, [transition for transition in transitions if transition.event == event], occurs)
            while self._advance(at, silent, TRUE):
                pass
        return at

    def _advance(self, at: dict[Marking, Formula], transitions: Sequence[SpecTransition], occurs: Formula) -> bool:
        grew = False
        for marking, inputs in list(at.items()):
            for transition in transitions:
                if (following := fire(marking, transition)) is not None:
                    before = at.get(following, FALSE)
                    after = before | (inputs & occurs & self._guards[transition.id])
                    if after is not before:
                        at[following], grew = after, True
        return grew
