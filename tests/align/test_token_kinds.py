"""Optional claims, logout tokens and access tokens."""

import pytest

from tests.support.programs import REFUSE, added, login

EVENT = '"http://schemas.openid.net/event/backchannel-logout"'
NAMES_THE_EVENT = f'claims.getClaim("events") instanceof Map events && events.containsKey({EVENT})'


def handling(name, checks="", returns="claims.getSubject()"):
    return login(checks, returns).replace("idToken", name)


@pytest.mark.parametrize(("order", "verdict"), [("after", "conforms"), ("before", "violates")])
def test_code_that_reads_nbf_is_held_to_it(program, order, verdict):
    early = f"claims.getNotBeforeTime() != null && claims.getNotBeforeTime().{order}(new Date())"
    assert program.write(login(f"if ({early}) {REFUSE}")).verdict("nbf-reached") == verdict


@pytest.mark.parametrize("rule", ["nbf-reached", "azp-matches"])
def test_optional_claims_are_demanded_only_on_request(program, rule):
    assert program.write(login()).verdict(rule) is None
    assert program.check(rule).verdict == "violates"


def test_an_inserted_nbf_check_allows_for_skew_and_for_absence(program):
    patch = added(program.write(login()).repair("nbf-reached"))
    assert "notBefore != null && notBefore.after(new Date(System.currentTimeMillis() + 60_000))" in patch


def test_an_inserted_azp_check_lets_a_token_without_one_in(program):
    assert "party != null && !clientId.equals(party)" in added(program.write(login()).repair("azp-matches"))


def test_azp_of_an_access_token_names_the_caller(program):
    assert not program.write(handling("accessToken")).check("azp-matches").findings


@pytest.mark.parametrize(
    "rule", ["logout-event", "logout-no-nonce", "iss-matches", "aud-contains-client", "exp-not-passed"]
)
def test_a_logout_token_needs_more_than_a_signature(program, rule):
    assert program.write(handling("logoutToken")).verdict(rule) == "violates"


def test_a_logout_token_that_is_told_from_an_id_token(program):
    program.write(handling("logoutToken", f'if (!({NAMES_THE_EVENT}) || claims.getClaim("nonce") != null) {REFUSE}'))
    verdicts = {each.rule: each.verdict for each in program.check().findings}
    assert verdicts["logout-event"] == verdicts["logout-no-nonce"] == "conforms"
    assert "nonce-matches" not in verdicts


def test_any_event_is_not_the_logout_event(program):
    program.write(handling("logoutToken", f'if (claims.getClaim("events") == null) {REFUSE}'))
    assert program.verdict("logout-event") == "violates"


def test_logout_checks_are_inserted(program):
    patch = added(program.write(handling("logoutToken")).repair("logout-event", "logout-no-nonce"))
    assert f".containsKey({EVENT})" in patch
    assert '("nonce") != null' in patch


def test_an_id_token_hint_is_no_logout_token(program):
    program.write(handling("idTokenHint").replace("login(", "backChannelLogout("))
    assert program.verdict("logout-event") is None


@pytest.mark.parametrize("rule", ["iss-matches", "aud-contains-client", "exp-not-passed"])
def test_a_resource_server_owes_the_checks_of_an_access_token(program, rule):
    fields = "private String issuer; private String resourceIdentifier; private JWSVerifier verifier;"
    assert program.write(handling("accessToken"), fields).verdict(rule) == "violates"


def test_an_access_token_is_not_held_to_a_client_id(program):
    assert program.write(handling("accessToken")).verdict("aud-contains-client") == "unknown"


def test_a_nonce_in_the_access_token_proves_nothing(program):
    method = login(f'if (!nonce.equals(claims.getClaim("nonce"))) {REFUSE}', params="String nonce")
    assert program.write(method.replace("idToken", "accessToken")).verdict("nonce-matches") == "unknown"


def test_a_claim_may_be_held_against_the_first_id_token(program):
    checks = f"if (!claims.getIssuer().equals(first.getIssuer())) {REFUSE}"
    program.write(login(checks, params="JWTClaimsSet first"))
    assert program.verdict("iss-matches") == "unknown"


def test_a_report_of_a_replay_reaches_a_token_that_only_its_package_names(program):
    program.write(handling("token"))
    assert not program.repair("nonce").findings
    program.file.write_text(program.file.read_text().replace("package shop;", "package shop.openid;"))
    assert program.repair("nonce").outcome == "needs_input"
