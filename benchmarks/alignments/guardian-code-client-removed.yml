# The code is checked in a chain of RxJava operators.
version: 1
entries:
- method: OidcTokenService.validateCode
  kind: code_grant
  rules: [code-client-matches]
  values:
  - {expression: oidcCodeService.getOidcCode, variable: grant}
  - {expression: requestDto.getClientId(), variable: request.client_id, expected: true}
  in_reach: [grant.client_id]
