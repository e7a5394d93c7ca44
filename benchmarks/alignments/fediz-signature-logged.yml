# The token is parsed and verified by CXF, which has no model.
version: 1
entries:
- method: TrustedIdpOIDCProtocolHandler.mapSignInResponse
  rules: [signature]
  message: idToken
  values:
  - {expression: jwtConsumer.getJwtToken(), variable: token.claims}
  contracts:
  - {expression: jwtConsumer.verifySignatureWith, true_when: token.signature_valid}
