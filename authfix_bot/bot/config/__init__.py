"""What the operator, a repository and app.yml have set."""
