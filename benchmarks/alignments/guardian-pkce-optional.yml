# The verifier is checked in a predicate of an RxJava chain, which is handed the stored challenge.
version: 1
entries:
- method: OidcTokenService.validatePkceChallenge
  kind: code_grant
  rules: [pkce-verified]
  values:
  - {expression: codeVerifier, variable: request.code_verifier}
  - {expression: codeChallenge, variable: grant.code_challenge}
