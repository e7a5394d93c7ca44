"""A provider that mints good ID tokens, and bad ones with a single flaw each."""

import base64
import hashlib
import hmac
import json
import secrets
import time
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa

ISSUER = "https://login.example.org"
CLIENT_ID = "client-1"
NONCE = "nonce-1"
KEY_ID = "key-1"
DAY = 24 * 60 * 60


@dataclass(frozen=True)
class Recipe:
    """How a token differs from the plain good one."""

    breaks: tuple[str, ...] = ()  # ids of the rules that accepting it violates
    claims: dict[str, object] = field(default_factory=dict)  # None leaves the claim out
    lifetime: int = DAY  # from now, in seconds
    starts_in: int | None = None  # nbf, in seconds from now
    signing: str | None = None  # the fixture's algorithm unless given
    header_alg: str | None = None  # the signing algorithm unless given
    key: str = "provider"  # provider, stranger, or public (the RSA public key used as an HMAC secret)
    signature_bytes: int | None = None  # how much of the signature to keep
    at_hash_form: str = "{}"  # around the access token's true hash
    unsigned_allowed: bool = False  # the client's setting when the token is presented


GOOD_TOKENS = {
    "good": Recipe(),
    "aud-array": Recipe(claims={"aud": ["https://api.example.org", CLIENT_ID], "azp": CLIENT_ID}),
    "aud-client-and-issuer": Recipe(claims={"aud": [CLIENT_ID, ISSUER], "azp": CLIENT_ID}),
    "already-valid": Recipe(starts_in=-60),
    "hs256": Recipe(signing="HS256"),
    "none-when-allowed": Recipe(header_alg="none", signature_bytes=0, unsigned_allowed=True),
}

BAD_TOKENS = {
    "bad-signature": Recipe(("signature-valid",), key="stranger"),
    "truncated-signature": Recipe(("signature-valid",), signature_bytes=16),
    "stripped-signature": Recipe(("signature-valid",), signature_bytes=0),
    "hs256-with-public-key": Recipe(("signature-valid",), signing="HS256", key="public"),
    "none": Recipe(("alg-not-none", "signature-valid"), header_alg="none", signature_bytes=0),
    "unknown-alg": Recipe(("alg-matches", "signature-valid"), header_alg="XX256"),
    "mislabelled-alg": Recipe(("alg-matches", "signature-valid"), header_alg="RS512"),
    "wrong-iss": Recipe(("iss-matches",), {"iss": "https://login.example.net"}),
    "iss-with-suffix": Recipe(("iss-matches",), {"iss": ISSUER + ".example.net"}),
    "no-iss": Recipe(("iss-present",), {"iss": None}),
    "wrong-aud": Recipe(("aud-contains-client",), {"aud": "other-client"}),
    "wrong-aud-array": Recipe(("aud-contains-client",), {"aud": ["other-client", "third-client"]}),
    "aud-with-suffix": Recipe(("aud-contains-client",), {"aud": CLIENT_ID + "0"}),
    "aud-other-and-issuer": Recipe(("aud-contains-client",), {"aud": ["other-client", ISSUER]}),
    "no-aud": Recipe(("aud-present",), {"aud": None}),
    "expired": Recipe(("exp-not-passed",), lifetime=-DAY),
    "no-exp": Recipe(("exp-present",), {"exp": None}),
    "wrong-nonce": Recipe(("nonce-matches",), {"nonce": "nonce-2"}),
    "no-nonce": Recipe(("nonce-present",), {"nonce": None}),
}

# Sound code may let these in, so they are presented only where their rule is named.
OPTIONAL_BAD_TOKENS = {
    "not-yet-valid": Recipe(("nbf-reached",), starts_in=DAY // 2),
    "wrong-azp": Recipe(("azp-matches",), {"aud": [CLIENT_ID, "other-client"], "azp": "other-client"}),
    "wrong-azp-one-aud": Recipe(("azp-matches",), {"azp": "other-client"}),
    "wrong-at-hash": Recipe(("at-hash-matches",), {"at_hash": "d3JvbmctaGFzaC0xMjM0NQ"}),
}
ALL_TOKENS = GOOD_TOKENS | BAD_TOKENS | OPTIONAL_BAD_TOKENS

ACCESS_TOKEN = Recipe(claims={"aud": "https://api.example.org", "nonce": None, "scope": "openid"})


@dataclass(frozen=True)
class Style:
    """What all the tokens for one project share."""

    signing: str = "RS256"
    issuer: str = ISSUER
    header: dict[str, object] = field(default_factory=dict)
    claims: dict[str, object] = field(default_factory=dict)


class Provider:
    def __init__(self) -> None:
        self._rsa_keys = {owner: rsa.generate_private_key(65537, 2048) for owner in ("provider", "stranger")}
        self.client_secret = secrets.token_hex(32)
        self.public_key = (
            self._rsa_keys["provider"]
            .public_key()
            .public_bytes(serialization.Encoding.DER, serialization.PublicFormat.SubjectPublicKeyInfo)
        )
        self._hmac_keys = {
            "provider": self.client_secret.encode(),
            "stranger": secrets.token_bytes(64),
            "public": self.public_key,
        }

    def public_key_pem(self) -> str:
        public = self._rsa_keys["provider"].public_key()
        return public.public_bytes(serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo).decode()

    def certificate_pem(self) -> str:
        key, now = self._rsa_keys["provider"], datetime.now(UTC)
        name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "login.example.org")])
        builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        return builder.sign(key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM).decode()

    def jwk(self) -> dict[str, str]:
        numbers = self._rsa_keys["provider"].public_key().public_numbers()
        n, e = (_base64url(each.to_bytes((each.bit_length() + 7) // 8)).decode() for each in (numbers.n, numbers.e))
        return {"kty": "RSA", "use": "sig", "alg": "RS256", "kid": KEY_ID, "n": n, "e": e}

    def mint(self, recipe: Recipe, style: Style, access_token: str | None = None) -> str:
        signing = recipe.signing or style.signing
        expiry = int(time.time()) + recipe.lifetime
        claims = {
            "iss": ISSUER,
            "sub": "user-1",
            "aud": CLIENT_ID,
            "iat": expiry - DAY - 60,
            "exp": expiry,
            "nonce": NONCE,
            "nbf": None if recipe.starts_in is None else int(time.time()) + recipe.starts_in,
            "at_hash": access_token and recipe.at_hash_form.format(half_hash(access_token)),
            **style.claims,
            **recipe.claims,
        }
        header = {"alg": recipe.header_alg or signing, "typ": "JWT", "kid": KEY_ID, **style.header}
        payload = {name: value for name, value in claims.items() if value is not None}
        parts = (json.dumps(part).replace(ISSUER, style.issuer) for part in (header, payload))
        content = b".".join(_base64url(part.encode()) for part in parts)
        signature = self._sign(content, signing, recipe.key)[: recipe.signature_bytes]
        return (content + b"." + _base64url(signature)).decode()

    def _sign(self, content: bytes, signing: str, key: str) -> bytes:
        match signing:
            case "RS256":
                return self._rsa_keys[key].sign(content, padding.PKCS1v15(), hashes.SHA256())
            case "HS256":
                return hmac.digest(self._hmac_keys[key], content, "sha256")
        raise ValueError(f"Cannot sign with {signing}")


def half_hash(text: str) -> str:
    """As in at_hash and c_hash."""
    return _base64url(hashlib.sha256(text.encode()).digest()[:16]).decode()


def _base64url(data: bytes) -> bytes:
    return base64.urlsafe_b64encode(data).rstrip(b"=")
