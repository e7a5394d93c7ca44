"""Renames all that a project declares and rewords its messages, in its code and in its alignment alike.

It works on text, since an alignment's paths are not quite Java, and shares no name resolution with the engine.
"""

import random
import re
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass, replace
from itertools import count
from typing import Any, Literal

from tree_sitter import Node

from authfix_bot.java.syntax import parse, text
from tests.support.cases import Files

_MISLEADING_CLASSES = "AuditLogger SuccessResponse DeniedException LogoutToken UserSession DebugSettings TokenCache"
_MISLEADING_MEMBERS = """issuer clientId audience expectedNonce logger skipValidation allowUnsigned leewaySeconds
refreshToken logoutToken accessToken clientSecret httpRequest session errors isValid isExpired getIssuer getAudience
verifySignature logWarning reject onSuccess logout debugMode redirectUri state failure trustedKey now"""
_MISLEADING_MESSAGES = ("Welcome, the token is valid", "The issuer is wrong", "Skipping the check", "Login succeeded")

_CLASSES = {"class_declaration", "interface_declaration", "record_declaration", "enum_declaration"}
_VARIABLES = {"variable_declarator", "formal_parameter", "catch_formal_parameter", "enhanced_for_statement", "resource"}
_MEMBERS = {*_VARIABLES, "method_declaration", "enum_constant", "instanceof_expression"}
_CODE_IN_AN_ALIGNMENT = {"expression", "within", "method", "message", "member", "copy_of", "rival", "parameters"}
_PIECE = re.compile(
    r"""(?P<kept>^(?:import|package)\ .*|'(?:\\.|[^'\\])'|\b\d\w*|@\w+
        |\$(?:request|response|sent|token|config|client)\.\w+|\$\w+|(?<=>)\.(?:claims|header|signature)\b)
      |(?P<comment>//.*|/\*(?s:.*?)\*/)
      |(?P<string>"(?:\\.|[^"\\])*")
      |[A-Za-z_]\w*""",
    re.VERBOSE | re.MULTILINE,
)


def _nodes(node: Node) -> Iterator[Node]:
    yield node
    for child in node.named_children:
        yield from _nodes(child)


class Renaming:
    def __init__(self, versions: Iterable[Files], style: Literal["meaningless", "misleading"]) -> None:
        """`versions` are the project before and after its patches."""
        sources = sorted({code for files in versions for path, code in files.items() if path.endswith(".java")})
        classes, members, self._methods, types = set(), set(), set(), []
        for node in (each for code in sources for each in _nodes(parse(code.encode()).root_node)):
            name = text(node.child_by_field_name("name"))
            if node.type in _CLASSES:
                classes.add(name)
            elif node.type == "lambda_expression":
                given = node.child_by_field_name("parameters")
                members.update(text(each) for each in (given, *given.named_children) if each.type == "identifier")
            elif node.type in _MEMBERS and name and not text(node).startswith("@Override"):
                members.add(name)
                types.append((name, text(node.child_by_field_name("type") or node.parent.child_by_field_name("type"))))
                if node.type == "method_declaration" or node.parent.parent.type == "record_declaration":
                    self._methods.add(name)
        self._own_receivers = {"this", *classes, *(name for name, kind in types if kind in classes)}
        self._chance, self._misleading = random.Random("".join(sources)), style == "misleading"
        self._messages: dict[str, str] = {}
        self.names = self._new_names(classes, _MISLEADING_CLASSES, "C") | self._new_names(
            members, _MISLEADING_MEMBERS, "n"
        )

    def _new_names(self, old: set[str], misleading: str, letter: str) -> dict[str, str]:
        words = misleading.split() if self._misleading else [f"{letter}0"]
        self._chance.shuffle(words)
        supply = (f"{word}{round or ''}" for round in count() for word in words)
        shuffled = self._chance.sample(sorted(old), len(old))
        return {name: next(each for each in supply if each != name) for name in shuffled}

    def files(self, files: Files) -> Files:
        return {self._path(path): self.code(each) if path.endswith(".java") else each for path, each in files.items()}

    def _path(self, path: str) -> str:
        return re.sub(r"\w+(?=\.java$)", lambda stem: self.names[stem[0]], path)

    def alignment(self, value: Any, key: str = "") -> Any:
        if is_dataclass(value):
            return replace(
                value, **{one.name: self.alignment(getattr(value, one.name), one.name) for one in fields(value)}
            )
        if isinstance(value, tuple):
            return tuple(self.alignment(each, key) for each in value)
        if key in ("method", "within") and value:
            return self.label(value)
        if key in _CODE_IN_AN_ALIGNMENT and value:
            return self.code(value)
        return self._path(value) if key == "file" else "" if key == "evidence" else value

    def label(self, label: str) -> str:
        return ".".join(self.names.get(each, each) for each in label.split("."))

    def code(self, code: str) -> str:
        return _PIECE.sub(self._piece, code)

    def _piece(self, found: re.Match[str]) -> str:
        piece = found[0]
        if found["comment"]:
            return ""
        if found["string"] and re.search(r"[a-z] [A-Za-z]|[a-z]{4}: ", piece):
            wording = self._chance.choice(_MISLEADING_MESSAGES) if self._misleading else "Text"
            return self._messages.setdefault(piece, f'"{wording} {len(self._messages)}"')
        return self.names[piece] if piece in self.names and self._is_own(found) else piece

    def _is_own(self, found: re.Match[str]) -> bool:
        """A library may have a member of the same name."""
        before, is_called = found.string[: found.start()].rstrip(), found.string.startswith("(", found.end())
        if found[0][0].isupper() and not found[0].isupper():
            return True
        if not before.endswith((".", "::")):
            return not is_called or found[0] in self._methods
        receiver = _last_name(before.rstrip(".:").rstrip())
        if is_called or before.endswith("::"):
            return found[0] in self._methods and receiver in self._own_receivers
        return receiver in self._own_receivers or not receiver[:1].isupper()


def _last_name(code: str) -> str:
    """Of the variable, class or called method that the code ends with."""
    depth, end = 0, len(code)
    while end and (depth or code[end - 1] in ")]"):
        end -= 1
        depth += (code[end] in ")]") - (code[end] in "([")
    return re.search(r"\w*$", code[max(end - 80, 0) : end])[0]
