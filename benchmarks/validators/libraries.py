"""How each library parses and verifies a token, and how its claims are read. `TOKEN` is the token's text."""

from dataclasses import dataclass, field

DEPENDENCIES = (
    "com.nimbusds:nimbus-jose-jwt:9.37.3",
    "com.auth0:java-jwt:4.4.0",
    "io.jsonwebtoken:jjwt-api:0.12.6",
    "io.jsonwebtoken:jjwt-impl:0.12.6",
    "io.jsonwebtoken:jjwt-jackson:0.12.6",
    "org.bitbucket.b_c:jose4j:0.9.6",
    "org.springframework.security:spring-security-oauth2-jose:6.5.10",
    "com.fasterxml.jackson.core:jackson-databind:2.17.2",
    "jakarta.servlet:jakarta.servlet-api:6.0.0",
)


@dataclass(frozen=True)
class Library:
    name: str
    imports: str
    parse: str  # declares `claims`. OPTIONS is where builder options go
    reads: dict[str, str]  # iss, nonce and sub as a String, aud as a Collection, and exp as a Date
    signed: str = ""  # a condition, unless parsing verifies the token
    unverified: str = ""  # `parse` with no verification, if it has any
    options: dict[str, str] = field(default_factory=dict)
    checks_expiry: bool = False
    members: str = ""


LIBRARIES = (
    Library(
        "nimbus",
        "com.nimbusds.jose.* com.nimbusds.jose.crypto.* com.nimbusds.jwt.*",
        "JWTClaimsSet claims = SignedJWT.parse(idToken).getJWTClaimsSet();",
        {
            "iss": "claims.getIssuer()",
            "aud": "claims.getAudience()",
            "exp": "claims.getExpirationTime()",
            "nonce": 'claims.getStringClaim("nonce")',
            "sub": "claims.getSubject()",
        },
        signed="SignedJWT.parse(TOKEN).verify(new RSASSAVerifier(publicKey))",
    ),
    Library(
        "auth0",
        "com.auth0.jwt.JWT com.auth0.jwt.algorithms.Algorithm com.auth0.jwt.interfaces.DecodedJWT",
        "DecodedJWT claims = JWT.require(Algorithm.RSA256(publicKey, null))OPTIONS.build().verify(idToken);",
        {
            "iss": "claims.getIssuer()",
            "aud": "claims.getAudience()",
            "exp": "claims.getExpiresAt()",
            "nonce": 'claims.getClaim("nonce").asString()',
            "sub": "claims.getSubject()",
        },
        unverified="DecodedJWT claims = JWT.decode(idToken);",
        options={"iss": ".withIssuer(issuer)", "aud": ".withAudience(clientId)", "exp": '.withClaimPresence("exp")'},
        checks_expiry=True,
    ),
    Library(
        "jjwt",
        "io.jsonwebtoken.*",
        "Claims claims = Jwts.parser().verifyWith(publicKey)OPTIONS.build().parseSignedClaims(idToken).getPayload();",
        {
            "iss": "claims.getIssuer()",
            "aud": "claims.getAudience()",
            "exp": "claims.getExpiration()",
            "nonce": 'claims.get("nonce", String.class)',
            "sub": "claims.getSubject()",
        },
        unverified="Claims claims = (Claims) Jwts.parser().verifyWith(publicKey)OPTIONS.unsecured().build()"
        ".parse(idToken).getPayload();",
        options={"iss": ".requireIssuer(issuer)", "aud": ".requireAudience(clientId)"},
        checks_expiry=True,
    ),
    Library(
        "jose4j",
        "org.jose4j.jws.* org.jose4j.jwt.* org.jose4j.lang.*",
        "JwtClaims claims = JwtClaims.parse(read(idToken).getUnverifiedPayload());",
        {
            "iss": "claims.getIssuer()",
            "aud": "claims.getAudience()",
            "exp": "new Date(claims.getExpirationTime().getValueInMillis())",
            "nonce": 'claims.getStringClaimValue("nonce")',
            "sub": "claims.getSubject()",
        },
        signed="read(TOKEN).verifySignature()",
        members="""private JsonWebSignature read(String text) throws JoseException {
JsonWebSignature jws = new JsonWebSignature();
jws.setCompactSerialization(text);
jws.setKey(publicKey);
return jws;
}""",
    ),
    Library(
        "spring",
        "org.springframework.security.oauth2.jwt.*",
        "Jwt claims = NimbusJwtDecoder.withPublicKey(publicKey).build().decode(idToken);",
        {
            "iss": 'claims.getClaimAsString("iss")',
            "aud": "claims.getAudience()",
            "exp": "Date.from(claims.getExpiresAt())",
            "nonce": 'claims.getClaimAsString("nonce")',
            "sub": "claims.getSubject()",
        },
        checks_expiry=True,
    ),
    Library(
        "jackson",
        "com.fasterxml.jackson.databind.* java.security.Signature",
        "JsonNode claims = part(idToken, 1);",
        {
            "iss": 'claims.path("iss").asText()',
            "aud": 'texts(claims.path("aud"))',
            "exp": 'new Date(claims.path("exp").asLong() * 1000)',
            "nonce": 'claims.path("nonce").asText()',
            "sub": 'claims.path("sub").asText()',
        },
        signed="isSigned(TOKEN)",
        members=r"""private static JsonNode part(String text, int position) throws Exception {
return new ObjectMapper().readTree(Base64.getUrlDecoder().decode(text.split("\\.")[position]));
}

private static List<String> texts(JsonNode node) {
List<String> found = new ArrayList<>();
if (node.isTextual()) {
found.add(node.asText());
}
for (JsonNode each : node) {
found.add(each.asText());
}
return found;
}

private boolean isSigned(String text) throws Exception {
String[] parts = text.split("\\.");
Signature rsa = Signature.getInstance("SHA256withRSA");
rsa.initVerify(publicKey);
rsa.update((parts[0] + "." + parts[1]).getBytes());
return "RS256".equals(part(text, 0).path("alg").asText()) && rsa.verify(Base64.getUrlDecoder().decode(parts[2]));
}""",
    ),
)
