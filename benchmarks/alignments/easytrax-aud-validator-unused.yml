# The client id is a parameter of the bean's factory method.
version: 1
entries:
- method: JwtConfig.kakaoJwtDecoder
  rules: [aud]
  values:
  - {expression: audience, variable: config.client_id}
  reported: true
