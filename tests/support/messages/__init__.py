"""A client and a provider, for the rules about messages other than a JWT."""
