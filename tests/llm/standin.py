"""The Messages API on the loopback interface, with scripted answers."""

import json
import threading
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

KEY = "a-key-for-the-stand-in"
USAGE = {"input_tokens": 100, "cache_creation_input_tokens": None, "cache_read_input_tokens": 900, "output_tokens": 50}


class Raw(NamedTuple):
    """A reply that is not a well-behaved answer."""

    text: str = ""
    stop_reason: str = "end_turn"
    status: int = 200
    body: bytes | None = None
    hangs: bool = False


class StandIn(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.script = defaultdict(list)  # by the question's title; a question that has run out gets an empty answer
        self.requests = []
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def will(self, title, *answers):
        """An answer may be a function of the question's text."""
        self.script[title] += answers

    def titles(self):
        return [_schema(each)["title"] for each in self.requests]

    def texts(self, title=None):
        return [_text(each) for each in self.requests if title in (None, _schema(each)["title"])]


def _schema(request):
    return request["output_config"]["format"]["schema"]


def _text(request):
    return "\n".join(block["text"] for block in (*request["system"], *request["messages"][0]["content"]))


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests.append(request)
        waiting = self.server.script[_schema(request)["title"]]
        answer = waiting.pop(0) if waiting else {}
        answer = answer(_text(request)) if callable(answer) else answer
        if not isinstance(answer, Raw):
            answer = Raw(json.dumps({name: [] for name in _schema(request)["properties"]} | answer))
        if self.path != "/v1/messages" or request.keys() & {"temperature", "top_p", "top_k", "tool_choice"}:
            answer = Raw(status=400)
        if self.headers["Authorization"] != f"Bearer {KEY}":
            answer = Raw(status=401)
        if answer.hangs:
            self.server.closing.wait()
        else:
            self._send(answer, request["model"])

    def _send(self, answer, model):
        content = [{"type": "thinking", "thinking": "{}", "signature": ""}, {"type": "text", "text": answer.text}]
        reply = {"id": "msg_1", "type": "message", "role": "assistant", "model": model, "content": content}
        reply |= {"stop_reason": answer.stop_reason, "usage": USAGE}
        if answer.status != 200:
            reply = {"type": "error", "error": {"type": "api_error", "message": "No"}}
        body = answer.body or json.dumps(reply).encode()
        self.send_response(answer.status)
        for name, value in (("Content-Type", "application/json"), ("Content-Length", len(body)), ("retry-after", 3600)):
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass
