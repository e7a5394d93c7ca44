"""Judges the methods of a codebase in context: a check that every caller makes is not missing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from authfix_bot.java.declarations import CONSTRUCTOR, Method
from authfix_bot.nets.spec import SpecNet
from authfix_bot.protocol import roles
from authfix_bot.protocol.acceptance import Evidence
from authfix_bot.protocol.reading import Reading
from authfix_bot.repair.applicability import (
    Steering,
    applies,
    is_about_signing,
    is_for_one_claim,
    is_left_to_the_id_token,
    is_partial,
    only_peeks,
    subject_of,
)
from authfix_bot.repair.codebase import CALLER_DEPTH, Codebase
from authfix_bot.repair.judge import Judgement, judge
from authfix_bot.request import Progress
from authfix_bot.result import Verdict

_CALLERS = 30


@dataclass
class Survey:
    codebase: Codebase
    nets: Sequence[SpecNet]
    steering: Steering
    focus: Sequence[Method] = ()  # the code that was pointed at
    _judged: dict[tuple[Reading, str], Judgement | None] = field(default_factory=dict)

    def judgements(self, progress: Progress) -> list[Judgement]:
        absences = (net for net in self.nets if net.absence_of and self.steering.asked and self._is_one_method)
        if any(is_for_one_claim(self.focus[0], net) for net in absences):
            self.codebase.demand_claims()
        readings = list(self._focused() if self.focus else self._everywhere(progress))
        found = [
            each for reading in readings for net in self.nets for each in self._in_context(reading, net, CALLER_DEPTH)
        ]
        distinct: dict[tuple[Reading, str], Judgement] = {}
        for each in found:
            distinct.setdefault((each.reading, each.net.id), each)
        return _without_guesses(list(distinct.values()), self.focus)

    @property
    def _is_one_method(self) -> bool:
        return len({method.label for method in self.focus}) == 1

    def _everywhere(self, progress: Progress) -> Iterator[Reading]:
        methods = self.codebase.token_methods
        for number, method in enumerate(methods, 1):
            progress(f"Checking {method.label} ({number} of {len(methods)})")
            for reading in self.codebase.readings(method):
                takers = {site.method for site in reading.token.intakes}
                # Where a callee takes the token in and reads it, this method is reached as its caller.
                if not reading.token.is_text or method in takers or not any(map(self.codebase.readings, takers)):
                    yield reading

    def _focused(self) -> Iterator[Reading]:
        """The named methods; for one that has no token of its own, its nearest callers that do."""
        built = (method.owner for method in self.focus if method.name == CONSTRUCTOR)
        users = [each for owner in built for each in owner.methods if each in self.codebase.token_methods]
        level, seen = list(dict.fromkeys([*self.focus, *users])), {*self.focus, *users}
        for _ in range(CALLER_DEPTH + 1):
            found = [each for method in level for each in self.codebase.readings(method)]
            found = [each for each in found if each.run.visited.intersection(self.focus)]
            yield from (each for each in found if not self._is_wrapper(each))
            if any(not is_partial(each) for each in found) or any(
                self._judge(each, net) for each in found for net in self.nets
            ):
                return
            level = [caller for method in level for caller in self._callers(method) if caller not in seen]
            seen.update(level)

    def _is_wrapper(self, reading: Reading) -> bool:
        """Another of the named methods takes the token in for it."""
        takers = {site.method for site in reading.token.intakes}
        return reading.run.method not in takers and bool(takers.intersection(self.focus))

    def _callers(self, method: Method) -> list[Method]:
        callers = self.codebase.index.callers(method)
        return sorted(callers, key=lambda caller: caller.file is not method.file)[:_CALLERS]

    def _judge(self, reading: Reading, net: SpecNet) -> Judgement | None:
        if (reading, net.id) not in self._judged:
            # Naming a whole class does not say that each of its methods is meant to check the token.
            named = reading.run.method in self.focus and self._is_one_method
            nearby = reading.run.method in self.focus
            steering = replace(self.steering, named=named and self.steering.asked, nearby=nearby)
            self._judged[reading, net.id] = judge(reading, net, self.codebase.solver, steering)
        return self._judged[reading, net.id]

    def _outer(self, reading: Reading) -> Iterator[Reading]:
        """The same token as each caller sees it."""
        method = reading.run.method
        for caller in self._callers(method):
            for other in self.codebase.readings(caller):
                shared = not reading.token.is_text or set(reading.token.intakes).intersection(other.token.intakes)
                if shared and method in other.run.visited:
                    yield other

    def _dropping(self, callers: Iterable[Reading], callee: Reading, net: SpecNet, depth: int) -> Iterator[Judgement]:
        """Callers that act on the token whatever the callee says, also behind wrappers that hand its answer on."""
        for caller in callers:
            method = caller.run.method
            if caller.run.may_run_another(callee.run.method):
                continue
            if _acts_on(caller, callee):
                if (found := self._judge(caller, net)) and found.verdict is Verdict.VIOLATES:
                    yield found
            elif depth > 1:
                doubt = f"it seems to act on the token whatever {method.label} says"
                for found in self._dropping(self._outer(caller), callee, net, depth - 1):
                    yield found if "private" in method.modifiers else found.undecided(doubt)

    def _is_cargo_to_its_callers(self, reading: Reading) -> bool:
        """A private helper only verifies a token, and each caller believes another one."""
        method, token = reading.run.method, reading.token
        if "private" not in method.modifiers or token.read - {"alg", "kid"} or not token.verifications:
            return False
        believed = [self.codebase.readings(caller) for caller in self._callers(method)]
        return bool(believed) and all(believed) and not any(self._outer(reading))

    def _of_caller(
        self, caller: Reading, callee: Reading, net: SpecNet, own: Judgement | None, depth: int
    ) -> list[Judgement]:
        if own and caller.machine.frugal and any(each.in_setup for each in callee.machine.visits):
            return []  # it did not build what the callee checks with, and would take that to be sound
        if own and caller.run.may_run_another(callee.run.method):  # then its faults say nothing of the callee
            return [each for each in self._in_context(caller, net, 0) if each.verdict is Verdict.CONFORMS]
        return self._in_context(caller, net, depth)

    def _in_context(self, reading: Reading, net: SpecNet, depth: int) -> list[Judgement]:
        own = self._judge(reading, net)
        alone = [own] if own else []
        takes_it_in = not is_partial(reading) or (reading.token.is_text and reading.token.verifications)
        outer = list(self._outer(reading)) if depth and (own or takes_it_in) else []
        if not outer and not is_about_signing(net) and self._is_cargo_to_its_callers(reading):
            return []
        if outer and all(is_left_to_the_id_token(other, net) for other in outer):
            return []
        if own and own.verdict is Verdict.CONFORMS:
            # A caller may drop the result and log the user in all the same.
            return [own, *self._dropping(outer, reading, net, depth)]
        around = [each for other in outer for each in self._of_caller(other, reading, net, own, depth - 1)]
        verdicts = {each.verdict for each in around}
        if own is None or not around or any(each.reading.excuses(net) for each in around):
            return around or alone
        if own.verdict is Verdict.UNKNOWN:
            return alone if verdicts == {Verdict.UNKNOWN} else around
        if verdicts == {Verdict.UNKNOWN}:
            caller = around[0].reading.run.method.label
            if self.steering.told:
                assumption = f"As the report implies, the caller {caller} does not make up for it."
                return [replace(own, assumptions=(*own.assumptions, assumption))]
            return [own.undecided(f"the method breaks the rule, but its caller {caller} may make up for it")]
        knows_as_much = not own.missing_roles or all(each.missing_roles for each in around)
        if roles.NONCE in own.missing_roles and not _has_the_session(reading):
            knows_as_much &= not all(_has_the_session(each.reading) for each in around)
        pointed_at = reading.run.method in self.focus
        is_for_some_callers = not is_partial(reading) and any(not applies(other, net, self.steering) for other in outer)
        unread = set(subject_of(net)) - reading.compared
        is_left_to_callers = not is_partial(reading) and any(unread & other.compared for other in outer)
        is_its_own = (
            knows_as_much
            and not (is_for_some_callers or is_left_to_callers)
            and (pointed_at or not only_peeks(reading))
        )
        return alone if is_its_own and Verdict.CONFORMS not in verdicts else around


def _has_the_session(reading: Reading) -> bool:
    """Then a nonce can be kept there."""
    return any(param.type.simple in ("HttpSession", "HttpServletRequest") for param in reading.run.method.params)


def _acts_on(caller: Reading, callee: Reading) -> bool:
    """It does something with the token, or judges the claims of one whose signature it leaves to the callee."""
    judges_the_rest = is_partial(callee) and callee.token.verifications and caller.decisive & {"iss", "aud", "exp"}
    return caller.acceptance.evidence is not Evidence.COMPLETION or bool(judges_the_rest)


def _without_guesses(found: list[Judgement], focus: Iterable[Method]) -> list[Judgement]:
    """A report vouches for a violation only where no better informed code could be what it is about."""
    informed = {each.net.id for each in found if _is_informed(each)}
    decided = {each.net.id for each in found if each.verdict is not Verdict.UNKNOWN and not each.overlooks}
    named, kept = set(focus), []
    for each in found:
        if each.reading.run.method in named or each.trusts_the_sender:
            kept.append(each)
        elif not (_is_a_guess(each) and each.net.id in informed):
            kept.append(each.may_be_refused_by(each.overlooks) if each.overlooks and each.net.id in decided else each)
    return kept


def _is_informed(judgement: Judgement) -> bool:
    reading = judgement.reading
    return not _is_a_guess(judgement) and all(map(reading.bindings.get, reading.roles_of(judgement.net)))


def _is_a_guess(judgement: Judgement) -> bool:
    """The expected value is missing, or the token may be one of the project's own, which has no such claim."""
    is_own = judgement.verdict is Verdict.VIOLATES and judgement.net.category in judgement.reading.kind.never_carried
    return bool(judgement.missing_roles) or (is_own and bool(judgement.reading.roles_of(judgement.net)))
