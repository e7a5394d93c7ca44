"""Each kind of message other than a token: its variables, and what the protocol says of them."""
