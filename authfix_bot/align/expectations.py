"""Finds the Java values that stand for the issuer, the client id and the other things that a token is held against."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal

from authfix_bot.align import roles
from authfix_bot.align.in_reach import Named, names_at
from authfix_bot.align.suspicions import is_only_a_prefix, lists_several, owners, suspicion
from authfix_bot.align.token_kinds import kind_of
from authfix_bot.align.usage import Usage, statements_with
from authfix_bot.check.acceptance import acceptance
from authfix_bot.check.alignment import (
    ALGORITHM,
    CLAIM_OF,
    INFERENCE,
    ISSUER,
    NONCE,
    ROLES,
    UNSIGNED_ALLOWED,
    Entry,
    ValueItem,
)
from authfix_bot.check.bindings import Binding, as_code, bind, binding, evaluate_at, expected_values, handling_visits
from authfix_bot.check.run import Run
from authfix_bot.check.token import FETCHED, Role, Token
from authfix_bot.execution.machine import Visit
from authfix_bot.execution.symbols import present
from authfix_bot.execution.values import Const, Flag, Origin, Sym, Value, options
from authfix_bot.java.types import BOOLEANS
from authfix_bot.nets.formula import FALSE, TRUE, Formula, assign
from authfix_bot.nets.terms import Term, const, variables

BY_NAME = "its name says so"
_MORE_THAN_A_GETTER = 20_000  # operations on path conditions


def with_expected_values(run: Run, token: Token, given: Entry) -> Entry:
    """What is given comes first, then what the claim is compared with, then what is in reach under a telling name."""
    kind, accepted, visits = kind_of(run, token), acceptance(run, token).accepted, handling_visits(run, token)
    names = {visit.site.method: names_at(run.machine, visit) for visit in visits}
    said = [found for item in given.values if item.variable in ROLES for found in bind(run, visits, item)]
    costly: set[str] = set()
    in_reach = [each for visit in visits for each in _in_reach(run, visit, names[visit.site.method], costly)]
    nearby = [each.code for found in names.values() for each in found]
    items, uncertain = [], {}
    for role in ROLES:
        used = list(_compared(run, token, role, accepted)) if role in CLAIM_OF else list(_switches(run))
        stated, compared, named = (_for_role(run, role, tier) for tier in (said, used, in_reach))
        named = named if role != NONCE or kind.answers_a_login else []
        chosen = stated or compared or named
        is_passed_over = (
            named
            and compared
            and not stated
            and all(
                each.item.evidence != BY_NAME and each.term not in [other.term for other in named] for each in compared
            )
        )
        for each in chosen:
            original = next((one.item.expression for one in chosen if one is not each and _is_copy(run, each, one)), "")
            rival = named[0].code if is_passed_over and role in CLAIM_OF else ""
            items.append(
                replace(each.item, may_be=each.item.may_be or _may_be(run, each), copy_of=original, rival=rival)
            )
        if chosen and not stated and role in CLAIM_OF and (reason := _uncertainty(run, token, chosen, named, nearby)):
            uncertain[role] = reason
    others = (each for each in given.values if all(each is not found.item for found in said))
    return replace(given, values=tuple(dict.fromkeys([*items, *others])), uncertain={**uncertain, **given.uncertain})


def _uncertainty(run: Run, token: Token, chosen: list[Binding], named: list[Binding], nearby: list[str]) -> str | None:
    first, rivals = chosen[0], {each.term: each.code for each in (*chosen, *named)}
    if len(rivals) > 1:
        return f"it could be {' or '.join(f'`{code}`' for code in rivals.values())}"
    if first.role != NONCE and lists_several(run, first.term, first.code):
        return f"`{first.code}` seems to list several values in one text; keep them in a List"
    return suspicion(run, token, first.role, first.code, nearby)


def _is_copy(run: Run, copy: Binding, original: Binding) -> bool:
    """Named alike, or made from it."""
    if original.item.evidence != BY_NAME or copy.role not in CLAIM_OF:
        return False
    if copy.item.evidence == BY_NAME:
        return owners(copy.code.rpartition(".")[2]) == owners(original.code.rpartition(".")[2])
    return bool(copy.symbol and copy.symbol.taint & variables(original.term))


def _may_be(run: Run, found: Binding) -> tuple[Literal["null", "blank"], ...]:
    """A setting is optional if other code of the classes that the run passes through allows for its absence."""
    if (value := found.symbol) is None or found.role not in CLAIM_OF:
        return ()
    null, blank = _is_tested(run, value)
    null |= value.key.endswith('.get("issuer")')  # discovery is optional
    if found.role != NONCE and (usage := Usage(run, value.key)).defaults_to_empty:
        null, blank = null or value.key.endswith("]") or "#{null}" in usage.origins, True
    return ("null", "blank") if null and blank else ("null",) if null else ("blank",) if blank else ()


def _is_tested(run: Run, value: Sym) -> tuple[bool, bool]:

    path = re.fullmatch(r"(?:this\.)?(?:(\w+)\.)?[\w()]+", value.key)
    if not (path and value.name.isidentifier()):
        return False, False
    name = rf"(?<![\w.])(?:this\.)?{path[1] + '[.]' if path[1] else ''}(?:get)?{value.name}(?:\(\))?"

    def says(pattern: str) -> bool:
        return bool(re.search(pattern, statements_with(run, value.name), re.IGNORECASE))

    helper = says(rf"(?:Blank|Empty|hasText|hasLength)\({name}\)")
    null = helper or says(rf"{name}\s*!=\s*null|@Nullable\s+(?:\w+\s+)+(?:get)?{value.name}\b")
    return null, helper or says(rf"!{name}(?:\.trim\(\))?\.is(?:Empty|Blank)\(\)")


def _guess(
    run: Run, role: str, there: Formula, value: Value, evidence: str, code: str = "", within: str = ""
) -> Binding:
    """Without `code`, it is a value that the run met."""
    expression = code or (
        value.key if isinstance(value, Sym) else json.dumps(getattr(value, "value", ""), ensure_ascii=False)
    )
    item = ValueItem(
        expression=expression, within=within, variable=role, expected=True, author=INFERENCE, evidence=evidence
    )
    return binding(run, item, there, value, code or as_code(expression))


def _for_role(run: Run, role: str, found: Iterable[Binding]) -> list[Binding]:
    distinct: dict[Term, Binding] = {}
    for each in found:
        if each.role == role and (each.item.evidence != BY_NAME or not is_only_a_prefix(run, role, each.code)):
            distinct.setdefault(each.term, each)
    return list(distinct.values())


def _compared(run: Run, token: Token, role: str, accepted: Formula) -> Iterator[Binding]:
    m, claim = run.machine, token.variable(CLAIM_OF[role])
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
        if role == ISSUER and token.brings_its_own_keys and _is_bypassed(accepted, atom, symbol):
            continue
        if symbol and symbol.meaning == Role(role):
            yield _guess(run, role, present(m, symbol), symbol, BY_NAME)
        elif atom.op == "==" and role != ALGORITHM and not (symbol and symbol.meaning) and _admits(accepted, atom):
            reason = f"a token is accepted when its {CLAIM_OF[role]} equals it"
            if symbol:
                yield _guess(run, role, present(m, symbol), symbol, reason)
            elif other != const("") and role != NONCE:
                yield _guess(run, role, TRUE, Const(other.args[0]), reason)


def _is_bypassed(accepted: Formula, atom: Term, symbol: Sym | None) -> bool:
    """A constant that only picks where the keys come from is not the one issuer that is trusted."""
    return symbol is None and bool(assign(accepted, {atom: False}))


def _admits(accepted: Formula, atom: Term) -> bool:
    """Whether the equality lets tokens in. One against a list of banned values does not."""
    return bool(assign(accepted, {atom: True}) & ~assign(accepted, {atom: False}))


def _switches(run: Run) -> Iterator[Binding]:
    for symbol in list(run.machine.symbols.values()):
        if symbol.meaning == Role(UNSIGNED_ALLOWED) and not symbol.key.startswith("has("):
            yield _guess(run, UNSIGNED_ALLOWED, TRUE, symbol, BY_NAME)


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
            if isinstance(value, Flag) and value.truth not in (TRUE, FALSE) and roles.allows_unsigned(named.name):
                role = UNSIGNED_ALLOWED
            if role:
                with m.aside(visit.state.where(TRUE), visit.frame):
                    made = _guess(run, role, there, value, BY_NAME, named.code, visit.site.method.label)
                yield made


def _has_a_role(value: Value) -> bool:
    return any(isinstance(option, Sym) and isinstance(option.meaning, Role) for _, option in options(value))


def may_play_a_role(named: Named, visit: Visit) -> bool:
    is_wrapper = named.type.decl is not None and "@Names" in named.type.decl.modifiers
    is_switch = named.type.name in BOOLEANS and roles.allows_unsigned(named.name)
    annotated = named.declaration is not None and any('"' in text for text in named.declaration.modifiers.values())
    return (
        named.code in visit.state.locals or is_wrapper or is_switch or annotated or bool(roles.role_named(named.name))
    )
