"""Guesses which rules a report means, and at which methods they are to be judged."""
