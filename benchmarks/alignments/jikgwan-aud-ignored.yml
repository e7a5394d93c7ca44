# The client ids are a list in a properties class.
version: 1
entries:
- method: AppleJwtVerifier.verify
  rules: [aud]
  values:
  - {expression: props.getClientIds(), variable: config.client_id}
