"""Holds the library models to the real jars."""
