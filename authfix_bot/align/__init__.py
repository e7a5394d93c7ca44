"""Guesses at the alignment, and reads and writes its file."""
