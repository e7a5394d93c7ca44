# x
version: 1
entries:
- method: OidcTokenValidator.validateIdToken
  rules: [aud]
  values:
  - {expression: clientRegistration.getClientId(), variable: config.client_id}
