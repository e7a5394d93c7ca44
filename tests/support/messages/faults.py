"""Faults to plant in the sound programs, each with the rule that it breaks and the scenario that it lets in."""

import re
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent


class Fault(NamedTuple):
    program: str
    rule: str
    lets_in: str
    report: str
    edits: tuple[tuple[str, str], ...]  # patterns, and what takes their place
    hints: tuple[str, ...] = ()

    def planted(self):
        text = sound(self.program)
        for pattern, replacement in self.edits:
            text, count = re.subn(pattern, replacement, text)
            assert count == 1, pattern
        return text


def sound(program):
    return (HERE / "programs" / f"{program}.java").read_text()


def without(message):
    """The `if` that refuses with these words."""
    return rf'        if [^\n]*\n[^\n]*"{message}[^\n]*\n( +return;\n)?        }}\n', ""


def changed(old, new):
    return re.escape(old), new


def provider(rule, lets_in, report, *edits):
    return Fault("Provider", rule, lets_in, report, edits)


def client(rule, lets_in, report, *edits):
    return Fault("Client", rule, lets_in, report, edits)


FOREIGN_REDIRECT = "The server sends the code to a redirect_uri that we never registered"
PLANTED = "Opening the callback link of a colleague signs me in as them"
NO_STATE_CHECK = (without("The login was not"), (r" +String expected = .*\n", ""))
NOT_KEPT = (r' +request.getSession\(\).setAttribute\("state".*\n', "")

FAULTS = {
    "redirect unchecked": provider("redirect-exact", "foreign-redirect", FOREIGN_REDIRECT, without("The address is")),
    "redirect by prefix": provider(
        "redirect-exact",
        "foreign-redirect",
        FOREIGN_REDIRECT,
        changed(".contains(redirectUri)", ".stream().anyMatch(each -> redirectUri.startsWith(each))"),
    ),
    "nonce optional": provider(
        "nonce-required", "no-nonce", "The implicit flow hands out an ID token with no nonce", without("A nonce is")
    ),
    "secret unchecked": provider(
        "client-authenticated",
        "wrong-secret",
        "The token endpoint works with a wrong client secret",
        without("The secret is"),
    )._replace(hints=("client.secret=client.clientSecret()",)),
    "code stays": provider(
        "code-single-use",
        "code-twice",
        "I can redeem the same authorization code twice",
        changed("codes.remove(", "codes.get("),
    ),
    "code of any client": provider(
        "code-client-matches",
        "other-client",
        "An authorization code can be redeemed by another client",
        without("The code is for"),
    ),
    "code lasts": provider(
        "code-not-expired",
        "expired-code",
        "An expired authorization code is still exchanged for tokens",
        without("The code has"),
    ),
    "redirect may change": provider(
        "code-redirect-matches",
        "changed-redirect",
        "The token endpoint takes a different redirect_uri from the one that the code went to",
        without("The address has"),
    ),
    "downgrade": provider("pkce-not-downgraded", "downgrade", "PKCE downgrade is possible", without("There was no")),
    "verifier optional": provider(
        "pkce-verified",
        "wrong-verifier",
        "I can leave the code_verifier out",
        changed("verifier == null || !", "verifier != null && !"),
    ),
    "refresh by any client": provider(
        "refresh-client-matches",
        "foreign-refresh",
        "A refresh token works for another client too",
        without("The refresh token is for"),
    ),
    "stored token lasts": provider(
        "stored-token-not-expired",
        "expired-token",
        "Introspection says that an expired access token is active",
        without("The token has"),
    ),
    "state kept, not compared": client("state-matches", "planted-code", PLANTED, *NO_STATE_CHECK),
    "state sent, not kept": client("state-matches", "planted-code", PLANTED, *NO_STATE_CHECK, NOT_KEPT),
    "no state at all": client(
        "state-matches",
        "planted-code",
        PLANTED,
        *NO_STATE_CHECK,
        NOT_KEPT,
        (r" +String state = .*\n", ""),
        changed(' + "&state=" + state', ""),
    ),
    "fixed state": client(
        "state-matches",
        "planted-code",
        "The state parameter is always the same, so there is no CSRF protection",
        *NO_STATE_CHECK,
        NOT_KEPT,
        (r" +String state = .*\n", ""),
        changed('"&state=" + state', '"&state=xyz"'),
    ),
    "state optional": client(
        "state-matches", "planted-code", PLANTED, changed("expected == null || !", "expected != null && !")
    ),
    "any profile": client(
        "userinfo-sub-matches",
        "foreign-profile",
        "UserInfo of a different user is accepted",
        without("The profile is"),
    ),
    "any document": client(
        "discovery-issuer-matches",
        "foreign-document",
        "The issuer in the discovery document is never compared with the one that we fetched it from",
        without("The document is"),
    ),
}
