# The method is too large to follow in full. Its validators look at other parameters, and whether a verifier is
# required is a setting.
version: 1
entries:
- method: AuthorizationCodeGrantTypeHandler.handle
  kind: code_grant
  rules: [pkce-verified]
  values:
  - {expression: tokenStore.readAuthorizationCode, variable: grant}
  - {expression: authorizationCode.getCodeChallenge(), variable: grant.code_challenge}
  exits:
  - {expression: accessTokenGenerator.generateAccessToken, does: accepts}
  contracts:
  - expression: [requestValidator.validateRequest, tokenInvalidator.invalidateTokens, accessTokenGenerator.generateAccessToken,
      tokenStore.updateAuthorizationCode, providerSettings.additionalDataToReturnFromTokenEndpoint]
    does: skip
  - {expression: providerSettings.isCodeVerifierRequired, does: decides_nothing}
  - {expression: requestValidator.validateRequest, may_check: [request.code, request.redirect_uri]}
  - {expression: providerSettings.validateRequestedClaims, does: decides_nothing}
