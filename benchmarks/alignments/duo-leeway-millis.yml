# Only the method and the rule are named. The leeway is set in a helper that builds the verifier.
version: 1
entries:
- method: DuoIdTokenValidator.validateAndDecode
  rules: [exp-not-passed]
