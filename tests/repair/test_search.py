"""What the search writes, and when it writes nothing."""

import pytest

from authfix_bot.errors import InputError
from tests.support.messages.asking import repair
from tests.support.programs import FOR_US, REFUSE, SETTINGS, added, login

AUD = "aud-contains-client"
KEY = "private JWSVerifier verifier;"


def test_an_operator_inside_a_lambda_is_mended(program):
    source = """boolean validateAudience(JWTClaimsSet claims) {
        return Optional.of(claims.getAudience()).filter(names -> names.contains(clientId) || !names.isEmpty()).isPresent();
    }"""
    assert "names.contains(clientId) && !names.isEmpty()" in added(program.write(source).repair(AUD))


def test_a_check_goes_before_the_first_login(program):
    checks = "users.logIn(claims.getSubject());\n        users.greet(claims.getSubject());"
    patched = program.write(login(checks, "", "void", "Users users")).repair(AUD).patch.files["Login.java"].decode()
    assert patched.index(FOR_US) < patched.index("users.logIn")


def test_a_call_is_guarded_where_nothing_shows_how_to_refuse(program):
    source = """void login(String idToken, Users users) throws Exception {
        SignedJWT jwt = SignedJWT.parse(idToken);
        JWTClaimsSet claims = jwt.getJWTClaimsSet();
        if (jwt.verify(verifier)) {
            users.logIn(claims.getSubject());
        }
    }"""
    result = program.write(source).repair(AUD)
    assert result.history[-1].sketch == "S7"
    assert added(result) == f"if ({FOR_US}) {{ users.logIn(claims.getSubject()); }}"


def test_a_returned_condition_gains_a_conjunct(program):
    source = """boolean isValid(String idToken) throws Exception {
        SignedJWT jwt;
        if ((jwt = SignedJWT.parse(idToken)) != null) return jwt.verify(verifier);
        throw new Error();
    }"""
    result = program.write(source).repair(AUD)
    assert result.history[-1].sketch == "S3"
    assert "jwt.verify(verifier) && jwt.getJWTClaimsSet().getAudience().contains(clientId);" in added(result)


def test_claims_read_straight_off_a_call_get_a_variable(program):
    source = "    String login(String idToken) {\n        return JWT.require(algorithm).build().verify(idToken).getSubject();\n    }\n"
    result = program.write(source, "Algorithm algorithm;", "auth0", "3.19.4").repair("exp-present")
    assert added(result).startswith(
        "DecodedJWT jwt = JWT.require(algorithm).build().verify(idToken); if (jwt.getExpiresAt() == null)"
    )
    assert result.history[0].refuted_by == "gate 3", "withClaimPresence turns the expiry check off in version 3"


def test_an_audience_that_may_be_a_list_is_not_compared_as_a_string(program):
    source = """String login(String idToken) {
        Claims claims = Jwts.parserBuilder().setSigningKey(key).build().parseClaimsJws(idToken).getBody();
        return claims.getSubject();
    }"""
    result = program.write(source, "Key key; String clientId;", "jjwt", "0.11.5").repair(AUD)
    assert "audience instanceof Collection" in added(result)
    assert ("requireAudience" in result.history[0].description, result.history[0].refuted_by) == (True, "gate 2")


def test_a_call_that_throws_a_checked_exception_is_written_only_where_it_may_be(program):
    source = """String login(String idToken, String nonce) {
        JWTClaimsSet claims = Tokens.read(idToken);
        if (!claims.getAudience().contains(clientId) || claims.getClaim("nonce") == null) return null;
        if (claims.getClaim("nonce").equals("used")) return null;
        return claims.getSubject();
    }"""
    assert '!nonce.equals(claims.getClaim("nonce"))' in added(program.write(source).repair("nonce-matches"))


def test_a_refusal_takes_the_constant_that_fits(program):
    source = login().replace('new SecurityException("The signature is bad")', "new Refused(Reason.BAD_SIGNATURE)")
    others = (
        "enum Reason { BAD_SIGNATURE, WRONG_AUDIENCE } class Refused extends RuntimeException { Refused(Reason r) {} }"
    )
    assert "throw new Refused(Reason.WRONG_AUDIENCE);" in added(program.write(source, others=others).repair(AUD))


def test_an_optional_setting_stays_optional_and_the_patch_says_so(program):
    result = program.write(login() + 'String name() { return issuer != null ? issuer : "any"; }').repair("iss-matches")
    assert "if (issuer != null && !issuer.equals(claims.getIssuer()))" in added(result)
    assert "no issuer is configured" in result.patch.waivers[0]


def test_a_check_is_not_put_behind_an_unrelated_switch(program):
    checks = f"if (verifyIssuer) {{\n if (!issuer.equals(claims.getIssuer())) {REFUSE}\n System.out.println(1);\n }}"
    result = program.write(login(checks), SETTINGS + "boolean verifyIssuer;").repair(AUD)
    program.file.write_bytes(result.patch.files["Login.java"])
    assert program.finding(AUD).notes == ()


def test_a_shared_helper_is_not_changed_for_a_caller_that_it_would_break(program):
    source = (
        login().replace("login", "verify")
        + """
        String login(String idToken) throws Exception { return verify(idToken); }
        String onRefresh(String idToken) throws Exception { return verify(idToken); }"""
    )
    result = program.write(source, SETTINGS + "String nonce;").repair("nonce-matches")
    assert result.outcome == "unrepaired"
    assert any("onRefresh" in attempt.reason for attempt in result.history)


@pytest.mark.parametrize(
    ("fields", "why"),
    [
        ("String target;", "nothing in reach"),
        ("String target, webClientId, mobileClientId;", "`webClientId` or `mobileClientId`"),
        ("String target, billingClientId;", "`billing`"),
        ("String target, clientId; JWSVerifier staffVerifier, guestVerifier;", "several providers"),
    ],
)
def test_a_value_that_would_be_a_guess_is_asked_for(program, fields, why):
    result = program.write(login(), KEY + fields).repair(AUD)
    assert (result.outcome, result.patch, result.hints) == (
        "needs_input",
        None,
        ("config.client_id=<Java expression>",),
    )
    assert why in result.advice[0]
    assert "claims.getAudience().contains(target)" in added(program.repair(AUD, hints=("config.client_id=target",)))


@pytest.mark.parametrize(
    "member",
    [
        'String url(String realm) { return issuer + "/realms/" + realm; }',
        'Object mint() { return new JWTClaimsSet.Builder().issuer(issuer).subject("me").build(); }',
    ],
)
def test_an_issuer_that_is_used_as_something_else_is_not_trusted_for_its_name(program, member):
    assert program.write(login()).repair("iss-matches").outcome == "repaired"
    assert program.write(login() + member).repair("iss-matches").outcome == "needs_input"


@pytest.mark.parametrize(
    ("hint", "cause"),
    [
        ("colour=clientId", "no role is called 'colour'"),
        ("client_id=a b", "not one Java expression"),
        ("client_id=missing", "names nothing in scope"),
        ("client_id=claims.getIssuer()", "the sender controls"),
    ],
)
def test_a_bad_hint_is_an_error(program, hint, cause):
    with pytest.raises(InputError, match=cause):
        program.write(login()).repair(AUD, hints=(hint,))


def test_a_patch_keeps_tabs_line_ends_and_encoding(program):
    program.write("    // Zugang für alle\n" + login())
    saved = program.file.read_text().replace("    ", "\t").replace("\n", "\r\n").encode("latin-1")
    program.file.write_bytes(saved)
    patched = program.repair(AUD).patch.files["Login.java"]
    check = f'\t\tif (!{FOR_US}) {{\r\n\t\t\tthrow new SecurityException("The token is meant for another client");\r\n\t\t}}\r\n'
    assert patched.replace(check.encode() + b"\r\n", b"").replace(check.encode(), b"") == saved != patched


def test_a_violation_that_cannot_be_mended_is_still_reported_beside_a_patch(program):
    other = "package shop; import com.nimbusds.jwt.*; class Api { String authenticate(String idToken) throws Exception { return SignedJWT.parse(idToken).getJWTClaimsSet().getSubject(); } }"
    (program.folder / "Api.java").write_text(other)
    result = program.write(login().replace("if (!jwt.verify(verifier))", "if (jwt == null)")).repair("signature-valid")
    assert [each.method for each in result.patch.repairs] == ["Login.login"]
    assert "1 other violation" in result.message
    assert "Api.authenticate needs a hint for config.key" in result.advice[0]


def test_a_general_helper_is_not_edited_while_something_unchecked_uses_it(program):
    helper = "package shop; public class Match { public static boolean same(String a, String b) { return a.startsWith(b); } }"
    (program.folder / "Match.java").write_text(helper)
    program.write(login(f"if (!Match.same(claims.getIssuer(), issuer)) {REFUSE}"))
    assert list(program.repair("iss-matches").patch.files) == ["Match.java"]
    (program.folder / "Paths.java").write_text(
        'package shop; class Paths { boolean open(String p) { return Match.same(p, "/"); } }'
    )
    assert list(program.repair("iss-matches").patch.files) == ["Login.java"]


@pytest.mark.parametrize(("name", "outcome"), [("verifier", "repaired"), ("sessionVerifier", "needs_input")])
def test_a_verifier_is_brought_in_only_if_nothing_says_that_it_is_for_other_tokens(program, name, outcome):
    source = login().replace("!jwt.verify(verifier)", "jwt == null")
    assert program.write(source, f"JWSVerifier {name};").repair("signature-valid").outcome == outcome


@pytest.mark.parametrize("other", ["refresh", "endSession", "userOfExpiredToken"])
def test_code_that_is_meant_for_expired_tokens_keeps_taking_them(program, other):
    caller = "    String %s(String token) throws Exception {\n        JWTClaimsSet claims = read(token);\n        return claims.getSubject();\n    }\n"
    helper = login(returns="claims", kind="JWTClaimsSet").replace("login", "read")
    result = program.write(helper + caller % "authenticate" + caller % other).repair("exp-not-passed")
    assert [change.partition(",")[0] for change in result.patch.changes] == ["In Login.authenticate"]


@pytest.mark.parametrize(("option", "outcome"), [(".issuer(issuer)", "repaired"), ("", "needs_input")])
def test_a_claim_that_the_projects_own_tokens_lack_is_not_demanded(program, option, outcome):
    source = f"""String mint() {{ return Jwts.builder().subject("me"){option}.signWith(key).compact(); }}
        String authenticate(String token) {{ return Jwts.parser().verifyWith(key).build().parseSignedClaims(token).getPayload().getSubject(); }}"""
    assert program.write(source, "Key key; String issuer;", "jjwt", "0.12.6").repair("iss-matches").outcome == outcome


@pytest.mark.parametrize(("secret", "outcome"), [("clientSecret", "repaired"), ("secret", "needs_input")])
def test_an_id_token_is_not_verified_with_the_projects_own_secret(program, secret, outcome):
    constructor = f"Login(String {secret}) throws Exception {{ verifier = new MACVerifier({secret}); }}"
    source = login().replace("!jwt.verify(verifier)", "jwt == null") + constructor
    assert program.write(source, KEY).repair("signature-valid").outcome == outcome


def test_a_filter_refuses_by_aborting_and_not_by_leaving(program):
    checks = (
        'if (claims.getSubject() == null) {\n return;\n }\n        context.setProperty("user", claims.getSubject());'
    )
    source = login(checks, "", "void", "ContainerRequestContext context")
    source = source.replace(
        'throw new SecurityException("The signature is bad");', "context.abortWith(denial()); return;"
    )
    assert "context.abortWith(denial()); return;" in added(program.write(source).repair(AUD))


def test_a_check_that_a_caller_gets_wrong_is_mended_there(program):
    source = (
        login(returns="claims", kind="JWTClaimsSet").replace("login", "read")
        + """
        boolean isExpired(String token) throws Exception { return read(token).getExpirationTime().after(new Date()); }
        boolean validate(String token) throws Exception { return !isExpired(token); }"""
    )
    assert "getExpirationTime().before(new Date())" in added(program.write(source).repair("exp-not-passed"))


def test_one_validator_is_mended_although_its_fellows_have_their_own_copy_of_the_setting(program):
    validators = """interface Rule { boolean validate(JWTClaimsSet claims); }
        class Strict implements Rule { String clientId;
            public boolean validate(JWTClaimsSet claims) { return claims.getAudience().contains(clientId); } }
        class Loose implements Rule { String issuer, clientId;
            public boolean validate(JWTClaimsSet claims) { return matches(claims); }
            private boolean matches(JWTClaimsSet claims) { return issuer.equals(claims.getIssuer()) || claims.getAudience().contains(clientId); } }"""
    source = login(
        f"for (Rule rule : validators) if (!rule.validate(claims)) {REFUSE}",
        "claims.getSubject() + strict.validate(claims)",
    )
    result = program.write(source, SETTINGS + "List<Rule> validators; Strict strict;", others=validators).repair(
        AUD, method="Loose.validate"
    )
    assert "issuer.equals(claims.getIssuer()) && claims.getAudience()" in added(result)


@pytest.mark.parametrize(("name", "test"), [("idToken", "expiry == null ||"), ("assertion", "expiry != null &&")])
def test_exp_is_demanded_only_of_a_kind_of_token_that_must_have_it(program, name, test):
    source = "// For OAuth.\n" + login().replace("idToken", name)
    assert test in added(program.write(source).repair("exp-not-passed"))


@pytest.mark.parametrize(("where", "outcome"), [("shop", "repaired"), ("gateway", "needs_input")])
def test_no_patch_is_offered_for_one_place_when_the_report_is_about_another(program, where, outcome):
    other = "package shop; import com.nimbusds.jwt.*; class Gateway { String authenticate(String idToken) throws Exception { return SignedJWT.parse(idToken).getJWTClaimsSet().getSubject(); } }"
    (program.folder / "Gateway.java").write_text(other)
    program.write(login().replace("!jwt.verify(verifier)", "jwt == null"))
    assert program.repair(report=f"The {where} takes a forged token").outcome == outcome


def test_a_call_that_only_comes_before_a_refusal_is_not_copied_as_one(tmp_path):
    (tmp_path / "Tokens.java").write_text(
        """import java.util.*;
class Grant { String clientId; long expiresAt; String getClientId() { return clientId; } }
class Client { String clientId; String getClientId() { return clientId; } }
class Tokens {
    Map<String, Grant> refreshTokens;
    boolean tidy;

    String refreshAccessToken(Client client, String refreshToken) {
        Grant grant = refreshTokens.get(refreshToken);
        if (grant == null) {
            throw new IllegalStateException("The grant is not known");
        }
        if (grant.expiresAt < System.currentTimeMillis()) {
            if (tidy) {
                discard(client, grant);
            }
            throw new IllegalStateException("The grant has expired");
        }
        return UUID.randomUUID().toString();
    }

    void discard(Client client, Grant grant) {
        if (!grant.getClientId().equals(client.getClientId())) {
            throw new IllegalStateException("It belongs to another client");
        }
        refreshTokens.values().remove(grant);
    }
}
"""
    )
    diff = repair(tmp_path, "A refresh token that was issued to another client is accepted").patch.diff
    added = "".join(line for line in diff.splitlines() if line.startswith("+ "))
    assert "throw new IllegalStateException" in added
    assert "discard" not in added
