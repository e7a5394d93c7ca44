# The authenticated client is not the client_id parameter, and a store gives the code's record as it consumes it.
version: 1
entries:
- method: IssueToken.issue
  rules: [code-not-expired]
  kind: code_grant
  values:
  - {expression: authorizationCodeService.consume, variable: grant}
  - {expression: authorizationCode.expiresAtEpochSec, within: IssueToken.issue, variable: grant.expires_at}
  - {expression: tokenRequestParser.parse(request).authenticatedClientId, variable: nothing}
  exits:
  - {expression: accessTokenService.issue, does: accepts}
