"""A nonce that does not exist yet is made, kept, sent and compared in one patch."""

from tests.support.programs import PARSE, SETTINGS, added, login

START = """
    public void start(HttpServletRequest request, HttpServletResponse response) throws Exception {
        response.sendRedirect(issuer + "/authorize?client_id=" + clientId + "&scope=openid&response_type=%s");
    }
"""
FINISH = f"""
    public String finish(HttpServletRequest request) throws Exception {{
        String idToken = request.getParameter("id_token");{PARSE}
        return claims.getSubject();
    }}
"""
THROUGH_A_HELPER = f"""
    public String finish(HttpServletRequest request) throws Exception {{
        JWTClaimsSet claims = verified(request.getParameter("id_token"));
        return claims.getSubject();
    }}
{login(returns="claims", kind="JWTClaimsSet").replace("login(", "verified(")}"""


def test_the_nonce_is_wired_through_login_and_callback(program):
    patch = added(program.write(START % "id_token" + FINISH).repair("nonce"))
    assert 'request.getSession().setAttribute("oauth.nonce", nonce);' in patch
    assert '?nonce=" + nonce + "&client_id=' in patch
    assert "if (expectedNonce == null || !expectedNonce.equals(claims.get" in patch
    assert 'removeAttribute("oauth.nonce")' in patch


def test_the_check_goes_to_the_caller_that_has_the_session(program):
    result = program.write(START % "id_token" + THROUGH_A_HELPER).repair("nonce")
    assert "expectedNonce.equals" in added(result)
    assert {each.method for each in result.patch.repairs} == {"Login.finish"}


def test_the_wired_code_conforms(program):
    result = program.write(START % "id_token" + FINISH).repair("nonce")
    program.file.write_bytes(result.patch.files["Login.java"])
    assert program.check("nonce").verdict == "conforms"


def test_a_token_that_does_not_answer_our_login_gets_no_check(program):
    assert program.write(START % "code" + FINISH).repair("nonce").outcome == "needs_input"


def test_without_a_login_nothing_is_invented(program):
    assert program.write(FINISH).repair("nonce").outcome == "needs_input"


def test_the_code_flow_is_wired_too(program):
    redeem = """String code = request.getParameter("code");
        JsonNode answer = http.post(tokenEndpoint, "grant_type=authorization_code&code=" + code);
        String idToken = answer.get("id_token").asText();"""
    finish = FINISH.replace('String idToken = request.getParameter("id_token");', redeem)
    program.write(START % "code" + finish, f"{SETTINGS} private Http http; private String tokenEndpoint;")
    assert "expectedNonce.equals" in added(program.repair("nonce"))
