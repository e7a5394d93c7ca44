"""What code means in OIDC terms: tokens, roles, library models, accepting and refusing exits."""
