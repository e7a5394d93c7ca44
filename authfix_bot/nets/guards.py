"""The guard language: `and`, `or`, `not`, comparisons, `in`, `+ - *`, `has(x)` and `several(list)`.

Its syntax is a subset of Python's, so `ast` parses it. Nothing is ever executed.
A comparison with an absent value is false, except `!=` and `not in`, which negate `==` and `in`.
"""

import ast
import functools
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Protocol

from authfix_bot.nets.formula import FALSE, TRUE, Formula, Logic, all_of, any_of
from authfix_bot.nets.spec import VariableType
from authfix_bot.nets.terms import Term, apply, const

# A scalar's possible values, or a list's members, each with the condition under which it is there.
Values = Sequence[tuple[Formula, Term]]

_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*"}
_LONGEST = 600  # characters, so that no walk over a guard runs out of stack
_ORDER = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)


class GuardError(ValueError):
    """A guard that does not parse or is not well typed."""


class Scope(Protocol):
    """Gives a net's variables their meaning."""

    logic: Logic

    def values(self, name: str) -> Values: ...

    def truth(self, name: str) -> Formula: ...


@functools.lru_cache(maxsize=1024)
def _parse(text: str) -> ast.expr:
    if len(text) > _LONGEST:
        raise GuardError(f"a guard has at most {_LONGEST} characters")
    try:
        return ast.parse(" ".join(text.split()) or "True", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise GuardError(f"cannot parse guard {text!r}") from error


def names_in(text: str) -> list[str]:
    tree = _parse(text)
    inner = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    inner |= {id(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return [
        ast.unparse(node)
        for node in ast.walk(tree)
        if isinstance(node, ast.Name | ast.Attribute) and id(node) not in inner
    ]


def equalities_in(text: str) -> list[tuple[str, str]]:
    tests = (node for node in ast.walk(_parse(text)) if isinstance(node, ast.Compare))
    return [
        (ast.unparse(each.left), ast.unparse(each.comparators[0]))
        for each in tests
        if isinstance(each.ops[0], ast.Eq | ast.NotEq)
    ]


def check_types(text: str, declared: Mapping[str, VariableType]) -> None:
    def expect(node: ast.expr, wanted: VariableType) -> None:
        if (found := type_of(node)) != wanted:
            raise GuardError(f"`{ast.unparse(node)}` is a {found} where a {wanted} is needed")

    def type_of(node: ast.expr) -> VariableType:
        match node:
            case ast.Constant(value=bool() | int() | str() as value):
                return const(value).sort
            case ast.Name() | ast.Attribute():
                if ast.unparse(node) not in declared:
                    raise GuardError(f"`{ast.unparse(node)}` is not a declared variable")
                return declared[ast.unparse(node)]
            case ast.BinOp(left, op, right) if type(op) in _ARITHMETIC:
                expect(left, "number")
                expect(right, "number")
                return "number"
            case ast.BoolOp(values=operands):
                for operand in operands:
                    expect(operand, "boolean")
            case ast.UnaryOp(ast.Not(), operand):
                expect(operand, "boolean")
            case ast.Call(ast.Name("has"), [argument], []) if type_of(argument) != "boolean":
                pass
            case ast.Call(ast.Name("several"), [argument], []):
                expect(argument, "list")
            case ast.Compare(left, [ast.In() | ast.NotIn()], [right]):
                expect(left, "string")
                expect(right, "list")
            case ast.Compare(left, [op], [right]) if isinstance(op, _ORDER):
                expect(left, "number")
                expect(right, "number")
            case ast.Compare(left, [ast.Eq() | ast.NotEq()], [right]) if type_of(left) in ("string", "number"):
                expect(right, type_of(left))
            case _:
                raise GuardError(f"`{ast.unparse(node)}` is not in the guard language")
        return "boolean"

    expect(_parse(text), "boolean")


def compile_guard(text: str, scope: Scope) -> Formula:
    """The meaning of a well-typed guard."""

    def values(node: ast.expr) -> Values:
        match node:
            case ast.Constant(value=int() | str() as value):
                return [(TRUE, const(value))]
            case ast.BinOp(left, op, right):
                return combine(_ARITHMETIC[type(op)], left, right)
        return scope.values(ast.unparse(node))

    def combine(op: str, left: ast.expr, right: ast.expr) -> Values:
        return [(p & q, apply(op, a, b)) for p, a in values(left) for q, b in values(right)]

    def compare(op: ast.cmpop, left: ast.expr, right: ast.expr) -> Formula:
        if isinstance(op, _ORDER):
            strict = isinstance(op, ast.Lt | ast.Gt)
            pairs = combine("<", *((left, right) if isinstance(op, ast.Lt | ast.GtE) else (right, left)))
            atoms = [(present, scope.logic.holds(atom)) for present, atom in pairs]
            return any_of(present & (atom if strict else ~atom) for present, atom in atoms)
        equal = any_of(present & scope.logic.holds(atom) for present, atom in combine("==", left, right))
        return equal if isinstance(op, ast.Eq | ast.In) else ~equal

    def truth(node: ast.expr) -> Formula:
        match node:
            case ast.Constant(value=value):
                return TRUE if value else FALSE
            case ast.BoolOp(op, operands):
                return (all_of if isinstance(op, ast.And) else any_of)(map(truth, operands))
            case ast.UnaryOp(operand=operand):
                return ~truth(operand)
            case ast.Call(ast.Name("has"), [argument]):
                return any_of(present for present, _ in values(argument))
            case ast.Call(args=[argument]):
                return any_of(p & q for (p, _), (q, _) in combinations(values(argument), 2))
            case ast.Compare(left, [op], [right]):
                return compare(op, left, right)
        return scope.truth(ast.unparse(node))

    return truth(_parse(text))
