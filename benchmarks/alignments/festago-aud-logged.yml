# The client ids are called app keys.
version: 1
entries:
- method: KakaoOpenIdClient.getUserInfo
  rules: [aud]
  values:
  - {expression: appKeys, variable: config.client_id}
