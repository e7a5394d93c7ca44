# The ID token is the project's own class, and the hashes are compared in a helper of their own.
version: 1
entries:
- method: OidcUtils.validateCodeHash
  parameters: [String, JwtToken, boolean]
  kind: callback
  rules: [c-hash-matches]
  values:
  - {expression: code, variable: response.code}
  - {expression: jwt.getClaims().getClaim(IdToken.AUTH_CODE_HASH_CLAIM), variable: token.c_hash}
  - {expression: calculateHash, variable: response.code_hash}
