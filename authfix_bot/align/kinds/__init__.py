"""How each kind of message other than a token is recognised in code."""
