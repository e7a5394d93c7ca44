# x
version: 1
entries:
- method: OAuth2PlatformClient.validateIDToken
  rules: [aud]
  values:
  - {expression: oauth2Config.getClientId(), variable: config.client_id}
