# The token is parsed and verified by the project's own JOSE classes.
version: 1
entries:
- method: AbstractTokenValidator.getTokenValidateSignature
  message: wrappedJwtToken
  rules: [signature]
  contracts:
  - {expression: consumer.verifySignatureWith, true_when: token.signature_valid}
