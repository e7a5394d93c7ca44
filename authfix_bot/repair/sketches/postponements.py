"""S7 for a login that comes before its check: the login moves down."""

from __future__ import annotations

from collections.abc import Iterator

from authfix_bot.check.draft import Candidate
from authfix_bot.execution.machine import Visit
from authfix_bot.java import ir
from authfix_bot.java.edits import Edit, insert_after
from authfix_bot.repair.sketches.legality import ancestors
from authfix_bot.repair.sketches.situation import Situation


def candidates(situation: Situation) -> Iterator[Candidate]:
    logins = {end.site.node for end in situation.comparison.after.ends}
    for visit in situation.path:
        node = visit.site.node
        if isinstance(node, ir.Evaluate) and node.value in logins:
            block = ancestors(visit.site.method, node)[-2]
            following = block.body[block.body.index(node) + 1 :] if isinstance(block, ir.Block) else []
            yield from _moved(situation, visit, list(following))


def _moved(situation: Situation, visit: Visit, following: list[ir.Stmt]) -> Iterator[Candidate]:
    """Never past something else that a good token has done, since the gates do not compare the order of effects."""
    method, node = visit.site
    file, good = method.file, situation.comparison.good
    done = [each for each in situation.machine.effects if each.reach.meets(good)]
    sites = [each.site.node.span.start for each in done if each.site.method is method]
    for position, statement in enumerate(following):
        span = statement.span
        if isinstance(statement, ir.Return | ir.Throw) or any(span.start <= each < span.end for each in sites):
            return
        if not isinstance(statement, ir.Declare):
            gap = file.code[node.span.end : following[0].span.start]
            removal = Edit(node.span.start, node.span.end + len(gap) - len(gap.lstrip()), "")
            insertion = insert_after(file, span, [file.text(node)])
            said = f"In {method.label}, run `{file.snippet(node, 60)}` only after the check at line {span.line}"
            yield Candidate("S7", said, file, (removal, insertion), 1.9 + 0.1 * position)
