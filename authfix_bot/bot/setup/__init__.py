"""Registers the App with GitHub, on a server that has no credentials yet."""
