# Only the method and the rule are named. The token is a parameter called signature.
version: 1
entries:
- method: RequestValidator.validateSignature
  parameters: [Clock, String, String, "byte[]"]
  rules: [alg-not-none]
