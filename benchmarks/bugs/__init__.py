"""The corpus of real and planted bugs: its cases, and how AuthFix is scored on them."""
