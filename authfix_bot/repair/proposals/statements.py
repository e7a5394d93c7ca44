"""Which statements a model may touch, and what a new one may be. Code that is not about the rule stays as it is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from tree_sitter import Node

from authfix_bot.align.effects import refuses
from authfix_bot.check.comparison import Comparison
from authfix_bot.check.rules import is_about_signing, subject_of
from authfix_bot.check.run import Run
from authfix_bot.execution.values import Site
from authfix_bot.java.syntax import field, text
from authfix_bot.nets.formula import any_of, atoms_of
from authfix_bot.repair.proposals.changes import CALLABLE, Change, around, quoted, spelt, statement_of, words_of
from authfix_bot.repair.proposals.outline import is_accessor, new_fields
from authfix_bot.repair.proposals.reach import only_refuses, target_of

_SETS_A_CHECKER_UP = re.compile(r"(parse|decode|verify|validate|process|build|with|set|require|accept|create)\w*")
_FILLS = re.compile(r"add\w*|put\w*|remove\w*|clear|set|retainAll|replaceAll|merge|compute\w*|append")
Outline = dict[Node, tuple[str, ...]]


def faults(change: Change, before: Run, comparison: Comparison) -> Iterator[str]:
    for old, new in ((_outline(one), _outline(other)) for one, other in change.edited):
        touched, fresh = _only_in(old, new), _only_in(new, old)
        for statement in touched:
            is_only_moved = old[statement][-1] in {each[-1] for each in new.values()}
            is_the_librarys = not is_only_moved and _sets_a_checker_up(statement, change, before)
            only_names_a_value = statement.type == "local_variable_declaration" and not is_only_moved
            if not (is_the_librarys or only_names_a_value or _is_about_the_rule(statement, change, before, comparison)):
                yield f"It changes {quoted(statement)}, which is not about the rule."
        replaces_a_return = any(each.type == "return_statement" for each in touched)
        known = {each[-1] for each in old.values()}
        for statement in (each for each in fresh if new[each][-1] not in known or each.type == "return_statement"):
            yield from _of_a_new_statement(statement, change, comparison, replaces_a_return)
    for member in (each for each in change.brought if not is_accessor(each, change)):
        for statement in _outline(member):
            yield from _of_a_new_statement(statement, change, comparison, may_accept=True)
    yield from _of_changes_of_state(change, comparison.run)


def _outline(member: Node) -> Outline:
    """Each statement by its own words, after those of the statements around it and the branches that lead to it."""
    own: dict[Node, list[str]] = {}
    for word in words_of(member):
        if statement := statement_of(word):
            own.setdefault(statement, []).append(text(word))

    def place(statement: Node) -> Iterator[str]:
        for inner, outer in zip((statement, *around(statement)), around(statement), strict=False):
            is_the_other_way = inner == outer.child_by_field_name("alternative") or inner.type == "catch_clause"
            yield from [f"{' '.join(own[outer])} {is_the_other_way}"] if outer in own else []

    return {each: (*place(each), " ".join(words)) for each, words in own.items()}


def _only_in(one: Outline, other: Outline) -> list[Node]:
    left = Counter(other.values())
    found = []
    for statement, said in one.items():
        left[said] -= 1
        found += [statement] * (left[said] < 0)
    return found


def _is_in(site: Site, statement: Node, change: Change) -> bool:
    """In the statement itself, and not in one inside it."""
    if site.method.file is not change.before:
        return False
    node = change.before.tree.root_node.descendant_for_byte_range(site.node.span.start, site.node.span.start + 1)
    return (
        node is not None
        and next((each for each in around(node) if statement_of(each, True) == each), None) == statement
    )


def _is_about_the_rule(statement: Node, change: Change, before: Run, comparison: Comparison) -> bool:
    reading, m = comparison.reading, before.machine
    subject = {name for net in comparison.nets for name in (*subject_of(net), *net.subject)}
    subject |= {"signed", "signature_valid", "alg"} if any(map(is_about_signing, comparison.nets)) else set()
    sites = [site for name, site in m.reads if name in map(reading.token.variable, subject)]
    sites += [
        each.label.site
        for each in m.net.transitions
        if each.label and any(reading.atoms.claims(atom) & subject for atom in atoms_of(each.guard))
    ]
    sites += (
        [each.site for each in m.visits if _returns_a_verdict(each.site)] if len(before.visited) > 1 or sites else []
    )
    governing = [statement, *(each for each in around(statement) if each.type in ("if_statement", "try_statement"))]
    return any(_is_in(site, each, change) for site in sites for each in governing)


def _returns_a_verdict(site: Site) -> bool:
    return site.method.returns.name == "boolean" and site.code in ("return true;", "return false;")


def _sets_a_checker_up(statement: Node, change: Change, run: Run) -> bool:
    calls = (each.parent for each in words_of(statement) if each.parent and each.parent.type == "method_invocation")
    targets = [target for call in calls for target in target_of(call, change.before, run) if target]
    is_a_librarys = (each for each in targets if each.file.is_model and not each.owner.package.startswith("java"))
    return statement.type != "if_statement" and any(_SETS_A_CHECKER_UP.fullmatch(each.name) for each in is_a_librarys)


def _unworded(code: str) -> str:
    return re.sub(r'"(\\.|[^"\\])*"|\b[A-Z_]{3,}\b|\b40\d\b', "_", code)


def _of_a_new_statement(statement: Node, change: Change, comparison: Comparison, may_accept: bool) -> Iterator[str]:
    m, file = comparison.run.machine, change.after
    sites = [each.site for each in m.effects if refuses(each) and each.site.method.file is file]
    is_a_call = statement.type == "expression_statement"
    sends_an_error = is_a_call and any(
        statement.start_byte <= each.node.span.start < statement.end_byte for each in sites
    )
    is_as_before = _unworded(spelt(statement)) in _unworded(spelt(change.before.tree.root_node))
    is_fixed = (
        only_refuses(statement) or is_as_before or re.fullmatch(r"[\w. ]+ \( [_, ]*\) ;", _unworded(spelt(statement)))
    )
    if (statement.type == "throw_statement" or sends_an_error) and not is_fixed:
        yield f"{quoted(statement)} could tell the sender more than a fixed message."
    if statement.type in ("return_statement", "break_statement", "continue_statement") and not may_accept:
        visits = (each for each in m.visits if each.site.method.file is file)
        reach = any_of(each.state.reach for each in visits if each.site.node.span.start == statement.start_byte)
        if reach.meets(comparison.after.accepted | comparison.after.logs_in) and not _says_no(statement):
            yield f"{quoted(statement)} is a new way past the other checks."
    if statement.type == "local_variable_declaration":
        name = text(field(field(statement, "declarator"), "name"))
        member = next(each for each in around(statement) if each.type in CALLABLE)
        if sum(text(each) == name for each in words_of(member)) < 2:
            yield f"Nothing uses the new variable `{name}`."


def _says_no(statement: Node) -> bool:
    return spelt(statement) == "return false ;"


def _is_a_local(name: Node, member: Node | None) -> bool:
    declared = (each.parent for each in words_of(member) if text(each) == text(name)) if member else ()
    return any(each and each.type in ("variable_declarator", "formal_parameter") for each in declared)


def _of_changes_of_state(change: Change, run: Run) -> Iterator[str]:
    """A run does not show what set-up code changes, nor all of a list that grows."""
    old_code = spelt(change.before.tree.root_node)
    for node in dict.fromkeys(filter(None, (each.parent for each in change.added))):
        member = next((each for each in around(node) if each.type in CALLABLE), None)
        is_set_up = member is None or member.type == "constructor_declaration"
        if node.type == "assignment_expression" and spelt(node) not in old_code:
            is_a_new_field = text(field(node, "left")).removeprefix("this.") in new_fields(change)
            is_only_another_value = node.children[1] not in change.added or _is_a_local(field(node, "left"), member)
            if not (
                is_only_another_value or (is_a_new_field and member and (is_set_up or is_accessor(member, change)))
            ):
                yield f"{quoted(node)} assigns to something that is not a new setting."
        elif node.type == "object_creation_expression" and is_set_up:
            made = run.machine.index.resolve(text(field(node, "type")).partition("<")[0], change.after.types[0])
            if made and not made.file.is_model and not made.name.endswith("Exception"):
                yield f"{quoted(node)} runs the project's code while an object is set up."
        elif node.type == "method_invocation" and field(node, "name") in change.added:
            name, targets = text(field(node, "name")), target_of(node, change.after, run)
            is_ours = any(each and not each.file.is_model for each in targets)
            only_reads = re.match(r"get|is", name) and not field(node, "arguments").named_child_count
            is_a_librarys = any(
                each and each.file.is_model and not each.owner.package.startswith("java") for each in targets
            )
            holder = node.child_by_field_name("object")
            was_filled_here = holder is not None and not is_set_up and _is_a_local(holder, member)
            if (is_set_up and is_ours and not only_reads) or (
                _FILLS.fullmatch(name) and not (is_ours or is_a_librarys or was_filled_here)
            ):
                yield f"{quoted(node)} changes something that the code left alone."
