"""Holds one reading of a method to one rule, and gives one of the three verdicts."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from authfix_bot.execution.values import Site, Sym
from authfix_bot.nets.formula import FALSE, BudgetSpentError, Formula, atoms_of, for_all
from authfix_bot.nets.solver import Solver
from authfix_bot.nets.spec import SpecNet
from authfix_bot.nets.terms import Term
from authfix_bot.protocol.atoms import SOUNDS_LIKE_A_CHECK, Blindness
from authfix_bot.protocol.reading import Reading
from authfix_bot.repair.applicability import Steering, applies, checks_subject, is_about_signing, only_peeks, subject_of
from authfix_bot.repair.configurations import opt_in, sound_configuration
from authfix_bot.repair.lockouts import comparison_for, locks_out
from authfix_bot.result import Verdict


@dataclass(frozen=True)
class Judgement:
    reading: Reading
    net: SpecNet
    verdict: Verdict
    reason: str = ""  # why it is unknown
    failing: Formula = FALSE  # inputs that break the rule, whatever unseen code does
    culprit: Sym | None = None  # what could not be seen into
    assumptions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    missing_roles: tuple[str, ...] = ()
    overlooks: Sym | None = None  # an unseen call, named like a check, that a report was taken to rule out
    locks_out: Site | None = None  # an `==` that refuses the inputs in `failing`, which are good ones

    @property
    def trusts_the_sender(self) -> bool:
        return bool(self.reading.trusts_the_sender.intersection(subject_of(self.net)))

    def undecided(self, reason: str, culprit: Sym | None = None) -> Judgement:
        return replace(self, verdict=Verdict.UNKNOWN, reason=reason, culprit=culprit)

    def may_be_refused_by(self, call: Sym) -> Judgement:
        reason = f"{_unseen(call)} is handed the token and may refuse it"
        return replace(self.undecided(reason, call), assumptions=())


def judge(reading: Reading, net: SpecNet, solver: Solver, steering: Steering) -> Judgement | None:
    """None where the rule does not apply."""
    if not applies(reading, net, steering):
        return None
    reading.logic.renew()
    try:
        return with_lockouts(_judge(Judgement(reading, net, Verdict.CONFORMS), solver, steering))
    except BudgetSpentError as error:
        return Judgement(reading, net, Verdict.UNKNOWN, str(error))


def with_lockouts(found: Judgement | None) -> Judgement | None:
    """In code that was read as it was meant, the `==` is the violation. No other can be shown until it is gone."""
    if found is None or not locks_out(found.reading):
        return found
    reading = found.reading
    if comparison := comparison_for(reading, found.net):
        good = reading.facts & reading.acceptance.accepted & reading.walk(found.net).finishes(["required"])
        return Judgement(reading, found.net, Verdict.VIOLATES, failing=good, locks_out=comparison.site)
    if found.verdict is Verdict.VIOLATES:
        site = reading.machine.identities[0].site
        return found.undecided(f"the rule would be broken, but `{site.code}` (line {site.line}) lets nobody in")
    return found


def _judge(found: Judgement, solver: Solver, steering: Steering) -> Judgement | None:
    reading, net = found.reading, found.net
    accepted = reading.acceptance.accepted
    if not solver.satisfiable(reading.facts & accepted):
        is_telling = steering.named or (reading.token.is_text and reading.token.verifications)
        return found.undecided("no path was found on which the method accepts a token") if is_telling else None
    missing = tuple(role for role in reading.roles_of(net) if not reading.bindings[role])
    for role in missing:
        reading.suppose(role)
    breaking = reading.breaking(net, reading.run, accepted)
    strictly = breaking & reading.under(reading.strict)
    if not solver.satisfiable(strictly):
        return _unless_in_doubt(found) or replace(found, notes=waivers(reading, net, accepted, breaking, solver))
    if only_peeks(reading) and not steering.named:
        reason = "the method reads the token without checking it, which is sound only if it was checked before"
        return found.undecided(reason) if subject_of(net)[0] == "signature_valid" or steering.asked else None
    if reading.excuses(net) and not steering.named:
        return found.undecided("the method takes expired tokens, which its name suggests is meant")
    if reading.roles_of(net) and any(reading.atoms.is_paired(atom, subject_of(net)) for atom in atoms_of(accepted)):
        return found.undecided(f"{net.category} is compared with another token's, which is sound if that was checked")
    if subject_of(net) == ["aud"] and (claim := _in_place_of_aud(reading)):
        return found.undecided(f"`{claim}` is checked in place of aud, as some providers ask for their access tokens")
    if site := reading.acceptance.unclear:
        return found.undecided(f"it cannot be told whether `{site.code}` (line {site.line}) refuses the token")
    if missing and not steering.told and not found.trusts_the_sender:
        return found.undecided(f"nothing in reach shows what {missing[0]} is")
    found = allow_for_unseen_code(replace(found, missing_roles=missing), strictly, solver, steering)
    if found.verdict is not Verdict.VIOLATES:
        return found
    if setting := opt_in(reading, net, found.failing, solver):
        return found.undecided(f"such a token gets in only when `{setting}` allows it, which may be meant")
    if steering.told:
        return found
    if not (steering.asked or _is_owed(reading, net)):
        return found.undecided(f"the {net.category} claim is never checked, but nothing shows that this is an ID token")
    if validators := _injected_validators(reading):
        return found.undecided(f"`{validators}` is filled at run time, and one of its items may make this check")
    if setting := sound_configuration(reading, net, found.failing, solver):
        return found.undecided(f"the rule is broken under some settings and not under others: see `{setting}`")
    return found


def _in_place_of_aud(reading: Reading) -> str | None:
    if reading.kind.is_for_this_client or "aud" in reading.compared:
        return None
    compared = (atom for atom in atoms_of(reading.acceptance.accepted) if atom.op != "var")
    taint = {each for atom in compared for symbol in reading.atoms.symbols(atom) for each in symbol.taint}
    return next((each for each in ("client_id", "cid", "appid", "azp") if reading.token.variable(each) in taint), None)


def _injected_validators(reading: Reading) -> str | None:
    """Only two items of such a list are followed, which is too few to say that none of them checks a claim."""
    picks = (
        each for each in reading.machine.symbols.values() if re.match(r"which \w*(Validator|Verifier) ", each.name)
    )
    lists = (re.match(r"(?:this\.)?(.*)\[\d] is a ", each.key) for each in picks)
    return next((each[1] for each in lists if each), None)


def _is_owed(reading: Reading, net: SpecNet) -> bool:
    """Whether the check is due even though nobody asked for it. A JWT of no known kind may need few."""
    if reading.kind.is_for_this_client or is_about_signing(net) or set(subject_of(net)) & reading.compared:
        return True
    is_doubtful = net.category in reading.kind.never_carried or reading.cast.suspicions.keys() & net.variables.keys()
    return reading.kind.is_access_token and bool(reading.token.verifications) and not is_doubtful


def _unless_in_doubt(found: Judgement) -> Judgement | None:
    """No input breaks the rule as the code was read, but the reading may have missed something."""
    reading, net = found.reading, found.net
    if (site := reading.acceptance.remembered) and "now" in net.variables:
        return found.undecided(
            f"`{site.code}` (line {site.line}) gives a remembered answer, which may outlive the token"
        )
    if net.category == "nonce" and reading.kind.is_access_token:
        return found.undecided("the nonce is read from the access token, which says nothing of the ID token's")
    for role in (each for each in reading.roles_of(net) if each in reading.cast.passed_over):
        if reading.kind.is_id_token and not net.absence_of:
            used, other = reading.bindings[role][0].code, reading.cast.passed_over[role]
            return found.undecided(f"{net.category} is compared with `{used}`, although `{other}` looks like {role}")
    return None


def blindness_of(reading: Reading, net: SpecNet) -> Callable[[Term], Blindness]:
    expected = [binding.term for role in reading.roles_of(net) for binding in reading.bindings[role]]
    subject = subject_of(net)
    return lambda atom: reading.atoms.blindness(atom, subject, expected)


def allow_for_unseen_code(found: Judgement, breaking: Formula, solver: Solver, steering: Steering) -> Judgement:
    """A violation has to stand whichever way unseen code decides, unless a report vouches for it."""
    reading, blindness = found.reading, blindness_of(found.reading, found.net)
    unseen = {atom: kind for atom in atoms_of(breaking) if (kind := blindness(atom)) is not Blindness.NONE}
    if solver.satisfiable(certain := for_all(breaking, unseen.__contains__)):
        return replace(found, verdict=Verdict.VIOLATES, failing=certain)

    def culprits(kind: Blindness) -> list[Sym]:
        symbols = (symbol for atom in unseen if unseen[atom] is kind for symbol in reading.atoms.symbols(atom))
        return sorted(symbols, key=lambda symbol: (symbol.site is None, not symbol.opacity))

    likely = for_all(breaking, lambda atom: unseen.get(atom) is Blindness.SUBJECT)
    if not solver.satisfiable(likely):
        culprit = culprits(Blindness.SUBJECT)[0]
        return found.undecided(f"it depends on {_unseen(culprit)}", culprit)
    if not steering.told:
        return found.may_be_refused_by(culprits(Blindness.WHOLE_TOKEN)[0])
    calls = dict.fromkeys(_unseen(symbol) for symbol in culprits(Blindness.WHOLE_TOKEN) if symbol.opacity)
    assumptions = tuple(f"As the report implies, {call} does not make this check." for call in calls)
    checks = [each for each in culprits(Blindness.WHOLE_TOKEN) if SOUNDS_LIKE_A_CHECK.search(each.name)]
    # A method that makes the check on other paths does not leave it to that call.
    overlooks = checks[0] if checks and not _attempts(found) else None
    return replace(found, verdict=Verdict.VIOLATES, failing=likely, assumptions=assumptions, overlooks=overlooks)


def _attempts(found: Judgement) -> bool:
    return found.net.about == "token" and checks_subject(found.reading, found.net)


def _unseen(symbol: Sym) -> str:
    if symbol.site is None:
        return f"`{symbol.key}`, which cannot be followed,"
    where = f"`{symbol.site.code}` (line {symbol.site.line} of {symbol.site.method.label})"
    return f"{where}, where {symbol.name}" if " " in symbol.name else f"{where}, which cannot be seen into,"


def waivers(reading: Reading, net: SpecNet, accepted: Formula, breaking: Formula, solver: Solver) -> tuple[str, ...]:
    """The ways in which a token gets in without the check, all of them the operator's or the net's own doing."""
    walk, found = reading.walk(net), []
    for transition in (each for each in net.transitions if each.duty == "waiver"):
        if solver.satisfiable(reading.facts & accepted & walk.finishes() & ~walk.finishes(without=transition)):
            bindings = [
                each for name in net.variables if name in transition.guard for each in reading.bindings.get(name, ())
            ]
            code = f" (`{bindings[0].code}`)" if bindings else ""
            found.append(f"The {net.category} check is skipped when {transition.label}{code}.")
    for atom, value in reading.strict.items():
        if solver.satisfiable(breaking & reading.under({**reading.strict, atom: not value})):
            key = reading.atoms.symbols(atom)[0].key
            state = "is not set" if key.startswith("has(") else f"is {str(not value).lower()}"
            setting = (key[4:-1] if key.startswith("has(") else key).removeprefix("this.").removesuffix("[0]")
            found.append(f"The {net.category} check is skipped when `{setting}` {state}.")
    return tuple(found)
