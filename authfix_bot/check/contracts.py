"""What a call returns and throws by its contract, unless its body shows otherwise."""

from __future__ import annotations

from dataclasses import replace

from authfix_bot.check.alignment import Contract
from authfix_bot.execution import frames, opaque
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.operators import equal
from authfix_bot.execution.symbols import derive, present, truth
from authfix_bot.execution.values import Flag, Opacity, Value
from authfix_bot.java.types import BOOLEANS, resolve_type
from authfix_bot.nets.formula import TRUE, BudgetSpentError, atoms_of
from authfix_bot.nets.guards import Scope, compile_guard
from authfix_bot.nets.terms import variables

_TRIAL = 50_000  # operations on path conditions that a body may take to show what it does


def by_contract(m: Machine, scope: Scope, contract: Contract, call: Invocation) -> Value | None:
    """None leaves the call to the machine."""
    if "compares" in contract.does and len(call.args) == 2 and not _body_is_exact(m, call):
        return Flag(equal(m, call.args[0], call.args[1]) & present(m, call.args[0]))
    if "skip" in contract.does:
        return opaque.call(m, call)
    if not (contract.true_when or contract.throws_unless or contract.only_checks or "decides_nothing" in contract.does):
        return None
    if _body_is_exact(m, call):
        return None
    if contract.only_checks:
        names = (name for each in contract.only_checks for _, term in scope.values(each) for name in variables(term))
        return opaque.call(m, replace(call, args=[m.symbols[name] for name in names if name in m.symbols]))
    if contract.throws_unless:
        declared = (
            [resolve_type(m.index, each, call.method.owner) for each in call.method.throws] if call.method else []
        )
        thrown = declared[0] if declared else m.model_type("java.lang.RuntimeException")
        m.throw_if(~compile_guard(contract.throws_unless, scope), thrown)
    if contract.true_when:
        return Flag(compile_guard(contract.true_when, scope))
    made = derive(m, call.name, [call.receiver, *call.args], call.returns)
    return made if contract.throws_unless else replace(made, opacity=Opacity.CLEAR, taint=frozenset({made.key}))


def _body_is_exact(m: Machine, call: Invocation) -> bool:
    """Then it is run, and a contract that credits it with more counts for nothing."""
    method, logic = call.method, m.logic
    if method is None or method.file.is_model or not method.has_body:
        return False
    before, depth, budget, reads = m.state.reach, len(m.stack), logic.budget, len(m.reads)
    logic.budget = min(budget, logic.work + _TRIAL)
    try:
        with m.aside(m.state.where(TRUE), m.frame):
            value = frames.invoke(m, method, call.receiver, call.args)
            verdict = truth(m, value) if method.returns.simple in BOOLEANS else TRUE
            atoms = {*atoms_of(m.state.reach), *atoms_of(verdict)} - {*atoms_of(before)}
    except BudgetSpentError:
        return False
    finally:
        logic.budget = budget
        del m.stack[depth:], m.reads[reads:]
    symbols = (m.symbols.get(name) for atom in atoms for name in variables(atom))
    return not any(each and each.opacity and not each.meaning for each in symbols)
