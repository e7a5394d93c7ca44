"""The GitHub App. The only part that knows GitHub."""
