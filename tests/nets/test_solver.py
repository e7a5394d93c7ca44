import random
from itertools import product

import pytest

from authfix_bot.nets import solver as solver_module
from authfix_bot.nets.formula import BudgetSpentError, Logic, all_of, true_under
from authfix_bot.nets.solver import Solver
from authfix_bot.nets.terms import apply, const, evaluate, var

S, T, X, Y = var("s", "string"), var("t", "string"), var("x", "number"), var("y", "number")
TEXTS = ["", "a", "b", "A", "ab", "ba", "aB", "aba"]


@pytest.fixture
def holds():
    logic = Logic()
    return lambda op, *args: logic.holds(apply(op, *args))


def test_unsatisfiable_is_so_for_real_strings(holds):
    rng, solver, refuted = random.Random(2), Solver(), 0

    def text():
        plain = rng.choice([S, S, S, T, const(rng.choice(TEXTS)), const(rng.choice(TEXTS))])
        return apply(rng.choice(["lower", "upper"]), plain) if rng.random() < 0.15 else plain

    for _ in range(400):
        atoms = [holds(rng.choice(["==", "starts_with", "ends_with", "contains"]), text(), text()) for _ in range(4)]
        formula = all_of(atom if rng.random() < 0.75 else ~atom for atom in atoms)
        if formula and not solver.satisfiable(formula):
            refuted += 1
            assert not any(true_under(formula, {S: s, T: t}) for s, t in product(TEXTS, repeat=2))
    assert refuted > 15


@pytest.mark.parametrize("op", ["starts_with", "ends_with"])
def test_two_affixes_conflict_unless_one_extends_the_other(holds, op):
    assert Solver().satisfiable(holds(op, S, const("a")) & holds(op, S, const("aba")))
    assert not Solver().satisfiable(holds(op, S, const("a")) & holds(op, S, const("b")))


def test_equality_entails_a_prefix_but_not_the_reverse(holds):
    same, prefix = holds("==", S, T), holds("starts_with", S, T)
    assert not Solver().satisfiable(same & ~prefix)
    assert Solver().satisfiable(prefix & ~same)


def test_arithmetic_agrees_with_brute_force_and_models_satisfy(holds):
    rng, solver, answers = random.Random(3), Solver(), set()
    bounds = all_of(holds("<", const(-5), each) & holds("<", each, const(5)) for each in (X, Y))

    def number():
        return apply(rng.choice("+-*/"), rng.choice([X, Y]), const(rng.randint(-3, 3)))

    for _ in range(120):
        formula = bounds & holds("==", number(), number()) & holds("<", number(), number()) & ~holds("<", X, number())
        model = solver.solve(formula)
        answers.add(model is None)
        assert bool(model) == any(true_under(formula, {X: x, Y: y}) for x, y in product(range(-4, 5), repeat=2))
        assert model is None or true_under(formula, {each: model[each] for each in (X, Y)})
    assert answers == {True, False}


@pytest.mark.parametrize(("left", "right", "quotient"), [(7, 2, 3), (-7, 2, -3), (7, -2, -3), (-7, -2, 3)])
def test_division_rounds_toward_zero(holds, left, right, quotient):
    divided = apply("/", X, const(right))
    assert evaluate(divided, {X: left}) == quotient
    assert not Solver().satisfiable(holds("==", X, const(left)) & ~holds("==", divided, const(quotient)))


def test_a_model_meets_earlier_wishes_first_and_uses_examples(holds):
    wishes = [holds("==", X, const(0)), holds("==", X, const(2)), holds("==", X, const(3))]
    formula = holds("<", const(1), X) & ~holds("==", S, T)
    model = Solver().solve(formula, wishes, lambda term: ["ours"] if term == T else ["ours", "theirs"])
    assert (model[X], model[S], model[T]) == (2, "theirs", "ours")


def test_flags_are_false_where_there_is_a_choice():
    logic, a, b = Logic(), var("a", "boolean"), var("b", "boolean")
    assert Solver().solve(logic.holds(a) | logic.holds(b)) == {a: False, b: True}


def test_undecided_is_never_read_as_unsatisfiable(holds, monkeypatch):
    monkeypatch.setattr(solver_module, "_RESOURCE_LIMIT", 1)
    with pytest.raises(BudgetSpentError, match="could not decide"):
        Solver().satisfiable(holds("<", X, Y) & holds("<", Y, const(3)))
