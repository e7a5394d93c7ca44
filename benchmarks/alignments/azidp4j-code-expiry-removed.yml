# x
version: 1
entries:
- method: IssueToken.issue
  rules: [code-not-expired]
  kind: code_grant
  values:
  - {expression: authorizationCodeService.consume, variable: grant}
  - {expression: authorizationCode.expiresAtEpochSec, within: IssueToken.issue, variable: grant.expires_at}
  exits:
  - {expression: accessTokenService.issue, does: accepts}
  contracts:
  - {expression: 'Objects.equals(req.authenticatedClientId, req.clientId)', may_check: request.client_id}
