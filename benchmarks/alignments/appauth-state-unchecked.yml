# The callback is an Android intent, whose code is handed on to the app. The saved request is not the sender's,
# and an app may choose to send no state.
version: 1
entries:
- method: AuthorizationManagementActivity.extractResponseData
  rules: [csrf]
  kind: callback
  in_reach: [sent.state]
  values:
  - {expression: response.state, within: AuthorizationManagementActivity, variable: response.state}
  - {expression: mAuthRequest.state, variable: sent.state}
  - {expression: mAuthRequest, variable: from_session}
  exits:
  - {expression: response.toIntent(), does: accepts}
  - {expression: AuthorizationException.toIntent, does: refuses}
  switches:
  - {expression: $sent.state, safe_when: set}
  contracts:
  - {expression: [checkAdditionalParams, extractAdditionalParams], does: decides_nothing}
