"""The GitHub App: `python app.py [--port N]`, or `gunicorn app:app`."""

import sys

from authfix_bot.bot.server import create_app
from authfix_bot.cli import main

if __name__ == "__main__":
    main(["serve", *sys.argv[1:]])
else:
    app = create_app()
