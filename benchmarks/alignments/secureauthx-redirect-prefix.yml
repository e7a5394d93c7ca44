# The registered addresses are rows of a repository.
version: 1
entries:
- method: OAuthAuthorizationService.validateRedirectUri
  rules: [redirect-exact]
  kind: authorization_request
  traits: gives_a_verdict
  values:
  - {expression: redirectUri, variable: request.redirect_uri}
  - {expression: uri.getRedirectUri(), variable: client.redirect_uri}
