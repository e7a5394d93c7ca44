"""Small readers over tree-sitter's Java nodes."""

import tree_sitter_java
from tree_sitter import Language, Node, Parser, Tree

from authfix_bot.java.ir import Span, TypeRef

_JAVA = Language(tree_sitter_java.language())
_COMMENTS = ("line_comment", "block_comment")


def parse(code: bytes) -> Tree:
    return Parser(_JAVA).parse(code)


def text(node: Node | None) -> str:
    return (node.text or b"").decode() if node is not None else ""


def span(node: Node) -> Span:
    return Span(node.start_byte, node.end_byte, node.start_point[0] + 1)


def parts(node: Node | None) -> list[Node]:
    return [child for child in node.named_children if child.type not in _COMMENTS] if node is not None else []


def part(node: Node, *types: str) -> Node | None:
    return next((child for child in node.children if child.type in types), None)


def field(node: Node, name: str) -> Node:
    """A child that the grammar requires. Files with syntax errors never get this far."""
    found = node.child_by_field_name(name)
    assert found is not None, f"{node.type} has no {name}"
    return found


def first_error_line(node: Node) -> int:
    while not (node.is_error or node.is_missing):
        inner = next((child for child in node.children if child.has_error or child.is_missing), None)
        if inner is None:
            break
        node = inner
    return span(node).line


def with_dimensions(element: TypeRef, node: Node) -> TypeRef:
    """Brackets may follow the type or the name."""
    for _ in range(text(node.child_by_field_name("dimensions")).count("[")):
        element = TypeRef("[]", (element,))
    return element


def type_ref(node: Node | None) -> TypeRef:
    if node is None:
        return TypeRef("var")
    match node.type:
        case "generic_type":
            base, arguments = parts(node)
            return TypeRef(type_ref(base).name, tuple(map(type_ref, parts(arguments))))
        case "array_type":
            return with_dimensions(type_ref(field(node, "element")), node)
        case "wildcard" | "annotated_type":
            return type_ref(parts(node)[-1]) if parts(node) else TypeRef("Object")
        case "scoped_type_identifier":
            return TypeRef(".".join(type_ref(piece).name for piece in parts(node) if "annotation" not in piece.type))
    return TypeRef(text(node))
