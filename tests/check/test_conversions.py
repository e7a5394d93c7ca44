"""Unseen code that only gives a value another type."""


def test_a_claim_and_a_setting_that_go_through_one_lookup_are_compared_as_they_were(program):
    source = """String logIn(String idToken) throws Exception {
        SignedJWT jwt = SignedJWT.parse(idToken);
        String used = jwt.getHeader().getAlgorithm().getName();
        if (SigningAlgorithm.fromString(used) != SigningAlgorithm.fromString(idTokenSignedResponseAlg)) {
            throw new SecurityException("Another algorithm");
        }
        if (!jwt.verify(verifier)) throw new SecurityException("Forged");
        return jwt.getJWTClaimsSet().getSubject();
    }"""
    fields = "private String idTokenSignedResponseAlg; private JWSVerifier verifier;"
    findings = program.write(source, fields).check("alg-registered").findings
    assert [each.verdict for each in findings] == ["conforms"]
