"""Rewrites of a generated program that keep its behaviour, and so must keep its verdicts."""

import random
from collections.abc import Callable, Iterator
from dataclasses import replace

from tree_sitter import Node

from authfix_bot.java.syntax import field, parse, text
from benchmarks.validators.programs import Program


def _nodes(root: Node, *kinds: str) -> Iterator[Node]:
    if root.type in kinds:
        yield root
    for child in root.named_children:
        yield from _nodes(child, *kinds)


def _sign_in(source: str) -> Node:
    methods = _nodes(parse(source.encode()).root_node, "method_declaration")
    return next(each for each in methods if text(field(each, "name")) == "signIn")


def _spliced(source: str, node: Node, code: str) -> str:
    return source[: node.start_byte] + code + source[node.end_byte :]


def _declared(method: Node, *kinds: str) -> dict[str, str]:
    """Variables with their types."""
    return {
        text(field(each.child_by_field_name("declarator") or each, "name")): text(field(each, "type"))
        for each in _nodes(method, *kinds)
    }


def _variables(root: Node) -> Iterator[Node]:
    for each in _nodes(root, "identifier"):
        if each.prev_sibling is None or each.prev_sibling.type not in (".", "::"):
            yield each


def extract_a_helper(source: str, choices: random.Random) -> str:
    """Of one condition, or of the value that one local starts with."""
    method = _sign_in(source)
    known = _declared(method, "formal_parameter", "local_variable_declaration", "enhanced_for_statement")
    found = [(field(each, "condition"), "boolean") for each in _nodes(method, "if_statement")]
    found += [
        (field(field(each, "declarator"), "value"), text(field(each, "type")))
        for each in _nodes(method, "local_variable_declaration")
    ]
    node, kind = choices.choice(found)
    used = list(dict.fromkeys(name for name in map(text, _variables(node)) if name in known))
    params = ", ".join(f"{known[name]} {name}" for name in used)
    helper = f"\n    private {kind} extracted({params}) throws Exception {{\n        return {text(node)};\n    }}\n}}\n"
    call = f"extracted({', '.join(used)})"
    return _spliced(source, node, f"({call})" if kind == "boolean" else call).removesuffix("}\n") + helper


def invert_an_if(source: str, choices: random.Random) -> str:
    found = list(_nodes(_sign_in(source), "if_statement"))
    if not found:
        return source
    node = choices.choice(found)
    condition, then, otherwise = (
        text(node.child_by_field_name(each)) for each in ("condition", "consequence", "alternative")
    )
    return _spliced(source, node, f"if (!{condition}) {otherwise or '{ }'} else {then}")


def rename_a_local(source: str, choices: random.Random) -> str:
    """To a name that says nothing."""
    method = _sign_in(source)
    name = choices.choice(list(_declared(method, "local_variable_declaration")))
    for node in reversed([each for each in _variables(method) if text(each) == name]):
        source = _spliced(source, node, "it")
    return source


REWRITES: dict[str, Callable[[str, random.Random], str]] = {
    "extracting a helper": extract_a_helper,
    "inverting an if": invert_an_if,
    "renaming a local": rename_a_local,
}


def rewritten(program: Program, names: tuple[str, ...] = tuple(REWRITES)) -> Program:
    source = program.source
    for name in names:
        source = REWRITES[name](source, random.Random(f"{program.seed} {name}"))
    return replace(program, source=source)
