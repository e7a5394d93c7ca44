"""Finds the Java values that stand for the issuer, the client id and the other things that a token is held against."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from authfix_bot.execution import fields, sequences
from authfix_bot.execution.machine import Machine, Visit
from authfix_bot.execution.symbols import presence_key, present, taint_of, term_of, truth
from authfix_bot.execution.values import Const, Flag, Origin, Ref, Sym, Value, options
from authfix_bot.java.declarations import Method
from authfix_bot.java.types import BOOLEANS
from authfix_bot.nets.formula import FALSE, TRUE, Formula, assign
from authfix_bot.nets.terms import Term, const, var, variables
from authfix_bot.protocol import roles
from authfix_bot.protocol.in_reach import Named, evaluate_at, names_at
from authfix_bot.protocol.kinds import Kind
from authfix_bot.protocol.roles import Role
from authfix_bot.protocol.run import Run
from authfix_bot.protocol.suspicions import is_only_a_prefix, lists_several, suspicion
from authfix_bot.protocol.token import FETCHED, Token
from authfix_bot.protocol.usage import Usage

COLLECTIONS = ("List", "Set", "Collection")
BY_NAME = "its name says so"
_MORE_THAN_A_GETTER = 20_000  # operations on path conditions


@dataclass(frozen=True)
class Binding:
    role: str
    term: Term
    is_set: Formula  # for a switch, where it is on
    code: str
    reason: str
    may_be_null: bool = False
    may_be_blank: bool = False
    granted: Formula = TRUE  # such as that a list which is not null has an item


@dataclass(frozen=True)
class Cast:
    """Who plays each role."""

    bindings: dict[str, list[Binding]]
    suspicions: dict[str, str]  # why a patch may not bring a role's value in
    passed_over: dict[str, str]  # a value named for the role, where the code compares with one that is not


def bind(run: Run, token: Token, kind: Kind, accepted: Formula, hints: Mapping[str, str]) -> Cast:
    """A hint comes first, then what the code compares the claim with, then what is in reach under a telling name."""
    visits = handling_visits(run, token)
    names = {visit.site.method: names_at(run.machine, visit) for visit in visits}
    hinted = list(_hinted(run, visits, hints))
    costly: set[str] = set()
    in_reach = [each for visit in visits for each in _in_reach(run, visit, names[visit.site.method], costly)]
    nearby = [each.code for found in names.values() for each in found]
    cast = Cast({}, {}, {})
    for role in roles.ROLES:
        used = list(_compared(run, token, role, accepted)) if role in roles.CLAIM_OF else list(_switches(run))
        given, compared, named, implied = (
            _for_role(run, role, tier) for tier in (hinted, used, in_reach, _no_keys(run, token))
        )
        if role == roles.NONCE and not kind.answers_a_login:
            named = []
        chosen = cast.bindings[role] = given or compared or named or implied
        if given or not chosen or role not in roles.CLAIM_OF:
            continue
        rivals = {each.term: each.code for each in (*chosen, *named)}
        if len(rivals) > 1:
            cast.suspicions[role] = f"it could be {' or '.join(f'`{code}`' for code in rivals.values())}"
        elif role != roles.NONCE and lists_several(run, chosen[0].term, chosen[0].code):
            cast.suspicions[role] = f"`{chosen[0].code}` seems to list several values in one text; keep them in a List"
        elif reason := suspicion(run, token, role, chosen[0].code, kind, nearby):
            cast.suspicions[role] = reason
        if (
            named
            and compared
            and all(each.reason != BY_NAME and each.term not in [other.term for other in named] for each in compared)
        ):
            cast.passed_over[role] = named[0].code
    return cast


def _for_role(run: Run, role: str, found: Iterable[Binding]) -> list[Binding]:
    distinct: dict[Term, Binding] = {}
    for each in found:
        if each.role == role and (each.reason != BY_NAME or not is_only_a_prefix(run, role, each.code)):
            distinct.setdefault(each.term, each)
    return list(distinct.values())


def handling_visits(run: Run, token: Token) -> list[Visit]:
    """The last statement reached in each method that has the token in hand, or sets up what checks it."""
    m = run.machine
    last: dict[Method, Visit] = {}
    asked: set[object] = set()
    for visit in m.visits:
        handles = visit.in_setup or visit.site.method in last or visit.site.method is run.method
        if not handles and (place := (visit.site.node, visit.frame.called_at)) not in asked:
            asked.add(place)
            with m.aside(visit.state, visit.frame):
                handles = bool(taint_of(m, visit.state.locals.values()) & token.traces)
        if handles:
            last[visit.site.method] = visit
    return list(last.values())


def expected_values(m: Machine, visit: Visit, value: Value) -> list[tuple[Formula, Value]]:
    """The text that a value is, holds or lists, with where it is there."""
    found: list[tuple[Formula, Value]] = []
    with m.aside(visit.state.where(TRUE), visit.frame):
        for _, option in m.feasible(value):
            kind = option.type if isinstance(option, Ref | Sym) else None
            if kind and (kind.name in COLLECTIONS or sequences.own_items(m, option)):
                found += sequences.entries(m, option)
            elif kind and kind.decl and kind.is_model and ("@Names" in kind.decl.modifiers or kind.name == "Optional"):
                found += [(present(m, held), held) for _, held in m.feasible(fields.read(m, option, "value"))]
            elif isinstance(option, Sym | Const | Flag):
                found.append((present(m, option), option))
    return found


def _binding(run: Run, role: str, there: Formula, value: Value, code: str, reason: str) -> Binding:
    m = run.machine
    if role == roles.UNSIGNED_ALLOWED:
        return Binding(role, var(code, "boolean"), truth(m, value), code, reason)
    null, blank = _may_be_unset(run, value) if isinstance(value, Sym) else (False, False)
    if role == roles.ALGORITHM or (isinstance(value, Sym) and value.key.endswith('.get("issuer")')):
        null, blank = True, blank or role == roles.ALGORITHM  # registering one, and discovery, are optional
    if isinstance(value, Sym) and role != roles.NONCE and Usage(run, value.key).defaults_to_empty:
        null, blank = null or value.key.endswith("]") or "#{null}" in Usage(run, value.key).origins, True
    granted = TRUE
    is_listed = isinstance(value, Sym) and value.key.endswith("]")
    if is_listed and isinstance(value, Sym):  # an item is there when the list has one
        there = m.flag(replace(value, key=presence_key(value.key.replace("[]", "[0]")), meaning=None))
        whole = re.sub(r"\[\d?]$", "", value.key)
        if (listed := m.symbols.get(presence_key(whole))) is not None:
            granted = TRUE if null else ~m.flag(listed) | there
            there, null = there & m.flag(listed), null or (whole, "null") in m.tested
    wrapper = value.key.removesuffix(".value") if isinstance(value, Sym) and value.key.endswith(".value") else ""
    if (holder := m.symbols.get(presence_key(wrapper))) is not None:
        there, null = there & m.flag(holder), null or (wrapper, "null") in m.tested
    return Binding(role, term_of(m, value, "string"), there, code, reason, null, blank, granted)


def _may_be_unset(run: Run, value: Sym) -> tuple[bool, bool]:
    """A setting is optional if the run, or other code of the classes that it passes through, allows for its absence."""
    tested = run.machine.tested
    null, blank = (value.key, "null") in tested or value.key.endswith(".value"), (value.key, "blank") in tested
    path = re.fullmatch(r"(?:this\.)?(?:(\w+)\.)?[\w()]+", value.key)
    if not (path and value.name.isidentifier()):
        return null and value.nullable, blank
    name = rf"(?<![\w.])(?:this\.)?{path[1] + '[.]' if path[1] else ''}(?:get)?{value.name}(?:\(\))?"

    def says(pattern: str) -> bool:
        return bool(re.search(pattern, run.statements_with(value.name), re.IGNORECASE))

    helper = says(rf"(?:Blank|Empty|hasText|hasLength)\({name}\)")
    null |= helper or says(rf"{name}\s*!=\s*null|@Nullable\s+(?:\w+\s+)+(?:get)?{value.name}\b")
    return null, blank or helper or says(rf"!{name}(?:\.trim\(\))?\.is(?:Empty|Blank)\(\)")


def _hinted(run: Run, visits: list[Visit], hints: Mapping[str, str]) -> Iterator[Binding]:
    m = run.machine
    for role, code in hints.items():
        for visit in visits:
            found = evaluate_at(m, visit, code)
            for there, value in expected_values(m, visit, found.value) if found else ():
                if not (isinstance(value, Sym) and value.origin is Origin.SENDER):
                    with m.aside(visit.state.where(TRUE), visit.frame):
                        yield _binding(run, role, there, value, code, "given as a hint")


def _compared(run: Run, token: Token, role: str, accepted: Formula) -> Iterator[Binding]:
    m, claim = run.machine, token.variable(roles.CLAIM_OF[role])
    for atom in [atom for atom in m.logic.atoms if atom.op != "var" and atom.op != "<"]:
        sides = [side.args[0] if side.op in ("lower", "upper") else side for side in atom.args]
        own = [
            side
            for side in sides
            if any(claim in m.symbols[name].taint for name in variables(side) if name in m.symbols)
        ]
        claims = [side for side in own if side.op == "var" and side.args[0].startswith(claim)]
        if len(claims) != 1:
            continue
        other = sides[1 - sides.index(claims[0])]
        symbol = m.symbols.get(other.args[0]) if other.op == "var" else None
        if other.op != "const" and (symbol is None or symbol.origin is Origin.SENDER):
            continue
        if symbol and token.variable(FETCHED) in symbol.taint:
            continue
        if role == roles.ISSUER and token.brings_its_own_keys and _is_bypassed(accepted, atom, symbol):
            continue
        if symbol and symbol.meaning == Role(role):
            yield _binding(run, role, present(m, symbol), symbol, _code(symbol), BY_NAME)
        elif (
            atom.op == "==" and role != roles.ALGORITHM and not (symbol and symbol.meaning) and _admits(accepted, atom)
        ):
            reason = f"a token is accepted when its {roles.CLAIM_OF[role]} equals it"
            if symbol:
                yield _binding(run, role, present(m, symbol), symbol, _code(symbol), reason)
            elif other != const("") and role != roles.NONCE:
                yield Binding(role, other, TRUE, f'"{other.args[0]}"', reason)


def _is_bypassed(accepted: Formula, atom: Term, symbol: Sym | None) -> bool:
    """A constant that only picks where the keys come from is not the one issuer that is trusted."""
    return symbol is None and bool(assign(accepted, {atom: False}))


def _admits(accepted: Formula, atom: Term) -> bool:
    """Whether the equality lets tokens in. One against a list of banned values does not."""
    return bool(assign(accepted, {atom: True}) & ~assign(accepted, {atom: False}))


def _code(symbol: Sym) -> str:
    return re.sub(r"^this\.|\.value$|\[]", "", symbol.key)


def _switches(run: Run) -> Iterator[Binding]:
    for symbol in list(run.machine.symbols.values()):
        if symbol.meaning == Role(roles.UNSIGNED_ALLOWED) and not symbol.key.startswith("has("):
            yield Binding(
                roles.UNSIGNED_ALLOWED,
                var(symbol.key, "boolean"),
                run.machine.flag(symbol),
                _code(symbol),
                BY_NAME,
            )


def _in_reach(run: Run, visit: Visit, names: list[Named], costly: set[str]) -> Iterator[Binding]:
    m = run.machine
    for named in sorted(names, key=lambda each: each.steps):
        first_call, _, rest = named.code.removeprefix("this.").partition("().")
        if not may_play_a_role(named, visit) or (rest and first_call in costly):
            continue
        found = evaluate_at(m, visit, named.code)
        if rest and m.logic.work > _MORE_THAN_A_GETTER and not (found and _has_a_role(found.value)):
            costly.add(first_call)  # as in `getJwt().issuer()`, which parses the token again
        for there, value in expected_values(m, visit, found.value) if found else ():
            role = value.meaning.name if isinstance(value, Sym) and isinstance(value.meaning, Role) else None
            by_name = roles.role_named(named.name)
            if isinstance(value, Const) and by_name and roles.is_expected_constant(by_name, str(value.value)):
                role = by_name
            if role == roles.UNSIGNED_ALLOWED and isinstance(value, Sym):
                yield Binding(role, var(value.key, "boolean"), m.flag(value), named.code, BY_NAME)
            elif isinstance(value, Flag) and value.truth not in (TRUE, FALSE) and roles.allows_unsigned(named.name):
                yield _binding(run, roles.UNSIGNED_ALLOWED, there, value, named.code, BY_NAME)
            elif role:
                yield _binding(run, role, there, value, named.code, BY_NAME)


def _has_a_role(value: Value) -> bool:
    return any(isinstance(option, Sym) and isinstance(option.meaning, Role) for _, option in options(value))


def may_play_a_role(named: Named, visit: Visit) -> bool:
    is_wrapper = named.type.decl is not None and "@Names" in named.type.decl.modifiers
    is_switch = named.type.name in BOOLEANS and roles.allows_unsigned(named.name)
    annotated = named.declaration is not None and any('"' in text for text in named.declaration.modifiers.values())
    return (
        named.code in visit.state.locals or is_wrapper or is_switch or annotated or bool(roles.role_named(named.name))
    )


def _no_keys(run: Run, token: Token) -> Iterator[Binding]:
    """An operator who lists no key at all has chosen to go without signatures."""
    m = run.machine
    for verification in token.verifications:
        for source in verification.key_taint:
            first = m.symbols.get(presence_key(source)) if re.fullmatch(r"[\w.]+\[0]", source) else None
            if first is not None and first.origin is Origin.OPERATOR:
                code = f"{source.removeprefix('this.').removesuffix('[0]')}.isEmpty()"
                reason = "with no key configured, no token could be verified"
                yield Binding(roles.UNSIGNED_ALLOWED, var(first.key, "boolean"), ~m.flag(first), code, reason)
