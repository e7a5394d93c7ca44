"""First-order terms over strings, integers and truth values."""

import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

Sort = Literal["string", "number", "boolean"]
Scalar = str | int | bool


class Term(NamedTuple):
    op: str  # var, const, or a key of OPERATIONS
    args: tuple[Any, ...]
    sort: Sort


def _divide(left: int, right: int) -> int:
    """Rounds toward zero, as the analysed code does."""
    quotient = abs(left) // abs(right) if right else 0
    return quotient if (left < 0) == (right < 0) else -quotient


OPERATIONS: dict[str, Callable[..., Scalar]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "lower": str.lower,
    "upper": str.upper,
    "==": operator.eq,
    "<": operator.lt,
    "starts_with": str.startswith,
    "ends_with": str.endswith,
    "contains": operator.contains,
}
_PREDICATES = {"==", "<", "starts_with", "ends_with", "contains"}
_DEFAULTS: dict[Sort, Scalar] = {"string": "", "number": 0, "boolean": False}


def var(name: str, sort: Sort) -> Term:
    return Term("var", (name,), sort)


def const(value: Scalar) -> Term:
    sort: Sort = "boolean" if isinstance(value, bool) else "number" if isinstance(value, int) else "string"
    return Term("const", (value,), sort)


def apply(op: str, *args: Term) -> Term:
    """Builds a term, folding what is constant and ordering an equality so that each has one spelling."""
    if all(arg.op == "const" for arg in args):
        return const(OPERATIONS[op](*(arg.args[0] for arg in args)))
    if op in _PREDICATES and args[0] == args[1]:
        return const(op != "<")
    if op == "==":
        args = tuple(sorted(args, key=lambda arg: (arg.op == "const", repr(arg))))
    return Term(op, args, "boolean" if op in _PREDICATES else args[0].sort)


def subterms(term: Term) -> Iterator[Term]:
    yield term
    if term.op not in ("var", "const"):
        for arg in term.args:
            yield from subterms(arg)


def variables(term: Term) -> frozenset[str]:
    return frozenset(part.args[0] for part in subterms(term) if part.op == "var")


def evaluate(term: Term, values: Mapping[Term, Scalar]) -> Scalar:
    if term in values:
        return values[term]
    if term.op == "const":
        value: Scalar = term.args[0]
        return value
    if term.op == "var":
        return _DEFAULTS[term.sort]
    return OPERATIONS[term.op](*(evaluate(arg, values) for arg in term.args))
