# The token arrives parsed, and the client id is in the registration that comes with it.
version: 1
entries:
- method: OidcTokenValidator.validateIdToken
  rules: [aud]
  values:
  - {expression: clientRegistration.getClientId(), variable: config.client_id}
