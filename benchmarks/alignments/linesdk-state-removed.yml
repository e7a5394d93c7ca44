# The callback is an Android intent, and its code is handed on in a result, to be redeemed elsewhere.
version: 1
entries:
- method: BrowserAuthenticationApi.getAuthenticationResultFrom
  rules: [csrf]
  kind: callback
  values:
  - {expression: 'resultDataUri.getQueryParameter("state")', variable: response.state}
  - {expression: authenticationStatus.getOAuthState(), variable: sent.state, expected: true}
  exits:
  - {expression: Result.createAsSuccess, does: accepts}
