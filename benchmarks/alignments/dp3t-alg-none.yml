# The validator that Spring sets later is handed the claims of a parsed token, and has no key to check a signature with.
version: 1
entries:
- method: DPPTJwtDecoder.decode
  rules: [alg-not-none]
  contracts:
  - {expression: validator.validate, only_checks: [token.exp, token.iat, token.jti, token.fake]}
