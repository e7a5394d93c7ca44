"""S6 for code that compares a value from the wire with `==`, and so refuses the very value that it expects."""

from __future__ import annotations

from authfix_bot.check.draft import Candidate, Draft
from authfix_bot.check.reading import Reading
from authfix_bot.execution.machine import Identity
from authfix_bot.java import ir
from authfix_bot.java.edits import replace
from authfix_bot.repair.sketches.legality import with_imports


def with_equals(draft: Draft, reading: Reading) -> Draft:
    """S6 for each such comparison, one at a time, since each edit moves the others."""
    for _ in dict.fromkeys(each.site for each in reading.machine.identities):
        method = draft.project.same_method(reading.run.method)
        left = reading.run_again(draft.index, method, identity_is_equality=True).machine.identities
        if left and (candidate := _equals(draft, left[0])):
            draft = draft.extended(candidate)
    return draft


def _equals(draft: Draft, comparison: Identity) -> Candidate | None:
    method, node = comparison.site
    if not isinstance(node, ir.Binary):
        return None
    file = method.file
    call = f"{'!' * (node.op == '!=')}java.util.Objects.equals"
    name, imports = with_imports(draft.index, method, call)
    code = f"{name}({file.text(node.left)}, {file.text(node.right)})"
    said = f"In {method.label}, line {node.span.line}, replace `{file.snippet(node)}` with `{' '.join(code.split())}`"
    return Candidate("S6", said, file, (replace(node.span, code), *imports), 1.0)
