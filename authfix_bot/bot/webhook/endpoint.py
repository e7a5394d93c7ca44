"""The HTTP face: checks a delivery, has its job stored, and answers. No work is done in a request."""

import hashlib
import hmac
import json
import logging
import re
import time
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qs

from flask import Flask, Response, abort, g, request
from flask.typing import ResponseReturnValue
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException

from authfix_bot.bot.jobs.job import Job
from authfix_bot.bot.webhook.metrics import Metrics
from authfix_bot.bot.webhook.triggers import jobs_for

MAX_BODY_BYTES = 25 * 1024 * 1024  # GitHub sends nothing larger

_log = logging.getLogger(__name__)


def webhook_app(secret: bytes, store: Callable[[list[Job]], None], metrics: Metrics) -> Flask:
    app = Flask(__name__, static_folder=None)
    # One byte more, because Werkzeug cuts a chunked body at the limit without a word.
    app.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES + 1

    @app.post("/webhook")
    def receive() -> ResponseReturnValue:
        body = request.get_data()
        if len(body) > MAX_BODY_BYTES:
            abort(413)
        if not _is_signed(body, request.headers.get("X-Hub-Signature-256", ""), secret):
            abort(401, "X-Hub-Signature-256 does not match the body.")
        event, delivery = _identifier("X-GitHub-Event"), _identifier("X-GitHub-Delivery")
        try:
            jobs = jobs_for(event, delivery, _payload(body))
        except ValidationError as error:
            fields = ", ".join(".".join(map(str, problem["loc"])) for problem in error.errors())
            abort(400, f"The payload has missing or malformed fields: {fields}.")
        if not jobs:
            return {"status": "ignored"}, 200
        try:
            store(jobs)
        except Exception:
            _log.exception("delivery %s: could not be stored", delivery)
            abort(500, "The job could not be stored. AuthFix will ask for this delivery again.")
        _log.info("delivery %s: stored as %s", delivery, ", ".join(f"the {job.kind} job {job.id}" for job in jobs))
        return {"status": "stored", "job": jobs[0].id}, 202

    @app.before_request
    def start_clock() -> None:
        g.started = time.perf_counter()

    @app.after_request
    def count(response: Response) -> Response:
        if request.endpoint == receive.__name__:
            metrics.count_delivery(response.status_code, time.perf_counter() - g.started)
        return response

    @app.get("/metrics")
    def measure() -> ResponseReturnValue:
        return Response(metrics.text(), content_type=CONTENT_TYPE_PLAIN_0_0_4)

    @app.get("/healthz")
    def health() -> ResponseReturnValue:
        return {"status": "ok"}

    @app.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> ResponseReturnValue:
        if request.endpoint == receive.__name__:
            delivery = re.sub(r"[^\w.-]", "", request.headers.get("X-GitHub-Delivery", ""))[:100]
            _log.warning(
                "delivery %s: turned away with %s: %s", delivery or "without an id", error.code, error.description
            )
        return {"error": error.description}, error.code or 500

    return app


def _is_signed(body: bytes, signature: str, secret: bytes) -> bool:
    expected = "sha256=" + hmac.new(secret, body, hashlib.sha256).hexdigest()
    return bool(secret) and hmac.compare_digest(expected.encode(), signature.encode())


def _identifier(header: str) -> str:
    """Headers are not signed, and these reach the log and the job record."""
    value = request.headers.get(header, "")
    if not re.fullmatch(r"[\w.-]{1,100}", value, re.ASCII):
        abort(400, f"The {header} header is missing or malformed.")
    return value


def _payload(body: bytes) -> dict[str, Any]:
    try:
        text = body.decode()
        payload = json.loads(parse_qs(text)["payload"][0] if text.startswith("payload=") else text)
    except (ValueError, KeyError, RecursionError):
        payload = None
    if not isinstance(payload, dict):
        abort(400, "The body is not a JSON object.")
    return payload
