"""The gates say nothing of code that the machine never gets to, so a model's patch may neither add nor remove any."""

from __future__ import annotations

import re
from collections.abc import Iterator

from tree_sitter import Node

from authfix_bot.check.bindings import evaluate_at
from authfix_bot.check.run import Run
from authfix_bot.execution.symbols import truth
from authfix_bot.java import ir
from authfix_bot.java.declarations import Method, SourceFile
from authfix_bot.java.syntax import field, parts, text
from authfix_bot.nets.formula import TRUE, all_of
from authfix_bot.nets.solver import Solver
from authfix_bot.repair.proposals.changes import CALLABLE, Change, around, quoted, spelt, statement_of
from authfix_bot.repair.proposals.outline import is_accessor

LOGGER = r"(?:\w*(?:LOG|LOGGER|[lL]ogger)|log)"
_LOGS = re.compile(rf'{LOGGER} \. (trace|debug|info|warn|warning|error|severe|fine) \( "[^"]*" \) ;')
_THROWS = re.compile(r'throw new [\w. ]+ \( ("[^"]*" )?(, )?(e\w{0,8} |cause )?\) ;')
_CONNECTIVES = ("&&", "||", "&", "|", "!")
_ASKS_FOR_NOTHING = re.compile(
    r"\.is(Empty|Blank)\(\)$|\.(has|containsKey)\([^()]*\)$"
)  # which is often said though the next test implies it
_RELATIONS = ("<", ">", "<=", ">=", "==", "!=")


def faults(change: Change, before: Run, after: Run, solver: Solver) -> Iterator[str]:
    for words, file, run in ((change.removed, change.before, before), (change.added, change.after, after)):
        for statement in dict.fromkeys(filter(None, map(statement_of, words))):
            member = next((each for each in around(statement) if each.type in CALLABLE), statement)
            is_inert = only_refuses(statement) or (file is change.after and is_accessor(member, change))
            if not (is_inert or _is_reached(statement, file, run)):
                yield f"{quoted(statement)} is in code that the check never gets to."
    added = [each for each in change.added if not any(map(only_refuses, around(each)))]
    for call in dict.fromkeys(each.parent for each in added if each.parent and each.parent.type == "method_invocation"):
        yield from _of_a_call(call, change.after, after)
    for test in dict.fromkeys(node for each in added for node in (each, *around(each)) if _is_a_test(node)):
        if "null" not in map(text, parts(test)) and not _decides_both_ways(test, change.after, after, solver):
            yield f"{quoted(test)} always comes out the same in the check, so what it guards is not verified."


def only_refuses(statement: Node) -> bool:
    """A throw, or a line of log, with a fixed message."""
    is_one = statement.type in ("throw_statement", "expression_statement")
    return is_one and bool(_THROWS.fullmatch(spelt(statement)) or _LOGS.fullmatch(spelt(statement)))


def _is_reached(statement: Node, file: SourceFile, run: Run) -> bool:
    starts = {each.site.node.span.start for each in run.machine.visits if each.site.method.file is file}
    ends = statement.end_byte if statement.type == "local_variable_declaration" else statement.start_byte + 1
    return any(statement.start_byte <= start < ends for start in starts)


def target_of(call: Node, file: SourceFile, run: Run) -> list[Method | None]:
    """What the call ran. Empty if it was never made."""
    at, is_in_a_field = field(call, "name").start_byte, not any(each.type in CALLABLE for each in around(call))
    return [
        target
        for site, target in run.machine.calls.items()
        if isinstance(site.node, ir.Call)
        and site.node.name_span.start == at
        and (site.method.file is file or is_in_a_field)
    ]


def _of_a_call(call: Node, file: SourceFile, run: Run) -> Iterator[str]:
    receiver, name = text(call.child_by_field_name("object")), text(field(call, "name"))
    if re.fullmatch(rf"(\w+\.)*{LOGGER}|System\.(out|err)", receiver) or re.match(
        r"printStackTrace|is\w+Enabled|isLoggable", name
    ):
        yield f"{quoted(call)} could put a token into the log, or make a check depend on the log."
    elif not target_of(call, file, run):
        yield f"{quoted(call)} is in code that the check never gets to."


def _is_a_connective(node: Node) -> bool:
    return text(node.child_by_field_name("operator")) in _CONNECTIVES or node.type == "parenthesized_expression"


def _is_a_test(node: Node) -> bool:
    """The smallest conditions: relations, and whatever a connective or an `if` takes."""
    if node.type == "instanceof_expression" or text(node.child_by_field_name("operator")) in _RELATIONS:
        return True
    holder = next((each for each in around(node) if each.type != "parenthesized_expression"), node)
    is_a_value = node.type in ("method_invocation", "identifier", "field_access")
    is_in_a_condition = holder.type == "if_statement" or _is_a_connective(holder)
    is_a_verdict = node.type == "method_invocation" and re.match(
        r"contains|equals|\w+Match|is[A-Z]|has[A-Z]", text(field(node, "name"))
    )
    return is_a_value and (is_in_a_condition or bool(is_a_verdict))


def _decides_both_ways(test: Node, file: SourceFile, run: Run, solver: Solver) -> bool:
    """With the tests beside it. One that only a list longer than the machine's could pass never does."""
    whole, m = test, run.machine
    while whole.parent is not None and _is_a_connective(whole.parent) and not _ASKS_FOR_NOTHING.search(text(test)):
        whole = whole.parent
    start, end = file.code[whole.start_byte : test.start_byte], file.code[test.end_byte : whole.end_byte]
    codes = [text(test), *((start + given + end).decode() for given in (b"true", b"false"))]
    holding = [
        each
        for each in m.visits
        if each.site.method.file is file and each.site.node.span.start <= test.start_byte < each.site.node.span.end
    ]
    innermost = max((each.site.node.span.start for each in holding), default=0)
    outcomes = set()
    for visit in (each for each in holding if each.site.node.span.start == innermost):
        probes = [probed for code in codes if (probed := evaluate_at(m, visit, code))]
        if len(probes) == len(codes):
            with m.aside(visit.state.where(TRUE), visit.frame):
                holds, if_so, if_not = (truth(m, each.value) for each in probes)
            decides = all_of(each.completes for each in probes) & ((if_so & ~if_not) | (if_not & ~if_so))
            outcomes |= {side for side in (True, False) if solver.satisfiable(decides & (holds if side else ~holds))}
    return len(outcomes) == 2
