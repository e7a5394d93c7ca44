# x
version: 1
entries:
- method: RequestValidator.validateSignature
  parameters: [Clock, String, String, "byte[]"]
  rules: [alg-not-none]
