# x
version: 1
entries:
- method: SessionService.getAndValidateUserFromShortSessionValue
  rules: [signature]
