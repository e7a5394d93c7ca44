# The client id is a parameter of a bean's factory method. Inference suspects IdTokenService, which uses the decoder,
# of checking the audience afterwards, and it does not.
version: 1
entries:
- method: JwtConfig.kakaoJwtDecoder
  rules: [aud]
  values:
  - {expression: audience, variable: config.client_id}
  reported: true
