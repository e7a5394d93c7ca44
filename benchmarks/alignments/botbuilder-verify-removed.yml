# x
version: 1
entries:
- method: JwtTokenExtractor.validateToken
  rules: [signature]
