"""Which helpers a patch may hash with, and when the ID token must have a hash."""

import pytest

from tests.support.messages.asking import repair, verdicts

HALF = "Base64.getUrlEncoder().withoutPadding().encodeToString(Arrays.copyOf(digest, digest.length / 2))"
STATE = 'if (!request.getSession().getAttribute("state").equals(request.getParameter("state"))) return null;'


def callback(check="", encoded=HALF, state=STATE):
    return f"""
    public String callback(HttpServletRequest request) throws Exception {{
        {state}
        String accessToken = request.getParameter("access_token");
        JWTClaimsSet claims = SignedJWT.parse(request.getParameter("id_token")).getJWTClaimsSet();
        {check}
        return claims.getSubject() + accessToken;
    }}

    static String fingerprint(String text) throws Exception {{
        byte[] digest = java.security.MessageDigest.getInstance("SHA-256").digest(text.getBytes());
        return {encoded};
    }}"""


def test_a_helper_that_makes_the_half_hash_is_called(code):
    assert "fingerprint(accessToken)" in repair(code(callback()), "at_hash is never validated").patch.diff


def test_a_helper_that_makes_some_other_digest_is_not(code):
    result = repair(code(callback(encoded="HexFormat.of().formatHex(digest)")), "at_hash is never validated")
    assert (result.outcome, result.patch) == ("unrepaired", None)


@pytest.mark.parametrize(("state", "verdict"), [(STATE, "violates"), ("", "conforms")])
def test_only_a_redirect_from_the_provider_must_have_the_hash(code, state, verdict):
    check = """String claimed = claims.getStringClaim("at_hash");
        if (claimed != null && accessToken != null && !claimed.equals(fingerprint(accessToken))) return null;"""
    assert verdicts(code(callback(check, state=state)), "at-hash-matches") == {("at-hash-matches", verdict)}
