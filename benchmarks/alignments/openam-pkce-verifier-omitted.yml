# x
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
      tokenStore.updateAuthorizationCode, providerSettings.validateRequestedClaims, providerSettings.additionalDataToReturnFromTokenEndpoint]
    does: skip
