"""Finds the issuer's key among the values in reach, for code that has never verified a signature."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from authfix_bot.execution.machine import Visit
from authfix_bot.execution.symbols import origin_of
from authfix_bot.execution.values import Const, Origin
from authfix_bot.java.edits import Edit, indent_unit, indentation
from authfix_bot.java.names import spoken, words
from authfix_bot.protocol.in_reach import Named
from authfix_bot.protocol.suspicions import may_be_the_issuers_key
from authfix_bot.repair.draft import Candidate
from authfix_bot.repair.sketches.legality import with_imports
from authfix_bot.repair.sketches.situation import Situation
from authfix_bot.repair.sketches.vocabulary import Vocabulary

_KEY_TYPES = ("RSAPublicKey", "ECPublicKey", "PublicKey", "SecretKey", "SecretKeySpec")
_PEM = re.compile(r"\b(public key|cert|certificate)( (pem|text|content|string))?$")
_KEY_SET = re.compile(r"\b(jwks|jwk set) (uri|url|endpoint)$")
_FOR_SOMETHING_ELSE = re.compile(r"\b(own|our|my|app|application|server|service|private)\b|\bclient\b(?! secret)")
_NAMES_THE_FORM = re.compile(r"(?i)pem|text|content|cert(ificate)?|endpoint")
_OPENS = r"(?:File\w*|Paths?\.\w+|getResource\w*|\w+Resource|URL|URI\.create|getCertificate)\([^;]*\b(?:get)?{}\b"
_SIGNS = re.compile(rb"PrivateKey|KeyPair|\.sign(With)?\(|Signer\b")
_READER = "readPublicKey"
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


@dataclass(frozen=True)
class IssuerKey:
    code: str
    kind: str  # the simple name of its type; String for the address of a key set
    assumption: str
    helper: str | None = None  # a method that the code calls

    @property
    def is_key_set(self) -> bool:
        return self.kind == "String"

    def used_by(self, candidate: Candidate, situation: Situation, visit: Visit, *helpers: str) -> Candidate:
        """The candidate with the methods that it calls, and with what it takes for granted."""
        added = _adding_methods(situation, visit, [*helpers, *filter(None, [self.helper])])
        said = f"{candidate.description}. This assumes that {self.assumption}"
        return replace(candidate, sketch="S11", description=said, edits=(*candidate.edits, *added))


def issuer_key(situation: Situation, visit: Visit, vocabulary: Vocabulary) -> IssuerKey | None:
    """The only key in reach, if nothing suggests that it is for other tokens."""
    reading, method = situation.reading, visit.site.method
    outermost = list(method.owner.enclosing())[-1]
    if reading.token.verifications or outermost.kind == "interface" or _READER.encode() in method.file.code:
        return None
    found = [(named, key) for named in vocabulary.names if (key := _as_key(named))]
    if len({named.name for named, _ in found}) != 1 or len({vocabulary.value(named.code) for named, _ in found}) != 1:
        return None
    named, key = min(found, key=lambda pair: pair[0].steps)
    value = vocabulary.value(named.code)
    with situation.machine.aside(visit.state, visit.frame):
        is_configured = value is not None and origin_of(situation.machine, [value]) <= Origin.OPERATOR
    home = named.declaration.owner.file.code if named.declaration else b""
    is_a_path = key.helper and (
        re.search(_OPENS.format(named.name), (method.file.code + home).decode(), re.IGNORECASE)
        or (isinstance(value, Const) and "-----BEGIN" not in str(value.value))
    )
    # A project that signs tokens may keep the key for those.
    may_be_its_own = _SIGNS.search(method.file.code + home) and not key.is_key_set
    is_a_stray_secret = "Secret" in key.kind and "client secret" not in spoken(named.code)
    if not is_configured or is_a_path or may_be_its_own or is_a_stray_secret:
        return None
    whose = " ".join(word for word in words(named.code) if not _NAMES_THE_FORM.fullmatch(word))
    is_plausible = may_be_the_issuers_key(reading.run, reading.token, reading.kind, whose, named.code)
    return key if is_plausible and not _FOR_SOMETHING_ELSE.search(spoken(named.name)) else None


def _as_key(named: Named) -> IssuerKey | None:
    code, kind, said = named.code, named.type.name, spoken(named.name)
    if named.type.decl and not named.type.is_model:
        return None
    if kind in _KEY_TYPES:
        return IssuerKey(code, kind, f"`{code}` is the issuer's key")
    if kind == "X509Certificate":
        return IssuerKey(f"{code}.getPublicKey()", "PublicKey", f"`{code}` is the issuer's certificate")
    if kind in ("String", "URL", "URI") and _KEY_SET.search(said):
        assumption = f"`{code}` is the issuer's key set, which is fetched whenever this code runs"
        return IssuerKey(code if kind == "String" else f"{code}.toString()", "String", assumption)
    if kind == "String" and _PEM.search(said):
        # Text without a PEM label is what the setting's name says.
        test = '!pem.contains("PUBLIC KEY")' if "cert" in said else 'pem.contains("CERTIFICATE")'
        assumption = f"`{code}` holds the issuer's RSA public key or certificate as PEM text"
        return IssuerKey(f"{_READER}({code})", "RSAPublicKey", assumption, _READS_PEM.format(is_certificate=test))
    return None


def _adding_methods(situation: Situation, visit: Visit, methods: Sequence[str]) -> list[Edit]:
    """At the end of the outermost class, since an inner one cannot have static methods in Java 8."""
    if not methods:
        return []
    method = visit.site.method
    file, outermost = method.file, list(method.owner.enclosing())[-1]
    unit = indent_unit(file)
    margin = indentation(file, outermost.methods[0].span.start) if outermost.methods else unit
    code, imports = with_imports(situation.machine.index, method, "\n\n".join(methods))
    lines = (line and margin + line.replace("\t", unit) for line in code.split("\n"))
    end = len(file.code[: outermost.span.end - 1].rstrip())
    return [Edit(end, end, "\n\n" + "\n".join(lines)), *imports]
