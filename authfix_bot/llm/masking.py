"""Keeps the secrets in a source file, or in a report, out of what is sent. Lines keep their numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from tree_sitter import Node

from authfix_bot.java.declarations import SourceFile
from authfix_bot.java.names import spoken
from authfix_bot.java.syntax import text

_NAMES = r"secret|passw(?:or)?d|pass ?phrase|pwd|credential|(?:api|private|signing)[ _.-]?key|salt|(?:\b|_|store)pass\b"
_OF_A_SECRET = re.compile(
    rf"{_NAMES}|\b(keys?|token|pem|hmac\d*|mac|sign with|bearer|authorization)\b"
    r"|\b(get connection|basic auth|ks|key ?store)\b"
)
_IS_A_NAME = re.compile(  # of a parameter, a property or an algorithm, and not its value
    r"(?i)(?:(?:client|access|refresh|id|api|jwt|x|private|public|signing|oauth2?|oidc|auth|app|security)[_.-]){0,3}"
    r"(?:secret|password|token|key|authorization)|[HRPE]S\d{3}|Hmac\w+|SHA-?\d+\w*|RSA|EC|X\.509|UTF-8|none|Bearer ?"
    r"|Basic ?|iss|aud|exp|sub|kid|alg|azp|nbf|nonce|state|code|claims|roles?|scope|user|\$\{[\w.-]+:?}"
)
_ANYWHERE = [
    re.compile(pattern)
    for pattern in (
        r"(?s)-----BEGIN [A-Z ]*PRIVATE KEY-----(.{20,8000}?)-----END",
        r"(?<![\w+/=-])((?=[\w+/=-]{0,200}\d)(?=[\w+/=-]{0,200}[A-Za-z])(?![\w-]*/[a-z]{3,}/)[\w+/=-]{20,})",
        r"://[^\s/:@\"]{1,200}:([^\s/@\"]+)@",
        rf"(?i)(?:{_NAMES})\w{{0,20}}[\"']? ?[:=] ?[\"']?([^\s\"'&;,}}]{{3,}})",
        r"(?i)\$\{[\w.-]{0,80}(?:key|token)\w{0,20}:([^}]+)}",
        r"\b(?:Basic|Bearer) ((?=[\w.+/-]{0,99}[\d=+/]|[a-zA-Z]{0,9}[a-z][A-Z]{2})[\w.+/=-]{8,})",
    )
]
_SHORTEST = 3
_TELLING = 8  # characters; this much of a secret's start is masked where a quotation cuts it off


class Masks:
    def __init__(self) -> None:
        self._by_secret: dict[str, str] = {}
        self._places: set[tuple[str, str, str]] = set()  # each secret between the text that stands around it

    def learn_from_code(self, files: Iterable[SourceFile]) -> None:
        for node in (each for file in files for each in _texts(file.tree.root_node)):
            said = text(node)
            if node.type == "array_initializer":
                self._learn("{", said[1:-1], "}")
            elif node.type == "string_literal" and _is_a_secret(node):
                self._learn('"', said.strip('"'), '"')
            else:
                self.learn_from_prose(said)

    def learn_from_prose(self, prose: str) -> None:
        for found in (each for pattern in _ANYWHERE for each in pattern.finditer(prose)):
            if found.re is not _ANYWHERE[1] or not _is_made_of_words(found[1]):
                self._learn(prose[found.start() : found.start(1)], found[1], "")

    def _learn(self, before: str, secret: str, after: str) -> None:
        """A short secret may also be an ordinary word, so it is masked only where it stands."""
        lines = [line.strip() for line in secret.splitlines()] if "\n" in secret else [secret]
        for line in (each for each in lines if len(each) >= _SHORTEST):
            self._by_secret.setdefault(line, f"«secret {len(self._by_secret) + 1}»")
            is_unmistakable = len(lines) > 1 or (len(line) > _TELLING and not line.isalpha())
            self._places.add(("", line, "") if is_unmistakable else (before, line, after))

    def mask(self, said: str) -> str:
        for before, secret, after in sorted(self._places, key=lambda place: (-len(place[1]), place)):
            mask = self._by_secret[secret]
            said = said.replace(before + secret + after, before + mask + after)
            if len(secret) > _TELLING:
                said = re.sub(rf'{re.escape(secret[:_TELLING])}[^"\n…]*…', f"{mask}…", said)
        return said

    def unmask(self, said: str, only_those_in: str) -> str:
        """A secret goes back only where it stood, so that an answer cannot copy one to somewhere else."""
        for secret, mask in self._by_secret.items():
            if 0 < said.count(mask) <= only_those_in.count(mask):
                said = said.replace(mask, secret)
        return said


def _is_made_of_words(run: str) -> bool:
    """Such as OAuth2AuthorizationCodeProvider."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", run)
    return len(words) > 2 and len(re.findall(r"\d+", run)) < 3 and sum(map(len, words)) / len(words) > 4


def _texts(root: Node) -> Iterator[Node]:
    """Strings, comments, and arrays of bytes or characters."""
    pending = [root]
    while pending:
        node = pending.pop()
        is_bytes = node.type == "array_initializer" and node.named_child_count > 3 and '"' not in text(node)
        if is_bytes or node.type == "string_literal" or node.type.endswith("comment"):
            yield node
        else:
            pending += reversed(node.children)


def _is_a_secret(literal: Node) -> bool:
    """By the name that it is given to, or of the call that takes it."""
    value, node, names = text(literal).strip('"'), literal, []
    while (holder := node.parent) is not None and not node.type.endswith(("statement", "declaration", "block")):
        fields = (holder.child_by_field_name(name) for name in ("name", "left", "type", "key", "object"))
        names += [
            text(each) for each in fields if each is not None and each != node and each.end_byte - each.start_byte < 60
        ]
        if holder.type == "argument_list" and holder.named_children[0] != node:
            names.append(text(holder.named_children[0]))  # such as put("secret", ...)
        if holder.type == "method_invocation" and text(holder.child_by_field_name("name")).startswith("equals"):
            names.append(text(holder).replace(text(literal), ""))
        node = holder
    if node.type == "return_statement":
        while node.parent is not None and node.type != "method_declaration":
            node = node.parent
        names.append(text(node.child_by_field_name("name")))
    said = spoken(" ".join(names))
    is_a_message = node.type == "throw_statement" or bool(re.match(r"(\w*(LOG|LOGGER|[lL]ogger)|log)\.", text(node)))
    is_an_address = bool(re.fullmatch(r"https?://[\w./:-]*|(/[a-z_.-]+\d?)+/?", value))
    return bool(_OF_A_SECRET.search(said)) and not (is_a_message or is_an_address or _IS_A_NAME.fullmatch(value))
