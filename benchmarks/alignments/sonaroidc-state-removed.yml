# SonarQube keeps the state and compares it itself, behind an interface that is not in the repository.
version: 1
entries:
- method: OidcIdentityProvider.callback
  kind: callback
  rules: [csrf]
  exits:
  - {expression: context.authenticate, does: accepts}
  contracts:
  - {expression: context.verifyCsrfState, throws_unless: response.state == sent.state}
  - {expression: client.getUserInfo, event: redeem, only_checks: response.code}
  - {expression: context.authenticate, may_check: token.sub}
