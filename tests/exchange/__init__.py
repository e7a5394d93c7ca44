"""Rules about messages other than a JWT."""
