# The state is compared in a method of its own, whose request is the saved one and not the sender's.
# A logout request may be made without a state.
version: 1
entries:
- method: AuthAPI.validateResult
  rules: [csrf]
  kind: callback
  values:
  - {expression: authResponse.getState(), variable: response.state}
  - {expression: authorizedRequest.getState(), variable: sent.state}
  - {expression: authorizedRequest, variable: from_session}
  switches:
  - {expression: $sent.state, safe_when: set}
