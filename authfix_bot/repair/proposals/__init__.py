"""Puts a model's advice to the test."""
