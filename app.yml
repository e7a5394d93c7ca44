# The App's manifest. GitHub does not read this file: docs/github-app.md says how to register the App from it.
name: AuthFix
description: Repairs OpenID Connect bugs in Java code. Label an issue oidc-bug to get a verified patch.
# Both addresses are your server's.
url: https://authfix.example.com
hook_attributes:
  url: https://authfix.example.com/webhook
public: false

default_events:
  - issues

default_permissions:
  contents: write # clone the default branch; write the patch to a new branch
  issues: write # hear of the label, read the report, comment
  metadata: read # ask whether the person who added the label has write access
  pull_requests: write # open the pull request
