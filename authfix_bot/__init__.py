"""AuthFix: repairs OpenID Connect bugs in Java code."""
