# Only the method and the rule are named. The token is decoded twice here, first to find its key.
version: 1
entries:
- method: SessionService.getAndValidateUserFromShortSessionValue
  rules: [signature]
