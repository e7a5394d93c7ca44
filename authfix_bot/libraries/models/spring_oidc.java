// Spring Security's ID token, and its validator.

package org.springframework.security.oauth2.core.oidc;

class IdTokenClaimNames extends JwtClaimNames {
    static final String NONCE = "nonce", AZP = "azp", AT_HASH = "at_hash", C_HASH = "c_hash", AUTH_TIME = "auth_time";
}

class OidcIdToken extends SpringToken {
    OidcIdToken(Object token) { super(token); }
    OidcIdToken(String text, Object issuedAt, Object expiresAt, Map claims) { super(Token.isPart(text) ? text : Token.of(claims)); }

    static OidcIdToken received(Object token) { return new OidcIdToken(token); }

    @Reads String getNonce() { return claims.get("nonce"); }
    @Reads String getAuthorizedParty() { return claims.get("azp"); }
    @Reads String getAccessTokenHash() { return claims.get("at_hash"); }
    @Reads String getAuthorizationCodeHash() { return claims.get("c_hash"); }
    String getEmail() { return claims.get("email"); }
}

package org.springframework.security.oauth2.client.oidc.authentication;

// It looks at neither nbf nor the nonce.
class OidcIdTokenValidator implements OAuth2TokenValidator {
    Object registration;
    long skew = 60000;

    OidcIdTokenValidator(Object registration) { this.registration = registration; }

    void setClock(Object clock) {}
    void setClockSkew(Duration skew) { this.skew = ((Duration) skew).toMillis(); }

    OAuth2TokenValidatorResult validate(Object jwt) {
        return Model.isKnown(this) ? OAuth2TokenValidatorResult.passing(accepts(jwt)) : Model.unseen(this, "validate", jwt);
    }

    boolean accepts(Object jwt) {
        Object issuer = jwt.getClaim("iss"), named = jwt.getAudience(), party = jwt.getClaim("azp"), expiry = jwt.getExpiresAt();
        if (issuer == null || named == null || expiry == null || expiry.millis + skew < Model.now()) return false;
        Object client = registration.getClientId(), expected = registration.getProviderDetails().getIssuerUri();
        if (!named.contains(client) || (party == null ? named.size() > 1 : !party.equals(client))) return false;
        return expected == null || issuer.equals(expected) || !JwtValidators.since("5.4");
    }
}
