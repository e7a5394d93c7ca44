# Any of three settings is a client id of this service, and only tests replace the verifier.
version: 1
entries:
- method: GoogleVerifierService.verify
  rules: [aud]
  values:
  - {expression: [googleClientId, googleIosClientId, googleAndroidClientId], variable: config.client_id}
  contracts:
  - {expression: GoogleVerifierService.setVerifier, does: serves_tests}
