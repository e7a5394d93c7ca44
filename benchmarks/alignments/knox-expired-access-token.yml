# The token is the project's own class, which reads its claims by a JSON path and counts exp in milliseconds.
version: 1
entries:
- method: AccessTokenFederationFilter.doFilter
  message: wireToken
  rules: [exp-not-passed]
  values:
  - {expression: token.getExpires(), variable: token.exp, unit: milliseconds}
  exits:
  - {expression: continueWithEstablishedSecurityContext, does: accepts}
  contracts:
  - {expression: authority.verifyToken, true_when: token.signature_valid}
  - {expression: log.parsingToken, does: logs}
