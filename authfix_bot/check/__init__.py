"""The proof: code, an alignment and a net give a verdict. Nothing here reads a project's names or wording."""
