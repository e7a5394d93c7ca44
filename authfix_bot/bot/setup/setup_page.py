"""What a server without credentials serves: a page that registers the App, for whoever has the link in its log."""

import hmac
import json
import logging
import secrets
import threading
from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

from flask import Flask, Response, abort, render_template, request
from flask.typing import ResponseReturnValue
from github import GithubException
from itsdangerous import BadData, URLSafeSerializer
from requests import RequestException

from authfix_bot.bot.config import credentials, manifest
from authfix_bot.bot.config.server_settings import Settings
from authfix_bot.bot.setup.registration import Choices, redeem
from authfix_bot.errors import InputError
from authfix_bot.resources import data_folder

_KEY_FILE = "setup-key"
_HEADERS = {"Cache-Control": "no-store", "Referrer-Policy": "same-origin", "X-Frame-Options": "DENY"}

_log = logging.getLogger(__name__)


def setup_path(settings: Settings) -> str:
    return f"/setup/{_key(settings.data_folder(credentials.FOLDER))}"


def setup_app(settings: Settings, start: Callable[[], Flask]) -> Flask:
    """Once the credentials are stored, by this process or another, every request goes to what `start` returns."""
    folder = settings.data_folder(credentials.FOLDER)
    key = _key(folder)
    states = URLSafeSerializer(key)
    given_api = settings.api_url if "github_api_url" in settings.model_fields_set else None
    app = Flask(__name__, static_folder=None, template_folder=data_folder("templates") / "setup")
    app.config["MAX_CONTENT_LENGTH"] = 25 * 2**20
    app.wsgi_app = handover = _Handover(app.wsgi_app, folder / credentials.FILE, start)  # type: ignore[method-assign]

    @app.route("/setup/<given_key>", methods=["GET", "POST"])
    def choose(given_key: str) -> ResponseReturnValue:
        if not hmac.compare_digest(given_key.encode(), key.encode()):
            abort(404)
        if request.method == "GET":
            return _form(_first_choices(given_api))
        typed = Choices(**{each.name: request.form.get(each.name, "") for each in fields(Choices)})
        try:
            choices = typed.tidied()
        except InputError as error:
            return _form(typed, str(error)), 400
        state = states.dumps(given_api or choices.api_url)
        return render_template(
            "to_github.html",
            action=f"{choices.registration_url}?{urlencode({'state': state})}",
            manifest=json.dumps(choices.manifest(f"{_browsers_address()}/setup/done")),
        )

    @app.get("/setup/done")
    def done() -> ResponseReturnValue:
        try:
            api_url = states.loads(request.args.get("state", ""))
        except BadData:
            abort(404)
        try:
            registration = redeem(request.args.get("code", ""), api_url)
        except (GithubException, RequestException) as error:
            return render_template("failed.html", problem=str(error)), 502
        if not credentials.write_once(folder / credentials.FILE, registration.credentials.model_dump_json(indent=2)):
            abort(404)
        (folder / _KEY_FILE).unlink(missing_ok=True)
        _log.info("The App is registered, and its credentials are in %s", folder / credentials.FILE)
        problem = ""
        try:
            registration.finish()
        except (GithubException, RequestException) as error:
            problem = str(error)
        handover.successor()
        return render_template("done.html", registration=registration, file=folder / credentials.FILE, problem=problem)

    @app.post("/webhook")
    def refuse() -> ResponseReturnValue:
        return {"error": "The App is not set up, so no delivery can be trusted."}, 503

    @app.get("/healthz")
    def health() -> ResponseReturnValue:
        return {"status": "setup"}  # 200, or a proxy would not let the set-up page through

    @app.after_request
    def keep_private(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    return app


class _Handover:
    def __init__(self, setup: Callable[..., Iterable[bytes]], stored: Path, start: Callable[[], Flask]) -> None:
        self._setup, self._stored, self._start = setup, stored, start
        self._successor: Flask | None = None
        self._lock = threading.Lock()

    def successor(self) -> Flask | None:
        with self._lock:
            if self._successor is None and self._stored.exists():
                self._successor = self._start()
            return self._successor

    def __call__(self, environ: Any, start_response: Any) -> Iterable[bytes]:
        return (self.successor() or self._setup)(environ, start_response)


def _key(folder: Path) -> str:
    """In a file, so that all of gunicorn's processes and a restarted server know the one link."""
    credentials.write_once(folder / _KEY_FILE, secrets.token_urlsafe(32))
    return (folder / _KEY_FILE).read_text()


def _form(choices: Choices, problem: str = "") -> str:
    asked = [(name, level, manifest.reasons()[name]) for name, level in manifest.permissions().items()]
    return render_template("form.html", choices=choices, problem=problem, permissions=asked)


def _first_choices(api_url: str | None) -> Choices:
    api = urlsplit(api_url or "https://api.github.com")
    is_local = urlsplit(request.host_url).hostname in ("localhost", "127.0.0.1", "::1")
    github_url = f"{api.scheme}://{api.netloc.removeprefix('api.')}"
    return Choices(public_url="" if is_local else f"https://{request.host}", github_url=github_url)


def _browsers_address() -> str:
    """Behind a proxy, only the browser knows by what address it came."""
    origin = request.headers.get("Origin", "")
    return (origin if origin.startswith("http") else request.host_url.rstrip("/")) + request.script_root
