"""Reports as people write them."""

import pytest

from authfix_bot.locate.report_words import nets_for
from authfix_bot.nets.catalog import load_catalog
from tests.support.programs import login

REPORTS = {
    "signature-valid": [
        "JWT signature is not verified",
        "I base64-decoded my token, changed the user name to admin, encoded it again and I am admin now",
        "Anyone can make up a bearer token on jwt.io and the API believes it",
        "Tokens are only decoded, never validated",
        "A token signed with a key that I generated myself logs in",
        "The issuer and audience are checked correctly, but the token can be signed by anybody",
        "> The Client MUST validate the signature of all other ID Tokens according to JWS\n\nWe do not.",
    ],
    "alg-not-none": [
        'A header of {"alg":"none"} is accepted by the JWT filter',
        "Tokens with no signature at all are let in when the header says none",
    ],
    "exp-not-passed": [
        "I left the tab open over the weekend and Monday's requests with Friday's token still worked",
        "Tokens never time out",
        "The signature is verified, yet a token whose validity ended last month is still honoured",
        "An access token stays usable long after the five minutes that the provider gave it",
        "> The current time MUST be before the time represented by the exp Claim.",
    ],
    "aud-contains-client": [
        "The token that our mobile app gets also opens the admin console, which is a separate registration",
        "A token minted for some other relying party logs me in here",
        "Resource server takes any token of the same provider, whatever API it was requested for",
        "Missing audience validation in the OIDC callback",
    ],
    "iss-matches": [
        "We accept ID tokens from a provider that we never configured",
        "A login from the test environment's Keycloak works in production",
        "It does not matter who issued the token",
    ],
    "nonce-matches": [
        "The same id_token can be posted to the callback a second time and starts a new session",
        "An intercepted ID token can be used in any browser",
    ],
    "state-matches": [
        "OAuth login CSRF",
        "The state that comes back from the provider is ignored",
        "Someone can send me a link that silently logs me in to their account",
        "The callback works in a fresh browser window that never went to the provider",
    ],
    "redirect-exact": [
        "Open redirect in /authorize",
        "The authorization endpoint sends the code to any address that I put in the link",
        "A redirect_uri with extra path segments passes for the registered one",
    ],
    "code-single-use": [
        "Authorization codes can be used more than once",
        "Replaying the token request gives a second set of tokens for one code",
    ],
    "code-not-expired": ["Authorization codes never expire", "A code from last week can still be redeemed"],
    "code-client-matches": ["Client B can redeem a code that was issued to client A"],
    "client-authenticated": [
        "The token endpoint does not authenticate confidential clients",
        "I got tokens with an empty client_secret",
    ],
    "pkce-verified": ["PKCE is not enforced", "The code_verifier is never compared with the challenge"],
    "refresh-client-matches": ["A refresh token is not bound to the client that it was issued to"],
    "stored-token-not-expired": ["The introspection endpoint says active: true for tokens past their expiry"],
    "userinfo-sub-matches": ["The sub of the UserInfo response is not compared with the ID token's"],
    "at-hash-matches": ["at_hash is never validated"],
    "nbf-reached": ["A token that only becomes valid tomorrow is accepted today"],
}


@pytest.mark.parametrize(("rule", "report"), [(rule, each) for rule, said in REPORTS.items() for each in said])
def test_a_report_finds_its_rule_and_few_others(rule, report):
    chosen = nets_for(report, load_catalog())
    assert rule in [net.id for net in chosen]
    assert len({net.category for net in chosen}) <= 2


@pytest.mark.parametrize(
    "report",
    [
        "The tokenizer splits words at the wrong place",
        "Please add a login button for a different provider of maps",
        "Typo in the docs of the OAuth module",
        "The build fails: the signature of the method has changed",
        "After logging in I am redirected to the home page, not to the page that I came from",
        "<!-- Tell us whether the token has expired, and its issuer -->\nThe login page is blank",
    ],
)
def test_a_report_about_something_else_finds_none(report):
    assert nets_for(report, load_catalog()) == []


@pytest.fixture
def two_ways_in(program):
    return program.write(login() + login().replace("login", "fromApp"))


def mended(program, report):
    result = program.repair(report=report)
    return [(each.method, each.category) for each in result.patch.repairs if each.rule == "aud-contains-client"]


def test_a_stack_trace_names_the_method_and_its_frames_name_no_rule(two_ways_in):
    report = """A token for another client got as far as this:
```
java.lang.IllegalStateException: no such user
\tat org.example.signature.Expiry.issuer(Expiry.java:12)
\tat app//shop.Login.lambda$fromApp$0(Login.java:999)
\t... 23 more
```"""
    assert mended(two_ways_in, report) == [("Login.fromApp", "aud")]
    assert {net.category for net in nets_for(report, load_catalog())} == {"aud"}


@pytest.mark.parametrize("anchor", ["#L{0}", "#L{0}-L{1}", "?plain=1#L{0}C5-L{1}C9"])
def test_a_permalink_points_at_its_lines(two_ways_in, anchor):
    line = len(two_ways_in.file.read_text().splitlines()) - 5
    link = f"https://github.com/example/issuer/blob/{'ab' * 20}/web/Login.java{anchor.format(line, line + 1)}"
    assert mended(two_ways_in, f"The audience of the token is not checked here: {link}") == [("Login.fromApp", "aud")]


def test_a_link_whose_lines_have_moved_still_names_the_file(two_ways_in):
    report = "The token's audience is not checked: https://github.com/example/shop/blob/main/Login.java#L900"
    assert len(mended(two_ways_in, report)) == 2


def test_a_report_that_names_only_the_code_gets_a_scan_of_it(program):
    checks = 'if (!claims.getAudience().contains(clientId)) { log.warn("Not for us"); }'
    result = program.write(login(checks)).repair(report="Login.login accepts tokens that it should not")
    assert "aud-contains-client" in {each.rule for each in result.patch.repairs}


def test_an_absent_claim_is_mended_only_if_the_report_may_mean_it(program):
    checks = (
        'if (claims.getClaim("nonce") != null && !nonce.equals(claims.getClaim("nonce"))) { throw new Error("No"); }'
    )
    program.write(login(checks, params="String nonce"))
    vague = program.repair(report="A captured ID token can be replayed")
    assert (vague.outcome, vague.patch) == ("unrepaired", None)
    assert "nonce-present" in vague.advice[0]
    assert program.repair(report="An ID token without a nonce can be replayed").outcome == "repaired"
