"""Tells from names what kind of token a run handles, which decides what the protocol demands of it."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from authfix_bot.align import lexicon
from authfix_bot.align.lexicon import matches
from authfix_bot.align.minting import never_carried
from authfix_bot.check.alignment import Trait
from authfix_bot.check.factories import is_factory
from authfix_bot.check.run import Run
from authfix_bot.check.token import Token
from authfix_bot.java.declarations import Method
from authfix_bot.java.names import spoken
from authfix_bot.java.types import BOOLEANS


@dataclass(frozen=True)
class Kind:
    is_id_token: bool
    claims_required: bool  # ID tokens and OAuth access tokens must carry their claims; another JWT need not
    answers_a_login: bool  # as opposed to a refresh or a logout, for which no nonce was sent
    from_token_endpoint: bool
    may_be_expired: bool  # as one that is exchanged for a new one, or that only says whom to log out
    never_carried: frozenset[str]  # claims that it lacks if it is one of the project's own
    is_other: bool = False  # its name says that it is no ID token
    is_access_token: bool = False
    is_logout_token: bool = False

    @property
    def is_for_this_client(self) -> bool:
        """The provider addresses it to the client, so it has an issuer and an audience."""
        return self.is_id_token or self.is_logout_token

    @property
    def traits(self) -> tuple[Trait, ...]:
        found: dict[Trait, bool] = {
            "id_token": self.is_id_token,
            "logout_token": self.is_logout_token,
            "claims_required": self.claims_required and not self.is_id_token,
            "from_token_endpoint": self.from_token_endpoint,
            "may_be_expired": self.may_be_expired,
            "outside_a_login": not self.answers_a_login,
        }
        return tuple(each for each, holds in found.items() if holds)


_KINDS: WeakKeyDictionary[Token, Kind] = WeakKeyDictionary()


def _is_from_the_token_endpoint(run: Run, token: Token) -> bool:
    """By its name, or as the `id_token` in the answer to a request that a method with a `grant_type` sends."""
    if matches("tokens/from_token_endpoint", spoken(token.key)):
        return True
    return "id_token" in token.names and any(
        matches("tokens/sends_a_request", call.name)
        and "grant_type" in site.method.file.text(site.method.span).lower()
        and any(f".{call.name}(" in holder for holder in token.holders)
        for site, call in run.machine.unseen
    )


def kind_of(run: Run, token: Token) -> Kind:
    if token not in _KINDS:
        _KINDS[token] = _kind_of(run, token)
    return _KINDS[token]


def _kind_of(run: Run, token: Token) -> Kind:
    method, own = run.method, spoken(token.names)
    around = spoken(" ".join([token.names, method.name, method.owner.name, *(param.name for param in method.params)]))
    # In `fetchAccessToken().get("id_token")` it is the last name that counts.
    last = lexicon.pattern("tokens/named_kind").findall(own)[-1:]
    names_another = last and "events" not in token.read
    is_logout_token = matches("tokens/logout_token", own if names_another else around)
    is_other = is_logout_token or matches("tokens/logout", around) or last in (["access"], ["refresh"])
    is_other |= "redirect_uri" in token.read
    is_id_token = not is_other and ("nonce" in token.read or matches("tokens/id_token", around))
    is_access_token = last == ["access"]
    # Code that does verify a token from the token endpoint is held to doing it right.
    is_fetched = token.is_text and not token.verifications and _is_from_the_token_endpoint(run, token)
    answers_a_login = not matches("tokens/outside_a_login", f"{spoken(method.name)} {own}")
    answers_a_login &= not is_factory(run.machine.index, method)  # a nonce belongs to one login, and a checker to all
    lacks = frozenset() if is_id_token or is_logout_token else never_carried(run.machine.index.project)
    is_required = is_id_token or (is_access_token and "exp" not in lacks)
    purpose = "" if method.returns.simple in BOOLEANS else spoken(method.name)
    may_be_expired = matches("tokens/takes_expired", f"{purpose} {own}") and not matches(
        "tokens/never_taken_expired", own
    )
    return Kind(
        is_id_token,
        is_required,
        answers_a_login,
        is_fetched and not is_logout_token,
        may_be_expired and not is_logout_token,
        lacks,
        is_other,
        is_access_token,
        is_logout_token,
    )


def is_renewed_in(method: Method, kind: Kind) -> bool:
    """An ID token has another signer, and a refresh token often has a secret of its own."""
    return matches("tokens/renews", spoken(method.name)) and kind.may_be_expired and not kind.is_id_token
