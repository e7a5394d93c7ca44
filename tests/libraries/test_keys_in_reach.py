"""Which values a patch takes for the issuer's key, and when it asks instead."""

from pathlib import Path

import pytest

from authfix_bot import pipeline
from authfix_bot.errors import InputError
from authfix_bot.request import Request
from authfix_bot.result import Outcome, Result

LOGIN = """import com.nimbusds.jwt.*; import java.security.interfaces.*;
class Login {{
    {members}
    String authenticate(String {token}) throws Exception {{
        SignedJWT jwt = SignedJWT.parse({token});
        return jwt.getJWTClaimsSet().getSubject();
    }}
}}"""
RENEWAL = """import com.auth0.jwt.*; import com.auth0.jwt.algorithms.*;
class Login {{
    String secret;
    String {method}(String {token}) {{
        String user = JWT.decode({token}).getSubject();
        return JWT.create().withSubject(user).sign(Algorithm.HMAC512(secret));
    }}
}}"""


def repair(folder: Path, code: str, method: str = "authenticate", *hints: str) -> Result:
    (folder / "Login.java").write_text(code)
    request = Request(folder, rules=("signature-valid",), method=f"Login.{method}", hints=hints, compile=False)
    return pipeline.repair(request)


@pytest.mark.parametrize(
    ("members", "token"),
    [
        ("", "token"),
        ("RSAPublicKey billingPublicKey;", "token"),
        ("RSAPublicKey publicKey; java.security.PrivateKey privateKey;", "token"),
        ("String certificate; Object open() { return new java.io.File(certificate); }", "token"),
        ("String jwtSecret;", "idToken"),
        ("String jwtSecret; void issue(SignedJWT own) throws Exception { own.sign(null); }", "token"),
    ],
)
def test_a_key_that_may_be_for_something_else_is_asked_for(tmp_path: Path, members: str, token: str) -> None:
    result = repair(tmp_path, LOGIN.format(members=members, token=token))
    assert (result.outcome, result.hints) == (Outcome.NEEDS_INPUT, ("config.key=<Java expression>",))


def test_a_secret_that_the_project_uses_as_one_is_used_and_the_patch_says_so(tmp_path: Path) -> None:
    members = 'String jwtSecret; Object key() { return new SecretKeySpec(jwtSecret.getBytes(), "HmacSHA256"); }'
    patch = repair(tmp_path, LOGIN.format(members=members, token="token")).patch
    assert patch and "readKey(jwtSecret)" in patch.diff
    assert "assumes that `jwtSecret` is the secret" in patch.changes[0]


def test_a_hint_settles_whose_key_it_is(tmp_path: Path) -> None:
    code = LOGIN.format(members="RSAPublicKey billingPublicKey;", token="token")
    patch = repair(tmp_path, code, "authenticate", "config.key=billingPublicKey").patch
    assert patch and "new RSASSAVerifier(billingPublicKey)" in patch.diff


@pytest.mark.parametrize("hint", ["config.key=absent", "config.key=jwt.getHeader().getKeyID()"])
def test_a_hint_must_name_a_value_of_ours(tmp_path: Path, hint: str) -> None:
    with pytest.raises(InputError, match="names nothing in scope"):
        repair(tmp_path, LOGIN.format(members="", token="token"), "authenticate", hint)


@pytest.mark.parametrize(
    ("method", "token", "is_patched"),
    [("renew", "token", True), ("renew", "refreshToken", False), ("renew", "idToken", False), ("swap", "token", False)],
)
def test_only_a_renewed_token_is_held_to_the_signing_secret(
    tmp_path: Path, method: str, token: str, is_patched: bool
) -> None:
    patch = repair(tmp_path, RENEWAL.format(method=method, token=token), method).patch
    assert bool(patch) is is_patched
    assert not patch or "Algorithm.HMAC512(secret).verify(JWT.decode(token));" in patch.diff


def test_no_patch_is_written_for_a_release_that_could_not_compile_it(tmp_path: Path) -> None:
    (tmp_path / "build.gradle").write_text("dependencies { api 'com.auth0:java-jwt:3.3.0' }")
    assert repair(tmp_path, RENEWAL.format(method="renew", token="token"), "renew").patch is None
