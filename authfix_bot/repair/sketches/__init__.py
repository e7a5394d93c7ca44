"""The sketches, and the typed grammar that fills their holes."""
