# The issuer is a fixed name, which no setting holds.
version: 1
entries:
- method: RequestValidator.validateSignature
  parameters: [Clock, String, String, "byte[]"]
  rules: [iss]
  values:
  - {expression: '"MessageBird"', variable: config.issuer}
