# x
version: 1
entries:
- method: JwtConfig.kakaoJwtDecoder
  rules: [exp-not-passed]
  reported: true
