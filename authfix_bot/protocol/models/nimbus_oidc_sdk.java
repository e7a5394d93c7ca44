// The ID token validator of the Nimbus OAuth 2.0 SDK with OpenID Connect extensions.

package com.nimbusds.oauth2.sdk.id;

class Identifier {
    String value;

    Identifier(String value) {
        if (value == null || value.isEmpty()) throw new IllegalArgumentException();
        this.value = value;
    }

    String getValue() { return value; }
    String toString() { return value; }
    boolean equals(Object other) { return other instanceof Identifier && value.equals(other.value); }
}

@Names("issuer")
class Issuer extends Identifier {
    Issuer(Object value) { super(value.toString()); }
}

@Names("clientId")
class ClientID extends Identifier {
    ClientID(Object value) { super(value.toString()); }
}

class Audience extends Identifier {
    Audience(Object value) { super(value.toString()); }
}

class Subject extends Identifier {
    Subject(String value) { super(value); }
}

package com.nimbusds.openid.connect.sdk;

@Names("nonce")
class Nonce extends Identifier {
    Nonce() { super(Model.derive("a random value")); }
    Nonce(String value) { super(value); }

    static Nonce parse(String value) { return value == null || value.isEmpty() ? null : new Nonce(value); }
}

package com.nimbusds.openid.connect.sdk.claims;

class IDTokenClaimsSet {
    JWTClaimsSet claims;

    IDTokenClaimsSet(JWTClaimsSet claims) { this.claims = claims; }

    static IDTokenClaimsSet received(Object token) { return new IDTokenClaimsSet(JWTClaimsSet.received(token)); }

    Issuer getIssuer() { return new Issuer(claims.getIssuer()); }
    Subject getSubject() { return new Subject(claims.getSubject()); }
    List getAudience() { return claims.getAudience().stream().map(each -> new Audience(each)).toList(); }
    Date getExpirationTime() { return claims.getExpirationTime(); }
    Nonce getNonce() { return Nonce.parse(claims.getClaim("nonce")); }
    @Reads String getStringClaim(String name) { return claims.getClaim(name); }
    Object getClaim(String name) { return claims.getClaim(name); }
    JWTClaimsSet toJWTClaimsSet() { return claims; }
}

package com.nimbusds.openid.connect.sdk.validators;

class IDTokenValidator {
    Issuer issuer;
    ClientID client;
    Object selector;
    int skew = 60;

    IDTokenValidator(Issuer issuer, ClientID client) { this.issuer = issuer; this.client = client; }

    // The third argument is an algorithm, followed by its keys, or a key selector.
    IDTokenValidator(Issuer issuer, ClientID client, Object third, Object fourth, Object... more) {
        this(issuer, client);
        boolean isAlgorithm = Model.isClass(third, "JWSAlgorithm");
        selector = isAlgorithm ? new JWSVerificationKeySelector(Objects.requireNonNull(third), fourth) : third;
    }

    Issuer getExpectedIssuer() { return issuer; }
    ClientID getClientID() { return client; }
    Object getJWSKeySelector() { return selector; }
    int getMaxClockSkew() { return skew; }
    void setMaxClockSkew(int seconds) { skew = seconds; }

    @Verifies IDTokenClaimsSet validate(JWT jwt, Nonce nonce) throws BadJOSEException, JOSEException {
        if (!Model.isKnown(jwt)) jwt = JWT.received(Token.of(jwt));
        if (jwt instanceof EncryptedJWT) need(Token.signed(jwt.token) && Model.maybe("the token can be decrypted", this));
        if (!Model.isKnown(this)) need(Token.verifies(jwt.token, this, Token.alg(jwt.token)));
        else if (selector == null) need(jwt instanceof PlainJWT);
        else if (Model.isKnown(selector) && selector instanceof JWSVerificationKeySelector) need(selector.verifies(jwt.token));
        else need(Token.verifies(jwt.token, selector, Token.alg(jwt.token)));
        need(selector == null && Model.isKnown(this) || !(jwt instanceof PlainJWT));

        JWTClaimsSet claims = JWTClaimsSet.received(jwt.token);
        need(issuer.value.equals(claims.getIssuer()));
        need(claims.getAudience().contains(client.value));
        need(claims.getAudience().size() < 2 || client.value.equals(claims.getClaim("azp")));
        need(claims.getExpirationTime() != null && claims.getExpirationTime().millis + skew * 1000 > Model.now());
        need(nonce == null || nonce.value.equals(claims.getClaim("nonce")));
        return new IDTokenClaimsSet(claims);
    }

    static void need(boolean holds) { if (!holds) throw new BadJWTException(); }
}
