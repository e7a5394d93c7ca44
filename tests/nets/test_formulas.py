import random
from itertools import product

import pytest

from authfix_bot.nets import formula as f
from authfix_bot.nets.terms import var

ATOMS = [var(name, "boolean") for name in "abcde"]
ROWS = frozenset(product((False, True), repeat=len(ATOMS)))


def random_formula(rng, logic, depth=4):
    """A diagram, and the rows on which it should hold."""
    if depth == 0:
        column = rng.randrange(len(ATOMS))
        return logic.holds(ATOMS[column]), frozenset(row for row in ROWS if row[column])
    (p, p_rows), (q, q_rows) = (random_formula(rng, logic, rng.randrange(depth // 2, depth)) for _ in range(2))
    return rng.choice([(p & q, p_rows & q_rows), (p | q, p_rows | q_rows), (~p & q, q_rows - p_rows)])


def table(formula):
    return {row for row in ROWS if f.true_under(formula, dict(zip(ATOMS, row, strict=True)))}


def put(row, column, value):
    return (*row[:column], value, *row[column + 1 :])


@pytest.fixture
def samples():
    rng, logic = random.Random(1), f.Logic()
    return [random_formula(rng, logic) for _ in range(200)] + [(f.TRUE, ROWS), (f.FALSE, frozenset())]


def test_connectives_match_truth_tables_and_equal_formulas_are_one_object(samples):
    seen = {}
    for formula, rows in samples:
        assert table(formula) == rows
        assert table(~formula) == ROWS - rows
        assert bool(formula) == bool(rows)
        assert seen.setdefault(rows, formula) is formula


def test_meeting_and_simplifying(samples):
    for (p, p_rows), (q, q_rows) in product(samples[-25:], repeat=2):
        assert p.meets(q) == bool(p_rows & q_rows)
        assert table(f.simplify(p, q)) & q_rows == p_rows & q_rows


def test_simplifying_drops_what_is_given():
    a, b, c = map(f.Logic().holds, ATOMS[:3])
    assert f.simplify(f.all_of([a, b, c]), a & c) is b


@pytest.mark.parametrize("column", range(len(ATOMS)))
def test_quantifiers_assignment_and_support(samples, column):
    atom = ATOMS[column]
    for formula, rows in samples:
        low, high = ({row for row in ROWS if put(row, column, value) in rows} for value in (False, True))
        assert table(f.assign(formula, {atom: False})) == low
        assert table(f.assign(formula, {atom: True})) == high
        assert table(f.exists(formula, atom.__eq__)) == low | high
        assert table(f.for_all(formula, atom.__eq__)) == low & high
        assert (atom in f.atoms_of(formula)) == (low != high)


def test_forty_unrelated_branches_leave_nothing_behind():
    logic = f.Logic()
    path = checked = logic.holds(ATOMS[0])
    for number in range(40):
        branch = logic.holds(var(f"branch{number}", "boolean"))
        path = f.any_of([path & branch, path & ~branch])
    assert path is checked


def test_a_spent_budget_raises_until_it_is_renewed():
    logic = f.Logic(budget=8)
    a, b, *rest = map(logic.holds, ATOMS)
    with pytest.raises(f.BudgetSpentError):
        f.all_of([a, b, *rest])
    logic.renew()
    assert table(a | b) == {row for row in ROWS if row[0] or row[1]}
