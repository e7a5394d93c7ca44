"""Reasons not to trust that a value with a telling name is what a token should be held against."""

from __future__ import annotations

import re
from collections.abc import Sequence

from authfix_bot.align.minting import SIGNS, minting_code
from authfix_bot.align.token_kinds import Kind
from authfix_bot.align.usage import Usage, source_of, statements_with
from authfix_bot.check.alignment import ALGORITHM, CLAIM_OF, CLIENT_ID, ISSUER, NONCE
from authfix_bot.check.run import Run
from authfix_bot.check.token import Token, Verification
from authfix_bot.java.names import spoken, words
from authfix_bot.nets.terms import Term

# Words that say what a value is or where it is kept. Any other says whose it is.
_FAMILIAR = re.compile(
    r"this|get|is|value|s|\d+|id|ids|url|uri|name|list|set|string|identifier|issuers?|iss|client|clientid|audiences?|aud"
    r"|expected|configured|trusted|allowed|valid|accepted|required|default|our|own|my|the|current|m"
    r"|oidc|open|openid|connect|o|auth|oauth|sso|jwt|jws|jwks?|token|idp|op|rp|provider|identity|authorization|server"
    r"|authentication|security|login|app|application|config|conf|cfg|configuration|settings?|properties|props|options"
    r"|registration|metadata|discovery|details|info|context|ctx|params|credentials|service|realm|tenant|env"
    r"|keys?|verifier|secret|public|private|signing|signature|verification|rsa|ec|hmac|mac|source|algorithm|parser"
    r"|alg|signed|response|document|resource|indicator|resolver|validator|decoder|processor|manager|holder"
)
_GIVEN_TO_A_BUILDER = (
    r"create\(\)[^;]*withIssuer\(#|\.(?:setI|i)ssuer\(#\)[^;]*\.(?:sub|setSub|exp|setExp|sign)"
    r"|\.(?:subject|setSubject)\([^;]*\.(?:setI|i)ssuer\(#\)"
)
_HOLDS_A_KEY = re.compile(r"\b(keys?|verifier|jwks|key source|parser)$")
_NOT_FOR_A_CLIENT = re.compile(r"\b(access token|bearer|resource server)\b")
_PLURAL = re.compile(r"\b(issuers|audiences|ids|ur[il]s|list|csv)\b")
_SPLIT = r'\b#(?:\.trim\(\))?\.split\(\s*"(?!/|\\\\\.|:)|(?:split\w*|(?:[cC]ommaD|d)elimited\w+|[tT]okenize\w+)\(\s*#'
_SHARED = re.compile(r"MACVerifier|HS\d|(?i:hmac|secret)")
_A_PROVIDERS = re.compile(r"\b(provider|idp|issuer|op|jwks|jwk set|remote|realm|https?|ur[il]|client secret)\b")
_OTHER_CHECKER = re.compile(r"(?i)jwks|jwk_?set|IssuerLocation|RSA256|RSASSAVerifier|withPublicKey")


def owners(code: str) -> set[str]:
    """The words of a name that say whose the value is."""
    return {
        word for word in words(code) if not (_FAMILIAR.fullmatch(word) or _FAMILIAR.fullmatch(word.removesuffix("s")))
    }


def _usage(run: Run, code: str, pattern: str) -> bool:
    """Whether the classes that the run passes through use the value as the pattern says. `#` stands for it."""
    name = re.sub(r"^get(?=[A-Z])|\(\)$", "", code.rpartition(".")[2])
    spelled = pattern.replace("#", rf"(?:\w+\.)*(?:get)?(?i:{name})\b(?:\(\))?")
    return name.isidentifier() and bool(re.search(spelled, statements_with(run, name)))


def is_only_a_prefix(run: Run, role: str, code: str) -> bool:
    return role == ISSUER and _usage(run, code, r'\b#\s*\+\s*"[^"]*(?:/|realms?|tenants?)"\s*\+')


def lists_several(run: Run, term: Term, code: str) -> bool:
    """Whether one text holds several values, so that no claim equals it."""
    if term.op == "const":
        return "," in str(term.args[0])
    symbol = run.machine.symbols.get(term.args[0])
    if symbol is None or symbol.type.name not in ("String", "") or "[" in symbol.key:
        return False
    usage = Usage(run, code)
    return bool(_PLURAL.search(spoken(f"{usage.name} {usage.origins}"))) or usage.shows(_SPLIT)


def _is_for_own_tokens(run: Run, check: Verification, value: Usage) -> bool:
    """Whether the key seems to be the project's own, while nothing shows that its tokens carry the value."""
    key = Usage(run, check.key_name)
    if _A_PROVIDERS.search(spoken(f"{check.key_name} {key.origins}")):
        return False
    minting = minting_code(run.machine.index.project)
    if re.search(rf"(?i)\b(get)?{re.escape(value.name)}\b", minting):
        return False
    signs = bool(minting or SIGNS.search(source_of(run)))
    if not (_SHARED.search(f"{check.key} {check.algorithm}") or key.shows(r"SecretKey\w*\s+#")):
        holds_the_pair = re.search(r"PrivateKey|KeyPair|(?i:private_?key)", source_of(run))
        return bool(signs and holds_the_pair and check.key_name and not owners(check.key_name))
    is_named_apart = owners(value.origins) - owners(f"{check.key_name} {key.origins}")
    return bool(signs or is_named_apart or _OTHER_CHECKER.search(run.method.file.code.decode()))


def may_be_the_issuers_key(run: Run, token: Token, kind: Kind, code: str, made_of: str) -> bool:
    """For a verifier that the code has not used on this token. It may be there for the project's own tokens."""
    signs = re.search(rb"\.(sign|signWith)\(", run.method.file.code)
    is_own_secret = re.search(r"MACVerifier|HS\d|hmac", made_of) and "client secret" not in spoken(made_of)
    return not (kind.is_id_token and (signs or is_own_secret)) and owners(code) <= set(words(_setting(run, token)))


def _setting(run: Run, token: Token) -> str:
    return f"{run.method.owner.qualified_name} {run.method.name} {token.names}"


def suspicion(run: Run, token: Token, role: str, code: str, kind: Kind, in_reach: Sequence[str]) -> str | None:
    """For a value that the code does not yet compare with on the path at fault."""
    if role == NONCE:
        return None
    if role == ISSUER and token.brings_its_own_keys:
        return f"the keys are fetched from whichever issuer the token names, so `{code}` may not be the only one"
    keys = {frozenset(owners(name)) for name in in_reach if _HOLDS_A_KEY.search(spoken(name))} - {frozenset()}
    used = {word for each in token.verifications for word in owners(each.key_name)}
    if len(keys) > 1 and (not used or used != owners(code)):
        return f"the keys of several providers are in reach, and `{code}` may belong to another"
    setting = _setting(run, token)
    if strangers := owners(code) - set(words(setting)) - used:
        return f"`{code}` may belong to something other than this login, going by `{min(strangers)}`"
    if role == ISSUER and kind.is_id_token and _usage(run, code, _GIVEN_TO_A_BUILDER):
        return f"`{code}` is the issuer of the tokens that this code makes itself"
    if CLAIM_OF[role] in kind.never_carried:
        return f"the tokens that this project makes itself have no {CLAIM_OF[role]}, and this may be one of them"
    checks = token.verifications if role != ALGORITHM else []
    if checks and all(_is_for_own_tokens(run, each, Usage(run, code)) for each in checks):
        return f"the key seems to be for the project's own tokens, and nothing shows that those carry `{code}`"
    if role == CLIENT_ID and "client" in words(code.rpartition(".")[2]) and _NOT_FOR_A_CLIENT.search(spoken(setting)):
        return f"an access token's audience is the API, which need not be `{code}`"
    return None
