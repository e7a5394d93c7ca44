// jose4j's JwtConsumer and its builder.

package org.jose4j.keys.resolvers;

class EmbeddedJwkVerificationKeyResolver {
    Object resolveKey(Object jws, Object nesting) { return jws.getJwkHeader(); }
}

package org.jose4j.jwt.consumer;

class ErrorCodes {
    static final int EXPIRED = 1;
}

class InvalidJwtException extends Exception {
    JwtContext context;
    boolean expired;

    InvalidJwtException(JwtContext context, boolean expired) { this.context = context; this.expired = expired; }

    JwtContext getJwtContext() { return context; }
    boolean hasExpired() { return expired; }
    boolean hasErrorCode(int code) { return code == ErrorCodes.EXPIRED ? expired : Model.unseen(this, "hasErrorCode", code); }
}

class InvalidJwtSignatureException extends InvalidJwtException {
    InvalidJwtSignatureException(JwtContext context) { super(context, false); }
}

class JwtContext {
    Object token;
    JwtClaims claims;

    JwtContext(Object token) { this.token = token; claims = JwtClaims.received(token); }

    static JwtContext received(Object token) { return new JwtContext(token); }

    @Reads JwtClaims getJwtClaims() { return claims; }
    String getJwt() { return token; }
    List getJoseObjects() { return Collections.singletonList(org.jose4j.jws.JsonWebSignature.received(token)); }
}

class JwtConsumerBuilder {
    Object key, resolver, decryption, audiences, issuers, subject;
    AlgorithmConstraints constraints = AlgorithmConstraints.DISALLOW_NONE;
    NumericDate evaluationTime;
    long skew;
    boolean skipsSignature, skipsKeyForNone, skipsValidators, skipsDefaults, skipsAudience, allowsUnsigned, needsEncryption;
    boolean needsAudience, needsIssuer, needsExpiry, needsNotBefore;
    List validators = new ArrayList();

    @Option JwtConsumerBuilder setVerificationKey(Object key) { this.key = key; resolver = null; return this; }
    @Option JwtConsumerBuilder setVerificationKeyResolver(Object resolver) { this.resolver = resolver; return this; }
    @Option JwtConsumerBuilder setSkipVerificationKeyResolutionOnNone() { skipsKeyForNone = true; return this; }
    @Option JwtConsumerBuilder setJwsAlgorithmConstraints(AlgorithmConstraints given) { constraints = given; return this; }

    @Option JwtConsumerBuilder setJwsAlgorithmConstraints(Object type, String first, String... more) {
        return setJwsAlgorithmConstraints(new AlgorithmConstraints(type, Model.array(joined(first, more))));
    }

    static List joined(Object first, Object more) {
        List all = first instanceof String ? Collections.singletonList(first) : new ArrayList(first);
        all.addAll(more);
        return all;
    }

    @Option JwtConsumerBuilder setDecryptionKey(Object key) { decryption = key; return this; }
    @Option JwtConsumerBuilder setDecryptionKeyResolver(Object resolver) { decryption = resolver; return this; }
    @Option JwtConsumerBuilder setEnableRequireEncryption() { needsEncryption = true; return this; }

    @Option @Disables("signature") JwtConsumerBuilder setSkipSignatureVerification() { skipsSignature = true; return this; }
    @Option @Disables("signature") JwtConsumerBuilder setDisableRequireSignature() { allowsUnsigned = true; return this; }
    @Option @Disables("claims") JwtConsumerBuilder setSkipAllValidators() { skipsValidators = true; return this; }
    @Option @Disables("claims") JwtConsumerBuilder setSkipAllDefaultValidators() { skipsDefaults = true; return this; }
    @Option @Disables("aud") JwtConsumerBuilder setSkipDefaultAudienceValidation() { skipsAudience = true; return this; }
    @Option @Disables("exp nbf") JwtConsumerBuilder setEvaluationTime(NumericDate time) { evaluationTime = time; return this; }
    @Option @Disables("exp nbf") JwtConsumerBuilder setAllowedClockSkewInSeconds(int seconds) { skew = seconds; return this; }

    @Option("aud") @AnyOf JwtConsumerBuilder setExpectedAudience(String... some) { return expectAudience(true, some); }
    @Option("aud") JwtConsumerBuilder setExpectedAudience(boolean required, String... some) { return expectAudience(required, some); }
    @Option("iss") JwtConsumerBuilder setExpectedIssuer(String issuer) { return setExpectedIssuer(true, issuer); }
    @Option JwtConsumerBuilder setExpectedSubject(String subject) { this.subject = subject; return this; }
    @Option("has exp") JwtConsumerBuilder setRequireExpirationTime() { needsExpiry = true; return this; }
    @Option JwtConsumerBuilder setRequireNotBefore() { needsNotBefore = true; return this; }
    @Option JwtConsumerBuilder registerValidator(Object validator) { validators.add(validator); return this; }

    JwtConsumerBuilder expectAudience(boolean required, Object some) {
        needsAudience = required;
        audiences = new ArrayList(some);
        return this;
    }

    @Option("iss") JwtConsumerBuilder setExpectedIssuer(boolean required, String issuer) {
        needsIssuer = required;
        issuers = issuer == null ? null : Collections.singletonList(issuer);
        return this;
    }

    @Option("iss") JwtConsumerBuilder setExpectedIssuers(boolean required, String... some) {
        needsIssuer = required;
        issuers = some == null || new ArrayList(some).isEmpty() ? null : new ArrayList(some);
        return this;
    }

    // These refuse no token that a rule is about, and admit none.
    @Option JwtConsumerBuilder setRequireSubject() { return this; }
    @Option JwtConsumerBuilder setRequireJwtId() { return this; }
    @Option JwtConsumerBuilder setRequireIssuedAt() { return this; }
    @Option JwtConsumerBuilder setIssuedAtRestrictions(int future, int past) { return this; }
    @Option JwtConsumerBuilder setMaxFutureValidityInMinutes(int minutes) { return this; }
    @Option JwtConsumerBuilder setExpectedType(boolean required, String type) { return this; }
    @Option JwtConsumerBuilder setRelaxVerificationKeyValidation() { return this; }
    @Option JwtConsumerBuilder setRelaxDecryptionKeyValidation() { return this; }
    @Option JwtConsumerBuilder setEnableRequireIntegrity() { return this; }
    @Option JwtConsumerBuilder setEnableLiberalContentTypeHandling() { return this; }
    @Option JwtConsumerBuilder setJweAlgorithmConstraints(Object... given) { return this; }
    @Option JwtConsumerBuilder setJweContentEncryptionAlgorithmConstraints(Object... given) { return this; }
    @Option JwtConsumerBuilder setJwsProviderContext(Object context) { return this; }
    @Option JwtConsumerBuilder setJweProviderContext(Object context) { return this; }
    @Option JwtConsumerBuilder setJwsCustomizer(Object customizer) { return this; }
    @Option JwtConsumerBuilder setJweCustomizer(Object customizer) { return this; }

    JwtConsumer build() { return new JwtConsumer(Model.isKnown(this) ? copy() : this); }

    JwtConsumerBuilder copy() {
        JwtConsumerBuilder made = new JwtConsumerBuilder();
        made.key = key; made.resolver = resolver; made.decryption = decryption; made.constraints = constraints;
        made.audiences = audiences; made.issuers = issuers; made.subject = subject;
        made.evaluationTime = evaluationTime; made.skew = skew; made.validators = new ArrayList(validators);
        made.skipsSignature = skipsSignature; made.skipsKeyForNone = skipsKeyForNone; made.allowsUnsigned = allowsUnsigned;
        made.skipsValidators = skipsValidators; made.skipsDefaults = skipsDefaults; made.skipsAudience = skipsAudience;
        made.needsEncryption = needsEncryption; made.needsAudience = needsAudience; made.needsIssuer = needsIssuer;
        made.needsExpiry = needsExpiry; made.needsNotBefore = needsNotBefore;
        return made;
    }

    boolean isEncrypted(Object token) { return decryption != null && Token.encrypted(token); }

    void checkSignature(JwtContext context) {
        Object token = context.token;
        if (needsEncryption && !isEncrypted(token)) throw new InvalidJwtException(context, false);
        boolean onlyEncrypted = isEncrypted(token) && !Token.signed(token), none = Token.alg(token).equals("none");
        if (!skipsSignature && !onlyEncrypted) {
            if (!constraints.allows(Token.alg(token))) throw new InvalidJwtException(context, false);
            Object chosen = none && skipsKeyForNone ? null : keyFor(token);
            boolean holds = none ? chosen == null && !Token.signed(token) : Token.verifies(token, chosen, Token.alg(token));
            if (!holds) throw new InvalidJwtSignatureException(context);
        }
        if (!allowsUnsigned && (none || onlyEncrypted)) throw new InvalidJwtException(context, false);
    }

    Object keyFor(Object token) {
        if (resolver == null) return key;
        if (!Model.isKnown(resolver)) return resolver;
        try {
            return resolver.resolveKey(org.jose4j.jws.JsonWebSignature.received(token), new ArrayList());
        } catch (JoseException unresolved) {
            throw new InvalidJwtException(null, false);
        }
    }

    // Every validator runs, so a token that is said to have expired may have other faults too.
    void checkClaims(JwtContext context) {
        if (skipsValidators) return;
        JwtClaims claims = context.claims;
        if (!skipsDefaults) {
            long now = evaluationTime == null ? Model.now() : evaluationTime.millis;
            NumericDate expiry = claims.getExpirationTime(), start = claims.getNotBefore();
            if (expiry != null && expiry.millis + skew * 1000 <= now) throw new InvalidJwtException(context, true);
            boolean timely = (expiry != null || !needsExpiry) && (start == null ? !needsNotBefore : start.millis <= now + skew * 1000);
            if (!timely || !names(claims)) throw new InvalidJwtException(context, false);
        }
        for (Object each : validators) if (each.validate(context) != null) throw new InvalidJwtException(context, false);
    }

    boolean names(JwtClaims claims) {
        if (!skipsAudience) {
            if (!claims.hasAudience() ? needsAudience : audiences == null || Collections.disjoint(claims.getAudience(), audiences)) return false;
        }
        if ((needsIssuer || issuers != null) && (claims.getIssuer() == null ? needsIssuer : issuers != null && !issuers.contains(claims.getIssuer()))) return false;
        return subject == null || subject.equals(claims.getSubject());
    }
}

class JwtConsumer {
    JwtConsumerBuilder options;

    JwtConsumer(JwtConsumerBuilder options) { this.options = options; }

    boolean isSeen() { return Model.isKnown(this) && Model.isKnown(options); }

    Object admit(String text) { return processToClaims(text); }

    @Takes @Verifies JwtClaims processToClaims(String text) throws InvalidJwtException { return process(text).claims; }

    @Takes @Verifies JwtContext process(String text) throws InvalidJwtException {
        Object token = Token.of(text);
        if (Token.malformed(token) && !(isSeen() && options.isEncrypted(token))) throw new InvalidJwtException(null, false);
        JwtContext context = new JwtContext(token);
        processContext(context);
        return context;
    }

    @Verifies void processContext(JwtContext context) throws InvalidJwtException {
        if (isSeen()) {
            options.checkSignature(context);
            options.checkClaims(context);
            return;
        }
        if (!Token.verifies(context.token, this, Token.alg(context.token))) throw new InvalidJwtSignatureException(context);
        NumericDate expiry = context.claims.getExpirationTime(), start = context.claims.getNotBefore();
        if (expiry != null && expiry.millis <= Model.now()) throw new InvalidJwtException(context, true);
        if (start != null && start.millis > Model.now()) throw new InvalidJwtException(context, false);
        try {
            Model.unseen(this, "process", context);
        } catch (RuntimeException refusal) {
            throw new InvalidJwtException(context, false);
        }
    }
}
