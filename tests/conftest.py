import os

# Whoever runs the tests may have a real key, and nothing here is meant for the real service.
for name in [each for each in os.environ if each.startswith(("ANTHROPIC_", "AUTHFIX_MODEL"))]:
    del os.environ[name]
