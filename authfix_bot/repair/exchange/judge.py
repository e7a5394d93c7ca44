"""Holds the handling of one message to one rule."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from authfix_bot.nets.formula import BudgetSpentError, Formula, atoms_of, exists
from authfix_bot.nets.guards import names_in
from authfix_bot.nets.spec import SpecNet
from authfix_bot.protocol.exchange.flows import FlowReading
from authfix_bot.protocol.exchange.kinds import HINT_ROLES
from authfix_bot.protocol.exchange.reading import MessageReading
from authfix_bot.repair.applicability import Steering
from authfix_bot.repair.configurations import opt_in, sound_configuration
from authfix_bot.repair.judge import Judgement, allow_for_unseen_code, waivers, with_lockouts
from authfix_bot.result import Verdict

_BINDS_THE_LOGIN = re.compile(r"(?i)code_?verifier|nonce")


class Evidence(NamedTuple):
    """What is known beyond the method itself."""

    steering: Steering
    insisted: bool  # a report, or a flag with its id, names this very rule
    checked_elsewhere: Callable[[], list[MessageReading]]  # other code that makes the rule's check


def expected_by(net: SpecNet) -> list[str]:
    """What the server has to know in order to make the check."""
    required = (each.guard for each in net.transitions if each.duty == "required")
    names = dict.fromkeys(name for guard in required for name in names_in(guard))
    return [
        name
        for name in names
        if name != "now" and not name.startswith(("request.", "response.")) and not name.endswith(("_hash", ".used"))
    ]


def makes_the_check(reading: MessageReading, net: SpecNet) -> bool:
    """Whether the code tries to, well or badly."""
    own = [name for name in net.subject if not name.startswith(("request.", "response."))] or net.subject
    retires = any(each.event == "retire" for each in net.transitions) and bool(reading.domain.occurs("retire"))
    return retires or bool(reading.decisive.intersection(own))


def judge(reading: MessageReading, net: SpecNet, evidence: Evidence) -> Judgement | None:
    """None where the rule does not apply."""
    reading.logic.renew()
    found = Judgement(reading, net, Verdict.CONFORMS, assumptions=tuple(reading.domain.assumptions))
    try:
        if all(each.id != net.id for each in reading.nets):
            return None
        if not _applies(reading, net, evidence):
            is_needed = "grant.expires_at" in net.subject and reading.domain.is_whole()
            return found.undecided("nothing in reach shows when the code expires") if is_needed else None
        return with_lockouts(_judge(found, reading, evidence))
    except BudgetSpentError as error:
        return found.undecided(str(error))


def _missing(reading: MessageReading, net: SpecNet) -> tuple[str, ...]:
    names = [] if isinstance(reading, FlowReading) else expected_by(net)
    return tuple(name for name in names if name not in reading.domain.at_hand(reading.in_reach))


def _applies(reading: MessageReading, net: SpecNet, evidence: Evidence) -> bool:
    domain, steering = reading.domain, evidence.steering
    if not domain.concerns(net.subject):
        return False
    if net.applies == "on_request" and not (evidence.insisted or steering.named):
        return False
    if makes_the_check(reading, net) or (isinstance(reading, FlowReading) and evidence.insisted):
        return True
    has_the_means = domain.could_be_had(reading.in_reach).issuperset(expected_by(net))
    if net.applies == "when_read" or (net.applies == "always" and not domain.is_whole() and not evidence.insisted):
        return False
    if not has_the_means and not (domain.is_whole() and (net.applies == "always" or evidence.insisted)):
        return False
    if not domain.shares_its_checks:
        if steering.named or domain.is_whole():
            return True
        return steering.told and any(domain.is_like(each.domain) for each in evidence.checked_elsewhere())
    return domain.is_whole() or (evidence.insisted and steering.named) or not evidence.checked_elsewhere()


def _judge(found: Judgement, reading: MessageReading, evidence: Evidence) -> Judgement | None:
    net, solver, steering = found.net, reading.terms.solver, evidence.steering
    accepted = reading.acceptance.accepted
    if not solver.satisfiable(reading.facts & accepted):
        return None
    breaking = _breaking(reading, net, evidence)
    strictly = breaking & reading.under(reading.strict)
    if not solver.satisfiable(strictly):
        return replace(found, notes=waivers(reading, net, accepted, breaking, solver))
    if delegated := reading.domain.delegated.intersection(net.subject):
        return found.undecided(f"the store is handed {min(delegated)}, and may make the check")
    judged = allow_for_unseen_code(replace(found, missing_roles=_missing(reading, net)), strictly, solver, steering)
    if judged.verdict is not Verdict.VIOLATES:
        return judged
    judged = replace(judged, assumptions=tuple(dict.fromkeys([*found.assumptions, *judged.assumptions])))
    if setting := opt_in(reading, _with_waivers_as_good(net), judged.failing, solver):
        return judged.undecided(f"it gets in only when `{setting}` allows it, which may be meant")
    if unseen := [each for each in judged.missing_roles if each not in HINT_ROLES]:
        return judged.undecided(f"nothing in reach shows what {unseen[0]} is")
    if not makes_the_check(reading, net) and (guard := reading.domain.is_guarded(net.subject)):
        return judged.undecided(guard)
    doubt = _doubt(reading, net, evidence)
    if steering.told:
        return judged
    if doubt is None and (setting := sound_configuration(reading, net, judged.failing, solver)):
        doubt = f"the rule is broken under some settings and not under others: see `{setting}`"
    return judged.undecided(doubt) if doubt else judged


def _with_waivers_as_good(net: SpecNet) -> SpecNet:
    """A switch that grants what the net waives, such as subdomains, is not there to let bad messages in."""
    duties = (replace(each, duty="required") if each.duty == "waiver" else each for each in net.transitions)
    return replace(net, transitions=tuple(duties))


def _breaking(reading: MessageReading, net: SpecNet, evidence: Evidence) -> Formula:
    accepted = reading.acceptance.accepted
    if not isinstance(reading, FlowReading):
        return reading.breaking(net, reading.run, accepted)
    reading.suppose_all_but_the_nonce()
    found = reading.breaking(net, reading.run, accepted)
    if evidence.insisted:
        return found
    # What is accepted in the end is left to the rules on each check. Here it is enough that a check comes too late.
    judged = {*atoms_of(reading.walk(net).finishes())}
    can_be_accepted = exists(accepted, lambda atom: atom not in judged)
    return found & ~can_be_accepted & _only_by_order(reading, net)


def _only_by_order(reading: FlowReading, net: SpecNet) -> Formula:
    """The inputs that break no duty which the code never sees to."""
    finishes = reading.walk(net).finishes()
    tested = set(atoms_of(reading.acceptance.accepted))
    return exists(finishes, tested.__contains__)


def _doubt(reading: MessageReading, net: SpecNet, evidence: Evidence) -> str | None:
    """Why a scan cannot be sure of a violation that a report would vouch for."""
    domain = reading.domain
    if (
        "sent.state" in net.subject
        and not makes_the_check(reading, net)
        and _BINDS_THE_LOGIN.search(reading.run.source)
    ):
        return "the state is not checked, but PKCE or a nonce may tie the callback to the browser"
    if makes_the_check(reading, net):
        return None
    if not domain.is_whole():
        return f"the check is not made here, but the method sees only a part of the {domain.noun}'s way"
    if others := evidence.checked_elsewhere():
        return f"the check is not made here, but {others[0].run.method.label} makes it and may run first"
    return domain.may_be_checked_outside(net.subject)
