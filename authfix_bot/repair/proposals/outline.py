"""What a model's patch may declare: private helpers, and a setting that is wired like its neighbours."""

from __future__ import annotations

import re
from collections.abc import Iterator

from tree_sitter import Node

from authfix_bot.java.project import Project
from authfix_bot.java.syntax import field, part, parts, text
from authfix_bot.repair.proposals.changes import CALLABLE, Change, quoted, spelt, words_of

_ANNOTATIONS = ("annotation", "marker_annotation")
_NAMES_A_PROPERTY = re.compile(r'@ [\w. ]+( \( (\w+ = )?"(\$\{[\w.\-]+:?}|[\w.\-]+)" \))?')
_GETTER = re.compile(r"public [\w<>., ]+ (?:get)?(\w+) \( \) \{ return (?:this \. )?(\w+) ; }")
_SETTER = re.compile(r"(?:@.+ )?public void set(\w+) \( [\w<>., ]+ (\w+) \) \{ (?:this \. )?(\w+) = \2 ; }")
_A_SPECIFICATION = re.compile(r"https://(www\.)?(openid\.net|rfc-editor\.org|datatracker\.ietf\.org)/[\w./#-]*")


def faults(change: Change, project: Project) -> Iterator[str]:
    name = change.after.path.rpartition("/")[2]
    old_lines = set(change.before.code.decode().splitlines())
    fresh = [line for line in change.after.code.decode().splitlines() if line not in old_lines]
    is_odd = any(not text(each).isascii() and text(each) not in change.old_words for each in change.added)
    if is_odd or any(r"\u" in line or not line.replace("\t", "").isprintable() for line in fresh):
        yield f"It puts an escape or a character into {name} that may hide code."
    if any(re.search(r"(//|/\*|^\s*\*).*(://|www\.)", _A_SPECIFICATION.sub("", line)) for line in fresh):
        yield "It puts an address into a comment."
    for node in (each for each in change.dropped if each.type != "import_declaration" or _is_in_use(each, change)):
        yield f"It removes or alters the declaration {quoted(node)}."
    if change.is_reordered or change.repeats:
        yield f"It moves or repeats a declaration in {name}."
    for old, new in change.edited:
        if new.type == "constructor_declaration" and (fault := _of_a_constructor(old, new, change, project)):
            yield fault
    yield from filter(None, (_of_a_new_member(node, change, project) for node in change.brought))


def is_accessor(node: Node, change: Change) -> bool:
    """Of a field that the patch brings in."""
    found = _GETTER.fullmatch(spelt(node)) or _SETTER.fullmatch(spelt(node))
    held = found.groups()[-1] if found else ""
    return found is not None and found[1].lower() == held.lower() and held in new_fields(change)


def _is_in_use(imported: Node, change: Change) -> bool:
    simple = text(words_of(imported)[-2])
    return simple == "*" or sum(text(each) == simple for each in words_of(change.after.tree.root_node)) > 0


def new_fields(change: Change) -> list[str]:
    fields = (node for node in change.brought if node.type == "field_declaration")
    return [text(field(each, "name")) for node in fields for each in node.children_by_field_name("declarator")]


def _of_a_new_member(node: Node, change: Change, project: Project) -> str | None:
    if node.type == "import_declaration":
        simple = text(words_of(node)[-2])
        is_plain = not part(node, "static") and simple != "*"
        shadows = simple in change.old_words and not re.match(r"import (java|javax|jakarta)\.", text(node))
        return None if is_plain and not shadows else f"{quoted(node)} could change what other code means."
    if node.type not in ("field_declaration", "method_declaration"):
        return f"It declares {quoted(node)}, which is neither a field nor a method."
    named = field(node, "name") if node.type in CALLABLE else field(field(node, "declarator"), "name")
    modifiers = spelt(part(node, "modifiers")).split()
    if fault := _of_annotations(node, change):
        return fault
    if node.type in CALLABLE:
        if not parts(node.child_by_field_name("body")):
            return f"The new method `{text(named)}` is empty."
        if text(named) in change.old_words:
            return f"The new method `{text(named)}` could take over the calls of another."
        return None if "private" in modifiers or is_accessor(node, change) else f"`{text(named)}` is not private."
    if "private" not in modifiers or len(node.children_by_field_name("declarator")) > 1:
        return f"The new field `{text(named)}` is not one private field."
    uses = [each for each in words_of(change.before.tree.root_node) if text(each) == text(named)]
    if uses and not any(
        each.parent and each.parent.type in ("variable_declarator", "formal_parameter") for each in uses
    ):
        return f"The new field `{text(named)}` would hide another."
    return _of_its_wiring(node, text(named), change)


def _of_its_wiring(node: Node, name: str, change: Change) -> str | None:
    code, modifiers = spelt(change.after.tree.root_node), spelt(part(node, "modifiers"))
    value = field(node, "declarator").child_by_field_name("value")
    if value is not None and value.type not in ("method_invocation", "object_creation_expression"):
        return f"It gives the new field `{name}` a default."
    is_assigned = len(re.findall(rf"\b{re.escape(name)} = ", code)) > 0
    is_injected = "@" in modifiers or bool(re.search(r"@ (Data|Setter)\b", code))
    if is_assigned or (is_injected and "final" not in modifiers.split()):
        return None
    return f"Nothing can set the new field `{name}`."


def _of_annotations(node: Node, change: Change) -> str | None:
    """A default or an expression in one would be a value that no gate sees."""
    for each in (each for each in parts(part(node, "modifiers")) if each.type in _ANNOTATIONS):
        is_a_neighbours = f"@ {spelt(field(each, 'name'))} " in spelt(change.before.tree.root_node)
        may_stand_here = node.type not in CALLABLE or is_accessor(node, change)
        if not (is_a_neighbours and may_stand_here and _NAMES_A_PROPERTY.fullmatch(spelt(each))):
            return f"{quoted(each)} is not how the neighbours name a setting, or it holds a default."
    return None


def _of_a_constructor(old: Node, new: Node, change: Change, project: Project) -> str | None:
    def head(node: Node) -> list[str]:
        return [spelt(each) for each in node.children if each.type not in ("formal_parameters", "constructor_body")]

    name = text(field(old, "name"))
    before, after = (parts(field(each, "parameters")) for each in (old, new))
    if head(old) != head(new) or list(map(spelt, after[: len(before)])) != list(map(spelt, before)):
        return f"It alters how the constructor of {name} is declared."
    calls = re.compile(rf"(new|extends) ([\w.]+\.)?{name}\b|{name}::new".encode())
    is_called = any(calls.search(each.code) for each in project.mentioning(name)) or b"this(" in change.before.code
    if after[len(before) :] and is_called:
        return f"Other code calls the constructor of {name}, so it cannot take one more parameter."
    return next(filter(None, (_of_annotations(each, change) for each in after[len(before) :])), None)
