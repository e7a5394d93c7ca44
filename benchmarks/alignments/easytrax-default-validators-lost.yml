# Inference suspects IdTokenService, which uses the decoder, of checking the expiry afterwards, and it does not.
version: 1
entries:
- method: JwtConfig.kakaoJwtDecoder
  rules: [exp-not-passed]
  reported: true
