"""A stand-in for GitHub on loopback: its REST API, git over HTTP and webhook deliveries."""
