"""Tiny programs, each with its verdict or its repair."""
