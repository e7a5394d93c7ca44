# The header is bound to the project's own class, and a caller who passes no verifier asks for unsigned tokens.
version: 1
entries:
- method: JWTDecoder.decode
  parameters: [String, Verifier...]
  rules: [alg-not-none]
  values:
  - {expression: header.algorithm, within: JWTDecoder, variable: token.alg}
  - {expression: verifiers.length == 0, variable: config.unsigned_allowed}
  contracts:
  - {expression: verifier.verify, throws_unless: token.signature_valid}
