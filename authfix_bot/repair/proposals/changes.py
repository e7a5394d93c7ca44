"""What a patch does to one file, declaration by declaration and word by word."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import cached_property

from tree_sitter import Node

from authfix_bot.java.declarations import TYPE_KINDS, SourceFile
from authfix_bot.java.syntax import parts, text

_WHOLE = ("string_literal", "character_literal")
CALLABLE = ("method_declaration", "constructor_declaration")


def words_of(node: Node) -> list[Node]:
    """Its leaves, comments aside."""
    found, pending = [], [node]
    while pending:
        current = pending.pop()
        if current.child_count and current.type not in _WHOLE:
            pending += reversed(current.children)
        elif not current.type.endswith("comment"):
            found.append(current)
    return found


def spelt(node: Node | None) -> str:
    return " ".join(map(text, words_of(node))) if node else ""


def around(node: Node) -> Iterator[Node]:
    while node.parent is not None:
        node = node.parent
        yield node


def statement_of(word: Node, itself: bool = False) -> Node | None:
    """Punctuation belongs to none, since a comparison of words may take it for a neighbour's."""
    if text(word) in ("{", "}", ";", ",", "(", ")"):
        return None
    kinds = ("statement", "local_variable_declaration", "explicit_constructor_invocation")
    return next((each for each in ([word] if itself else around(word)) if each.type.endswith(kinds)), None)


def quoted(node: Node) -> str:
    return f"`{' '.join(text(node).partition('{')[0].split())[:100]}`"


def depth_of(file: SourceFile) -> int:
    level, depth = [file.tree.root_node], 0
    while level:
        level, depth = [child for node in level for child in node.named_children], depth + 1
    return depth


def _members(holder: Node, prefix: str = "") -> Iterator[tuple[str, Node]]:
    """A method goes by its head, and a constructor by its place, since a setting may add a parameter to it."""
    constructors = 0
    for node in parts(holder):
        body = node.child_by_field_name("body")
        head = " ".join(spelt(each) for each in node.children if each != body)
        if node.type == "enum_body_declarations":
            yield from _members(node, prefix)
        elif node.type in TYPE_KINDS and body:
            yield f"{prefix}{head}", node.child_by_field_name("name") or node
            yield from _members(body, f"{prefix}{head}/")
        elif node.type == "constructor_declaration":
            constructors += 1
            yield f"{prefix}constructor {constructors}", node
        else:
            yield prefix + (head if node.type == "method_declaration" else spelt(node)), node


class Change:
    def __init__(self, before: SourceFile, after: SourceFile) -> None:
        self.before, self.after = before, after
        old, new = (list(_members(each.tree.root_node)) for each in (before, after))
        known, kept = dict(old), dict(new)
        self.repeats = len(new) - len(kept) > len(old) - len(known)
        self.dropped = [node for name, node in old if name not in kept]
        self.brought = [node for name, node in new if name not in known]
        self.edited = [(node, kept[name]) for name, node in old if name in kept and spelt(node) != spelt(kept[name])]
        self.is_reordered = [name for name in known if name in kept] != [name for name in kept if name in known]

    @cached_property
    def _differences(self) -> tuple[list[Node], list[Node]]:
        removed: list[Node] = []
        added = [word for node in self.brought for word in words_of(node)]
        for old, new in (map(words_of, pair) for pair in self.edited):
            matcher = SequenceMatcher(None, list(map(text, old)), list(map(text, new)), autojunk=False)
            for kind, first, last, since, until in matcher.get_opcodes():
                if kind != "equal":
                    removed += old[first:last]
                    added += new[since:until]
        return removed, added

    @property
    def removed(self) -> list[Node]:
        return self._differences[0]

    @property
    def added(self) -> list[Node]:
        return self._differences[1]

    @cached_property
    def old_words(self) -> frozenset[str]:
        return frozenset(map(text, words_of(self.before.tree.root_node)))
