"""The protocol's messages other than a JWT: the login and its callback, and what a provider is asked for."""
