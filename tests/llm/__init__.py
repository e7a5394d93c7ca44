"""Claude, through the real SDK and a stand-in for its API."""
