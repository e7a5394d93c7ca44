"""Sorts a run's effects by what they say about the message: a login, a refusal, or neither."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from authfix_bot.check.run import Run
from authfix_bot.check.token import Token
from authfix_bot.execution.machine import Effect
from authfix_bot.nets.formula import Formula, any_of


@dataclass(frozen=True)
class Effects:
    logins: list[Effect]  # hand what the token says to something that holds the user
    others: list[Effect]  # failing those, the last things done for the request
    refusals: list[Effect]
    overriding: list[tuple[Formula, Effect]]  # let the user in whatever else happens, for these inputs
    responses: list[Effect]
    aborted: Formula  # the framework drops the request, whatever else happens
    sent_an_error: Formula  # which stops nothing by itself


def sort_effects(run: Run, token: Token) -> Effects:
    said = [(each, run.domain.ledger.effect(run.machine, each)) for each in run.machine.effects]

    def that(outcome: str, among: Iterable[tuple[Effect, frozenset[str]]] = said) -> list[Effect]:
        return [each for each, does in among if outcome in does]

    def where(outcome: str) -> Formula:
        return any_of(each.reach for each in that(outcome))

    kept = [pair for pair in said if not pair[1] & {"refuses", "bookkeeping"}]
    stores = [pair for pair in kept if token.is_revealed_by(pair[0].taint)]
    passing_on = that("passes_on", kept)
    marks = [each for each in that("marks_login", kept) if not each.reach.meets(~token.received)]
    overriding = [(each.reach & ~where("logs_out"), each) for each in that("starts_session", stores)]
    overriding += [(each.reach & where("sends_error"), each) for each in passing_on]
    others = _last([each for each, _ in stores]) or marks or passing_on
    return Effects(
        that("logs_in", stores),
        others,
        that("refuses"),
        overriding,
        that("responds"),
        where("aborts"),
        where("sends_error"),
    )


def _last(effects: list[Effect]) -> list[Effect]:
    """Those that no later one follows: what is stored on the way is not yet acceptance."""
    return [
        each for at, each in enumerate(effects) if not any(each.reach.meets(later.reach) for later in effects[at + 1 :])
    ]
