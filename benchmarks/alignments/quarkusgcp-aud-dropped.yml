# The audiences are one optional setting, with commas between them, that only the constructor has.
version: 1
entries:
- method: GoogleTokenVerifier.verify
  rules: [aud]
  values:
  - {expression: 'pubsubAudience.get().split(",")', within: GoogleTokenVerifier, variable: config.client_id, may_be: "null"}
