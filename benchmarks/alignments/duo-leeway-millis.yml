# The leeway is a setting in seconds.
version: 1
entries:
- method: DuoIdTokenValidator.validateAndDecode
  rules: [exp-not-passed]
