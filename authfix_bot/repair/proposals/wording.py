"""What a model's new code may say. The machine simplifies Java, and these rules keep a patch where it is exact."""

from __future__ import annotations

import re
from collections.abc import Iterator

from tree_sitter import Node

from authfix_bot.java.index import Index
from authfix_bot.java.syntax import text
from authfix_bot.repair.proposals.changes import Change, around, words_of

_BARRED = {"while", "do", "assert", "synchronized", "native", "finally", "interface", "enum", "record", "switch"}
_BARRED |= {"?", "substring", "charAt", "subList"}
_BARRED_NODES = {"class_body", "class_declaration", "for_statement", "array_creation_expression", "array_initializer"}
_BARRED_NODES |= {"annotation", "marker_annotation", "labeled_statement"}
_ARITHMETIC = {"-", "*", "/", "%", "<<", ">>", ">>>", "^", "~", "++", "--", "+=", "-=", "*=", "/=", "%=", "^="}
_MOST_ARITHMETIC = 4  # operators: too few to overflow
_LARGEST = 600_000
_PLAIN_TYPES = re.compile(
    r"(Security|Illegal(State|Argument)|Runtime|Parse|IO|MalformedURL|GeneralSecurity|Certificate|NoSuchAlgorithm|InvalidKeySpec)?Exception|"
    r"String|Object|Objects|Boolean|Long|Integer|Number|Optional|List|Set|Map|Collections?|Arrays"
    r"|Date|Instant|Duration|Clock|TimeUnit|ChronoUnit|Base64|StandardCharsets|MessageDigest|KeyFactory|\w*Key|UUID"
    r"|X509\w+|Certificate\w*|ByteArrayInputStream|SecretKeySpec|UR[IL]|System"
)
# What holds a key has no model, since the models take any such thing for a key.
_HOLDS_A_KEY = re.compile(
    r"com\.nimbusds\.jose\.(crypto\.(RSASSA|ECDSA|MAC)Verifier|jwk\.(JWKSet|RSAKey|ECKey)|util\.X509CertUtils"
    r"|jwk\.source\.(Remote|Immutable)JWKSet|proc\.(SecurityContext|JWSVerificationKeySelector))"
    r"|com\.auth0\.jwk\.(Url)?JwkProvider|org\.jose4j\.(jwk\.HttpsJwks|keys\.resolvers\.HttpsJwksVerificationKeyResolver)"
)
_HARMLESS_REFERENCES = re.compile(r"equals|contains|isEmpty|isBlank|toString|valueOf|nonNull|cast|isInstance")
_SHAPES_A_KEY = re.compile(
    r'"(|[HRPE]S\d{3}|EdDSA|RSA|EC|X\.509|HmacSHA\d+|UTF-8|iss|aud|sub|exp|kid|alg|\\\\?[ns]\+?|/[\w./-]*'
    r'|-----(BEGIN|END) [A-Z ]+-----)"'
)
_RESHAPES = ("concat", "split", "resolve", "formatted", "replaceFirst", "repeat")


def faults(change: Change, index: Index, is_about_time: bool, brings_a_key: bool) -> Iterator[str]:
    words = [each for each in change.added if not _is_in_a_head(each)]
    for word in words:
        said, parent = text(word), word.parent
        assert parent is not None
        if (said in _BARRED and parent.type != "wildcard") or _narrows(word) or parent.type in _BARRED_NODES:
            yield f"It uses `{text(parent)[:60]}`, which no check calls for."
        elif word.type.endswith("literal") and word.type != "null_literal":
            yield from _of_a_literal(word, is_about_time, brings_a_key)
        elif parent.type == "method_reference" and word == parent.children[-1]:
            if not _HARMLESS_REFERENCES.fullmatch(said):
                yield f"It refers to `{text(parent)}`, which cannot be followed."
        elif word.type.endswith("identifier") and re.fullmatch(r"[A-Z]\w*[a-z]\w*|UR[IL]", said):
            if not _may_be_named(said, change, index):
                yield f"It brings in `{said}`, which the rule does not call for."
        elif brings_a_key and said in _RESHAPES:
            yield f"It reshapes text with `{said}` beside a new key, so the key may not be the configured one."
    for plus in (each.parent for each in words if brings_a_key and text(each) == "+" and each.parent):
        if (
            not re.fullmatch(r'[\w.()]+ \+ "/[\w./-]*"', " ".join(text(plus).split()))
            or next(around(plus)).type == plus.type
        ):
            yield f"`{text(plus)[:60]}` is more than a setting and a path, so the key may not be the provider's."
    sums = [each for each in words if text(each) in _ARITHMETIC or (text(each) == "+" and not _joins_text(each))]
    if len(sums) > _MOST_ARITHMETIC * is_about_time:
        yield "It does arithmetic that the rule does not call for."


def _is_in_a_head(word: Node) -> bool:
    """The annotations of new members are judged with their declarations."""
    holder = next((each.parent for each in around(word) if each.type == "modifiers"), None)
    if holder is not None and holder.type == "formal_parameter":
        holder = next(each for each in around(holder) if each.type != "formal_parameters")
    return holder is not None and holder.type in ("field_declaration", "method_declaration", "constructor_declaration")


def _narrows(word: Node) -> bool:
    """The machine's numbers do not overflow."""
    is_in_a_cast = any(each.type == "cast_expression" for each in list(around(word))[:2])
    return (is_in_a_cast and text(word) in ("byte", "short", "char", "int", "float")) or text(word) in (
        "intValue",
        "toIntExact",
    )


def _joins_text(plus: Node) -> bool:
    return plus.parent is not None and any(each.type == "string_literal" for each in words_of(plus.parent))


def _may_be_named(name: str, change: Change, index: Index) -> bool:
    qualified = re.search(rf"\b(?:[a-z]\w*\.){{2,}}{name}\b", change.after.code.decode())
    declared = index.resolve(name, change.after.types[0])
    full = qualified[0] if qualified else declared.qualified_name if declared else f"java.lang.{name}"
    is_plain = bool(_PLAIN_TYPES.fullmatch(name)) and full.startswith("java")
    is_a_librarys = bool(_HOLDS_A_KEY.fullmatch(full)) or (
        declared is not None and declared.file.is_model and not full.startswith("java")
    )
    return (
        name in change.old_words or is_a_librarys or is_plain or (declared is not None and name.endswith("Exception"))
    )


def _of_a_literal(word: Node, is_about_time: bool, brings_a_key: bool) -> Iterator[str]:
    said = text(word)
    if word.type != "string_literal":
        number = re.fullmatch(r"(0|[1-9][\d_]{0,9})[lL]?", said)
        is_a_status = bool(re.fullmatch(r"40[013]", said)) and any(
            each.type == "argument_list" for each in around(word)
        )
        if not is_a_status and (number is None or int(number[1].replace("_", "")) > (_LARGEST if is_about_time else 1)):
            yield f"It holds the constant {said[:20]}, which the rule does not call for."
    elif re.search(r'://|^"""|[A-Za-z0-9+/=]{24}', said):
        yield "It holds an address or a key of its own. Such values are the operator's to set."
    elif brings_a_key and not (_SHAPES_A_KEY.fullmatch(said) or _is_a_message(word) or _names_a_setting(word)):
        yield f"It holds the text {said[:40]} beside a new key, so the key may not be the configured one."


def _is_a_message(word: Node) -> bool:
    statement = next((each for each in around(word) if each.type.endswith("statement")), None)
    return statement is not None and bool(re.match(r"(?i)throw\b|\w*log(ger)?\.|\w+\.sendError\(", text(statement)))


def _names_a_setting(word: Node) -> bool:
    call = word.parent.parent if word.parent and word.parent.named_child_count == 1 else None
    return call is not None and text(call.child_by_field_name("name")) in ("getenv", "getProperty", "getInitParameter")
