"""Unfolds a Java method into a guarded program net by symbolic execution. Knows no OIDC."""
