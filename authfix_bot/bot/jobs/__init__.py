"""The stored jobs, and the workers that share them. Asks GitHub nothing."""
