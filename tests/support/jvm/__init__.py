"""Runs a fixture's Java code on real tokens, against the real library jars."""
