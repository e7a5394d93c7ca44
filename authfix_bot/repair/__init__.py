"""Locates a bug, searches for a patch and verifies it."""
