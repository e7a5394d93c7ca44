"""One result as text, Markdown, JSON and SARIF."""
