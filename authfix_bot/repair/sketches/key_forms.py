"""The forms that an issuer's key is kept in, and the Java that turns each into something to verify with."""

from __future__ import annotations

from dataclasses import dataclass

from authfix_bot.align.in_reach import Named
from authfix_bot.align.keys import form_of_text, is_a_certificate

KEY_SET, ANY_KEY = "String", "Key"
KEY_SOURCES = ("JWKSource", "RemoteJWKSet", "JwkProvider")  # two of Nimbus, and that of jwks-rsa

_KEY_TYPES = ("RSAPublicKey", "ECPublicKey", "PublicKey", "SecretKey", "SecretKeySpec")
_KEY_SET_IN = {
    "OIDCProviderMetadata": "getJWKSetURI().toString()",
    "ClientRegistration": "getProviderDetails().getJwkSetUri()",
}
_READS_PEM = """private static java.security.interfaces.RSAPublicKey readPublicKey(String pem) {{
\tbyte[] encoded = java.util.Base64.getMimeDecoder().decode(pem.replaceAll("-----[A-Z ]+-----", ""));
\ttry {{
\t\tif ({is_certificate}) {{
\t\t\tjava.security.cert.CertificateFactory certificates = java.security.cert.CertificateFactory.getInstance("X.509");
\t\t\tencoded = certificates.generateCertificate(new java.io.ByteArrayInputStream(encoded)).getPublicKey().getEncoded();
\t\t}}
\t\tjava.security.spec.KeySpec spec = new java.security.spec.X509EncodedKeySpec(encoded);
\t\treturn (java.security.interfaces.RSAPublicKey) java.security.KeyFactory.getInstance("RSA").generatePublic(spec);
\t}} catch (java.security.GeneralSecurityException e) {{
\t\tthrow new IllegalStateException("The issuer's public key cannot be read", e);
\t}}
}}"""
# How a public key begins: in PEM, as DER or PEM in Base64, as a JWK, and for OpenSSH.
_LOOKS_PUBLIC = r'text.trim().matches("(?s)(.*-----BEGIN|MI[IG]|MF[kw]w|MHYw|MCow|LS0t|[{].*kty|ssh-).*")'
_READS_SECRET = f"""private static java.security.Key readKey(String text) {{
\t// Anyone could sign with a public key that was taken for a shared secret.
\tif ({_LOOKS_PUBLIC}) {{
\t\treturn readPublicKey(text);
\t}}
\treturn new javax.crypto.spec.SecretKeySpec(text.getBytes(java.nio.charset.StandardCharsets.UTF_8), "HmacSHA256");
}}"""
REQUIRES_SECRET = f"""private static String requireSecret(String text) {{
\t// Anyone could sign with a public key that was taken for a shared secret.
\tif ({_LOOKS_PUBLIC}) {{
\t\tthrow new IllegalStateException("The tokens' secret is a public key");
\t}}
\treturn text;
}}"""


@dataclass(frozen=True)
class IssuerKey:
    code: str
    kind: str  # the simple name of its type, ANY_KEY, or KEY_SET for the address of one
    assumption: str
    helpers: tuple[str, ...] = ()  # methods that the code calls
    secret: str | None = None  # the text, where it may be a shared secret
    is_hinted: bool = False


def as_key(named: Named, is_hinted: bool = False) -> IssuerKey | None:
    code, kind = named.code, named.type.name
    if named.type.decl and not named.type.is_model:
        return None
    if kind in _KEY_TYPES:
        return IssuerKey(code, kind, f"`{code}` is the issuer's key")
    if kind in KEY_SOURCES:
        return IssuerKey(code, kind, f"`{code}` finds the issuer's keys")
    if kind == "X509Certificate":
        return IssuerKey(f"{code}.getPublicKey()", "PublicKey", f"`{code}` is the issuer's certificate")
    if kind in _KEY_SET_IN:
        return _key_set(f"{code}.{_KEY_SET_IN[kind]}")
    if (form := form_of_text(named, is_hinted)) is None:
        return None
    if form == "key_set":
        return _key_set(code if kind == "String" else f"{code}.toString()")
    # Text without a PEM label is what the setting's name says.
    test = '!pem.contains("PUBLIC KEY")' if is_a_certificate(named) else 'pem.contains("CERTIFICATE")'
    reader, pem = _READS_PEM.format(is_certificate=test), "the issuer's RSA public key or certificate as PEM text"
    if form == "secret":
        assumption = f"`{code}` is the secret that tokens are signed with (32 bytes or more, not encoded), or {pem}"
        return IssuerKey(f"readKey({code})", ANY_KEY, assumption, (_READS_SECRET, reader), code)
    return IssuerKey(f"readPublicKey({code})", "RSAPublicKey", f"`{code}` holds {pem}", (reader,))


def _key_set(address: str) -> IssuerKey:
    return IssuerKey(address, KEY_SET, f"`{address}` is the issuer's key set, which is fetched whenever this code runs")
