"""Reads from GitHub and writes to it."""
