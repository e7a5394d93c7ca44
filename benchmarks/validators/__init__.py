"""Validators made from seeded random choices, on which AuthFix is compared with the JVM."""
