# The tokens are parsed by the project's own classes, and the nonce that was sent is kept in a cookie.
version: 1
entries:
- method: OidcFeature.processJsonResponse
  message: 'json.getString("id_token", null)'
  traits: [id_token, from_token_endpoint]
  rules: [nonce-matches]
  values:
  - {expression: SignedJwt.parseToken(idToken), variable: token}
  - {expression: Jwt.nonce, variable: token.nonce}
  - {expression: 'stateCookie.getString("nonce")', variable: sent.nonce}
  exits:
  - {expression: res.status(Status.TEMPORARY_REDIRECT_307), does: accepts}
  contracts:
  - {expression: [SignedJwt.parseToken(accessToken), SignedJwt.getJwt], does: skip}
