"""Wraps a few lines of Java in a login class, and runs the engine on it."""

from pathlib import Path

from authfix_bot import pipeline
from authfix_bot.request import Request

IMPORTS = {
    "nimbus": "com.nimbusds.jose com.nimbusds.jose.crypto com.nimbusds.jose.proc com.nimbusds.jwt com.nimbusds.jwt.proc",
    "jjwt": "io.jsonwebtoken",
    "auth0": "com.auth0.jwt com.auth0.jwt.algorithms com.auth0.jwt.interfaces com.auth0.jwt.exceptions",
    "hand": "com.fasterxml.jackson.databind java.security",
}
ARTIFACTS = {"jjwt": "io.jsonwebtoken:jjwt-api", "auth0": "com.auth0:java-jwt"}
SETTINGS = "private String issuer; private String clientId; private JWSVerifier verifier;"

PARSE = """
        SignedJWT jwt = SignedJWT.parse(idToken);
        if (!jwt.verify(verifier)) {
            throw new SecurityException("The signature is bad");
        }
        JWTClaimsSet claims = jwt.getJWTClaimsSet();
"""
FOR_US = "claims.getAudience().contains(clientId)"
REFUSE = 'throw new SecurityException("The token is not for us");'
FRESH = "claims.getExpirationTime().after(new Date())"
SOUND = f"if (!{FOR_US} || !issuer.equals(claims.getIssuer()) || !{FRESH}) {REFUSE}"


def login(checks="", returns="claims.getSubject()", kind="String", params=""):
    """A method that verifies a token's signature, makes some checks and returns."""
    ending = f"return {returns};" if returns else ""
    head = f"public {kind} login(String idToken{params and ', ' + params}) throws Exception"
    return f"    {head} {{{PARSE}        {checks}\n        {ending}\n    }}\n"


class Program:
    def __init__(self, folder: Path):
        self.folder = folder
        self.file = folder / "Login.java"

    def write(self, members, fields=SETTINGS, library="nimbus", version=None, others=""):
        packages = ["java.util", "java.util.concurrent.atomic", "jakarta.servlet.http", *IMPORTS[library].split()]
        imports = "".join(f"import {package}.*;\n" for package in packages)
        self.file.write_text(
            f"package shop;\n\n{imports}\npublic class Login {{\n    {fields}\n{members}}}\n{others}\n"
        )
        if version:
            (self.folder / "build.gradle").write_text(f"dependencies {{ api '{ARTIFACTS[library]}:{version}' }}")
        return self

    def check(self, *rules, **options):
        return pipeline.check(Request(self.folder, rules=rules, **options))

    def finding(self, rule):
        """The worst that a scan which nobody steered says about the rule."""
        return next((each for each in self.check().findings if each.rule == rule), None)

    def verdict(self, rule):
        found = self.finding(rule)
        return found and found.verdict

    def repair(self, *rules, **options):
        return pipeline.repair(Request(self.folder, rules=rules, compile=False, **options))


def added(result):
    """The lines that a repair adds, on one line."""
    assert result.patch, result.message
    lines = [line[1:] for line in result.patch.diff.splitlines() if line.startswith("+") and line[:3] != "+++"]
    return " ".join(" ".join(lines).split())
