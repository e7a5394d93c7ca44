"""Parses, indexes, edits and compiles Java. Knows no OIDC."""
