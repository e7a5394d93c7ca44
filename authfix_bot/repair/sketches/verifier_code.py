"""The Java that a new signature check is made of. Tabs stand for indentation."""

# Before these, classes are missing, or HMAC256 throws a checked exception.
COMPILES_FROM = {"com.nimbusds:nimbus-jose-jwt": (5,), "com.auth0:java-jwt": (3, 4)}
NIMBUS = "com.nimbusds.jose"
_PROC = f"{NIMBUS}.proc"
_SOURCE, _RSA = f"{NIMBUS}.jwk.source.JWKSource", "java.security.interfaces.RSAPublicKey"
HELPER = "hasValidSignature"
NIMBUS_VERIFIERS = {
    "RSAPublicKey": ("java.security.interfaces.RSAPublicKey", f"new {NIMBUS}.crypto.RSASSAVerifier({{key}})"),
    "ECPublicKey": ("java.security.interfaces.ECPublicKey", f"new {NIMBUS}.crypto.ECDSAVerifier({{key}})"),
}
FOR_ANY_KEY = (
    f"new {NIMBUS}.crypto.factories.DefaultJWSVerifierFactory().createJWSVerifier({{jws}}.getHeader(), {{key}})"
)
CATCHING = """private static boolean hasValidSignature({holder} jws, {kind} key) {{
\ttry {{
\t\treturn {test};
\t}} catch ({exception} e) {{
\t\treturn false;
\t}}
}}"""
_SELECTING = f"""\t\tfor (java.security.Key key : keys.selectJWSKeys(jws.getHeader(), null)) {{
\t\t\tif (jws.verify({FOR_ANY_KEY.format(jws="jws", key="key")})) {{
\t\t\t\treturn true;
\t\t\t}}
\t\t}}
\t\treturn false;"""
BY_KEY_SET = f"""private static boolean hasValidSignature({NIMBUS}.JWSObject jws, String jwksUri) {{
\ttry {{
\t\t{_PROC}.JWSKeySelector<{_PROC}.SecurityContext> keys = new {_PROC}.JWSVerificationKeySelector<>(
\t\t\t\tjws.getHeader().getAlgorithm(), new {NIMBUS}.jwk.source.RemoteJWKSet<>(new java.net.URL(jwksUri)));
{_SELECTING}
\t}} catch ({NIMBUS}.JOSEException | java.net.MalformedURLException e) {{
\t\treturn false;
\t}}
}}"""
BY_KEY_SOURCE = f"""private static boolean hasValidSignature({NIMBUS}.JWSObject jws, {_SOURCE}<?> source) {{
\ttry {{
\t\t{_PROC}.JWSKeySelector<?> keys = new {_PROC}.JWSVerificationKeySelector<>(jws.getHeader().getAlgorithm(), source);
{_SELECTING}
\t}} catch ({NIMBUS}.JOSEException e) {{
\t\treturn false;
\t}}
}}"""
FINDS_KEY = f"""private static {_RSA} findKey(com.auth0.jwk.JwkProvider keys, String token) {{
\ttry {{
\t\treturn ({_RSA}) keys.get(com.auth0.jwt.JWT.decode(token).getKeyId()).getPublicKey();
\t}} catch (com.auth0.jwk.JwkException e) {{
\t\tthrow new com.auth0.jwt.exceptions.JWTVerificationException("The token's key cannot be found", e);
\t}}
}}"""
BY_JOSE4J = """private static boolean hasValidSignature(String token, java.security.Key key) {
\ttry {
\t\torg.jose4j.jws.JsonWebSignature jws = new org.jose4j.jws.JsonWebSignature();
\t\tjws.setCompactSerialization(token);
\t\tjws.setKey(key);
\t\treturn jws.verifySignature();
\t} catch (org.jose4j.lang.JoseException e) {
\t\treturn false;
\t}
}"""
BY_HAND = r"""private static boolean hasValidSignature(String token, java.security.PublicKey key) {
\tString[] parts = token.split("\\.", -1);
\tif (parts.length != 3) {
\t\treturn false;
\t}
\ttry {
\t\tjava.security.Signature signature = java.security.Signature.getInstance("SHA256withRSA");
\t\tsignature.initVerify(key);
\t\tsignature.update((parts[0] + "." + parts[1]).getBytes(java.nio.charset.StandardCharsets.US_ASCII));
\t\treturn signature.verify(java.util.Base64.getUrlDecoder().decode(parts[2]));
\t} catch (java.security.GeneralSecurityException | IllegalArgumentException e) {
\t\treturn false;
\t}
}""".replace(r"\t", "\t")
AUTH0_ALGORITHMS = {
    "secret": ("HS256", "HMAC256({})"),
    "RSAPublicKey": ("RS256", "RSA256({}, null)"),
    "ECPublicKey": ("ES256", "ECDSA256({}, null)"),
    "PublicKey": ("RS256", "RSA256((java.security.interfaces.RSAPublicKey) {}, null)"),
    "SecretKey": ("HS256", "HMAC256({}.getEncoded())"),
    "SecretKeySpec": ("HS256", "HMAC256({}.getEncoded())"),
}
