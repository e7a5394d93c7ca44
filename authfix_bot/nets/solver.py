"""Decides formulas with Z3 and reads concrete inputs from its models."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import z3

from authfix_bot.nets.formula import FALSE, TRUE, BudgetSpentError, Formula, assign, atoms_of, exists
from authfix_bot.nets.terms import OPERATIONS, Scalar, Term, const, subterms

Model = dict[Term, Scalar]
Examples = Callable[[Term], Sequence[Scalar]]

_RESOURCE_LIMIT = 20_000_000


def _is_flag(atom: Term) -> bool:
    return atom.op == "var"


class Solver:
    """Owns a Z3 context, so it must stay on one thread. Z3's `unknown` raises: it is never read as `unsat`."""

    def __init__(self) -> None:
        self._context = z3.Context()
        text = z3.StringSort(self._context)
        self._cases = {name: z3.Function(name, text, text) for name in ("lower", "upper")}
        self._terms: dict[Term, Any] = {}

    def satisfiable(self, formula: Formula) -> bool:
        theory = exists(formula, _is_flag)
        return theory is TRUE or (theory is not FALSE and self._check(self._load(theory)))

    def solve(self, formula: Formula, prefer: Sequence[Formula] = (), examples: Examples | None = None) -> Model | None:
        """A model that also meets as many of `prefer` as it can, earlier ones first, using readable `examples`."""
        if not self.satisfiable(formula):
            return None
        for wish in prefer:
            if formula & wish is not formula and self.satisfiable(formula & wish):
                formula &= wish
        theory = exists(formula, _is_flag)
        atoms = [atom for atom in atoms_of(formula) if not _is_flag(atom)]
        unknowns = list(dict.fromkeys(part for atom in atoms for part in subterms(atom) if part.op == "var"))
        solver = self._load(theory)
        self._check(solver)
        found = solver.model()
        if examples is not None:
            for unknown in sorted(unknowns, key=lambda term: len(examples(term))):
                found = self._pin(solver, unknown, examples(unknown)) or found
        model: Model = {term: self._read(found, term) for term in [*unknowns, *atoms]}
        return model | _choose_flags(formula, model)

    def _pin(self, solver: Any, unknown: Term, values: Sequence[Scalar]) -> Any:
        for value in values:
            solver.push()
            solver.add(self._term(unknown) == self._term(const(value)), *self._case_facts([const(value)]))
            if solver.check() == z3.sat:
                return solver.model()
            solver.pop()
        return None

    def _load(self, formula: Formula) -> Any:
        solver = z3.SimpleSolver(self._context)
        solver.set(rlimit=_RESOURCE_LIMIT, random_seed=0)
        built = {TRUE: z3.BoolVal(True, self._context), FALSE: z3.BoolVal(False, self._context)}

        def build(node: Formula) -> Any:
            if node not in built:
                # z3.If spends most of its time coercing sorts that are already right.
                parts = (self._term(node.atom), build(node.high), build(node.low))
                built[node] = z3.BoolRef(z3.Z3_mk_ite(self._context.ref(), *(p.ast for p in parts)), self._context)
            return built[node]

        solver.add(build(formula))
        parts = [part for atom in atoms_of(formula) for part in subterms(atom)]
        if any(part.op in self._cases for part in parts):
            solver.add(*self._case_facts(parts))
        return solver

    def _case_facts(self, terms: Sequence[Term]) -> list[Any]:
        """Changes of case are uninterpreted, so tell Z3 what they do to the constants."""
        texts = dict.fromkeys(term.args[0] for term in terms if term.op == "const" and term.sort == "string")
        return [
            function(self._term(const(text))) == self._term(const(OPERATIONS[name](text)))
            for text in texts
            for name, function in self._cases.items()
        ]

    @staticmethod
    def _check(solver: Any) -> bool:
        answer = solver.check()
        if answer == z3.unknown:
            raise BudgetSpentError(f"Z3 could not decide ({solver.reason_unknown()})")
        return bool(answer == z3.sat)

    def _term(self, term: Term) -> Any:
        if term not in self._terms:
            self._terms[term] = self._translate(term)
        return self._terms[term]

    def _translate(self, term: Term) -> Any:
        if term.op == "var":
            make = {"string": z3.String, "number": z3.Int, "boolean": z3.Bool}[term.sort]
            return make(f"{term.sort}:{term.args[0]}", self._context)
        if term.op == "const":
            make = {"string": z3.StringVal, "number": z3.IntVal, "boolean": z3.BoolVal}[term.sort]
            return make(term.args[0], self._context)
        args = [self._term(arg) for arg in term.args]
        match term.op:
            case "lower" | "upper":
                return self._cases[term.op](*args)
            case "starts_with":
                return z3.PrefixOf(args[1], args[0])
            case "ends_with":
                return z3.SuffixOf(args[1], args[0])
            case "contains":
                return z3.Contains(*args)
            case "/":
                return args[0] / args[1]
        return OPERATIONS[term.op](*args)

    def _read(self, found: Any, term: Term) -> Scalar:
        value = found.eval(self._term(term), model_completion=True)
        if term.sort == "string":
            return re.sub(r"\\u\{([0-9a-f]+)\}", lambda escape: chr(int(escape[1], 16)), value.as_string())
        return int(value.as_long()) if term.sort == "number" else bool(z3.is_true(value))


def _choose_flags(formula: Formula, model: Mapping[Term, Scalar]) -> Model:
    """Truth values for the plain flags, false where there is a choice."""
    rest = assign(formula, {atom: bool(value) for atom, value in model.items() if atom.sort == "boolean"})
    flags: Model = {}
    while rest.level >= 0:
        flags[rest.atom] = rest.low is FALSE
        rest = rest.high if rest.low is FALSE else rest.low
    return flags
