"""Judges the methods that handle one kind of message, each in the context of its callers."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from authfix_bot.java.declarations import Method
from authfix_bot.nets.spec import SpecNet
from authfix_bot.protocol.exchange.reading import MessageReading, domain_of
from authfix_bot.repair.applicability import Steering
from authfix_bot.repair.codebase import CALLER_DEPTH
from authfix_bot.repair.exchange.codebase import MessageCodebase
from authfix_bot.repair.exchange.judge import Evidence, judge, makes_the_check
from authfix_bot.repair.judge import Judgement
from authfix_bot.request import Progress
from authfix_bot.result import Verdict

_CALLERS = 12


@dataclass
class MessageSurvey:
    codebase: MessageCodebase
    nets: Sequence[SpecNet]
    steering: Steering
    insisted: Collection[str]
    focus: Sequence[Method] = ()
    _judged: dict[tuple[Method, str], Judgement | None] = field(default_factory=dict)

    def judgements(self, progress: Progress) -> list[Judgement]:
        progress(f"Looking for each {self.codebase.kind.noun}")
        found = {}
        is_named = self.steering.asked and len({each.label for each in self.focus}) == 1
        for net in (each for each in self.nets if each.applies != "on_request" or is_named or each.id in self.insisted):
            starts = self._focused(net) if self.focus else self._everywhere(net)
            for each in (each for method in starts for each in self._in_context(method, net, CALLER_DEPTH)):
                found[each.reading, net.id] = each
        kept = [each for each in found.values() if not any(_repeats(each, other) for other in found.values())]
        return [each for each in kept if not any(_belongs_with(each, other) for other in kept)]

    def _everywhere(self, net: SpecNet) -> Iterator[Method]:
        for method in self.codebase.candidates:
            if self._judge(method, net):
                yield method
            elif self.codebase.reading(method):  # its callers may show more of the message's way
                yield from (
                    caller
                    for caller in self._callers(method)
                    if self._runs(caller, method) and self._judge(caller, net)
                )

    def _focused(self, net: SpecNet) -> list[Method]:
        """The named methods; for ones that show too little, their nearest callers that show more."""
        level, seen = list(self.focus), set(self.focus)
        if not any(
            self.codebase.kind.in_file.search(each.file.code) or self.codebase.may_handle_one(each) for each in level
        ):
            return []
        for _ in range(CALLER_DEPTH + 1):
            found = [
                each
                for each in level
                if any(self._runs(each, named) for named in self.focus) and self._judge(each, net)
            ]
            if found:
                return found
            level = list(
                dict.fromkeys(caller for method in level for caller in self._callers(method) if caller not in seen)
            )[:_CALLERS]
            seen.update(level)
        return []

    def _callers(self, method: Method) -> list[Method]:
        callers = self.codebase.index.callers(method)
        return sorted(callers, key=lambda caller: caller.file is not method.file)[:_CALLERS]

    def _runs(self, caller: Method, method: Method) -> bool:
        reading = self.codebase.reading(caller)
        return reading is not None and method in reading.run.visited

    def _judge(self, method: Method, net: SpecNet) -> Judgement | None:
        if (method, net.id) not in self._judged:
            reading = self.codebase.reading(method)
            named = self.steering.asked and len({each.label for each in self.focus}) == 1
            evidence = Evidence(
                replace(self.steering, named=named),
                net.id in self.insisted,
                partial(self._checking_elsewhere, method, net),
            )
            self._judged[method, net.id] = judge(reading, net, evidence) if reading else None
        return self._judged[method, net.id]

    def _checking_elsewhere(self, method: Method, net: SpecNet) -> list[MessageReading]:
        """Callers are left out: what they do is judged with the method in its context."""
        kind = self.codebase.kind
        words = re.compile("|".join(filter(None, map(kind.variables.get, net.subject))), re.IGNORECASE)
        likely = (
            each
            for each in self.codebase.candidates
            if (kind.shares_its_checks or each.owner is method.owner) and words.search(each.file.code.decode())
        )
        readings = filter(None, map(self.codebase.reading, likely))
        return [each for each in readings if method not in each.run.visited and makes_the_check(each, net)]

    def _in_context(self, method: Method, net: SpecNet, depth: int) -> list[Judgement]:
        own = self._judge(method, net)
        if own is None:
            return []
        if own.verdict is Verdict.CONFORMS and not _returns_its_refusal(own):
            return [own]
        callers = [caller for caller in self._callers(method) if self._runs(caller, method)] if depth else []
        around = [each for caller in callers for each in self._in_context(caller, net, depth - 1)]
        broken = [each for each in around if each.verdict is Verdict.VIOLATES]
        if own.verdict is Verdict.CONFORMS:
            return [own, *broken]  # a caller may drop the verdict, or skip the call
        if own.verdict is Verdict.UNKNOWN:
            return [own] if all(each.verdict is Verdict.UNKNOWN for each in around) else around
        if any(each.verdict is Verdict.CONFORMS for each in around):
            return around
        if around and not broken and not self.steering.told:
            caller = around[0].reading.run.method.label
            return [own.undecided(f"the method breaks the rule, but its caller {caller} may make up for it")]
        return broken if own.missing_roles and any(not each.missing_roles for each in broken) else [own]


def _returns_its_refusal(judgement: Judgement) -> bool:
    reading = judgement.reading
    refused = reading.token.received & ~reading.acceptance.accepted
    return any(each.kind == "return" and each.state.reach.meets(refused) for each in reading.run.exits)


def _belongs_with(one: Judgement, other: Judgement) -> bool:
    """Where several methods each see a part of a message's way, a missing check belongs beside most of the others."""

    def checks(judgement: Judgement) -> list[SpecNet]:
        reading = judgement.reading
        assert isinstance(reading, MessageReading)
        fellows = (net for net in reading.nets if net.applies != "on_request")
        return [net for net in fellows if makes_the_check(reading, net)]

    def is_partial(judgement: Judgement) -> bool:
        return not domain_of(judgement.reading.run).is_whole() and judgement.net not in checks(judgement)

    if one.net is not other.net or not domain_of(one.reading.run).shares_its_checks:
        return False
    return is_partial(one) and is_partial(other) and len(checks(one)) < len(checks(other))


def _repeats(one: Judgement, other: Judgement) -> bool:
    """A caller that only shows its callee's verdict again."""
    is_inside = other.reading is not one.reading and other.reading.run.method in one.reading.run.visited
    is_mutual = one.reading.run.method in other.reading.run.visited
    return one.net is other.net and one.verdict is other.verdict and is_inside and not is_mutual
