"""Which value in reach is a key, in what form it is kept, and whether it is the issuer's."""

from typing import Literal

from authfix_bot.align import lexicon
from authfix_bot.align.in_reach import Named
from authfix_bot.align.lexicon import matches
from authfix_bot.align.suspicions import may_be_the_issuers_key
from authfix_bot.align.token_kinds import kind_of
from authfix_bot.align.usage import Usage
from authfix_bot.check.run import Run
from authfix_bot.check.token import Token
from authfix_bot.java.declarations import Method
from authfix_bot.java.names import spoken, words


def form_of_text(named: Named, is_hinted: bool) -> Literal["key_set", "secret", "pem"] | None:
    """A hinted text is taken for PEM unless it is named otherwise, which fails safe."""
    kind, said = named.type.name, spoken(named.name)
    is_an_address = matches("keys/hinted_address" if is_hinted else "keys/key_set_address", said)
    if kind != "String":
        return "key_set" if kind in ("URL", "URI") and (is_hinted or is_an_address) else None
    if is_an_address:
        return "key_set"
    if matches("keys/hinted_secret" if is_hinted else "keys/token_secret", said):
        return "secret"
    return "pem" if is_hinted or matches("keys/pem", said) else None


def is_a_certificate(named: Named) -> bool:
    return matches("keys/certificate", spoken(named.name))


def text_is_used_as_such(run: Run, named: Named, is_secret: bool, is_hinted: bool) -> bool:
    """Whoever knows a secret can sign, so text that may be public is taken for one only on evidence or a hint."""
    usage = Usage(run, named.code, *([named.declaration.owner.file] if named.declaration else []))
    origins = spoken(usage.origins)
    if usage.shows("keys/opened_as_a_file") or matches("keys/says_where", origins.replace("key pem", "key")):
        return False
    if not is_secret:
        return not usage.shows("keys/not_pem")
    if usage.shows("keys/recoded") or matches("keys/says_no_secret", origins):
        return False
    return is_hinted or usage.shows("keys/raw_hmac")


def is_the_issuers(run: Run, token: Token, user: Method, named: Named, is_key_set: bool, is_secret: bool) -> bool:
    """A project that signs tokens may keep the key for those."""
    nearby = user.file.code + (named.declaration.owner.file.code if named.declaration else b"")
    may_be_its_own = not is_key_set and matches("keys/signs_nearby", nearby)
    if is_secret:
        signs = any(run.machine.index.project.mentioning(call) for call in (".sign(", ".signWith("))
        may_be_its_own = may_be_its_own or signs or kind_of(run, token).is_id_token
    is_a_stray_secret = "Secret" in named.type.name and not matches("keys/client_secret", spoken(named.code))
    if may_be_its_own or is_a_stray_secret or matches("keys/for_something_else", spoken(named.name)):
        return False
    whose = " ".join(word for word in words(named.code) if not matches("keys/form_words", word))
    return may_be_the_issuers_key(run, token, whose, named.code)


def validated_by(method: Method) -> str | None:
    """`IdToken` for `verifyIdToken`, and None if its name does not say that it validates."""
    found = lexicon.pattern("keys/validating_method").search(method.name)
    return found and (found[1] or "")


def is_named_for_a_key(setting: str, is_fetched: bool) -> bool:
    return matches("keys/any_key", setting) or (is_fetched and "issuer" in setting.lower())


def is_public(setting: str) -> bool:
    return matches("keys/public", setting)
