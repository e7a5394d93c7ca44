"""The provider's keys and metadata on the loopback interface, for libraries that insist on fetching them."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support.jvm.tokens import KEY_ID, Provider


class ProviderServer:
    def __init__(self, provider: Provider) -> None:
        pages: dict[str, object] = {}

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                body = json.dumps(pages.get(self.path, {})).encode()
                self.send_response(200 if self.path in pages else 404)
                self.send_header("Content-Type", "application/json")
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, format: str, *args: object) -> None:
                return None

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        self.issuer = f"{self.url}/realm"
        pages["/jwks"] = {"keys": [provider.jwk()]}
        pages["/certificates"] = {KEY_ID: provider.certificate_pem()}
        pages["/realm/.well-known/openid-configuration"] = {
            "issuer": self.issuer,
            "jwks_uri": f"{self.url}/jwks",
            "subject_types_supported": ["public"],
            "id_token_signing_alg_values_supported": ["RS256"],
        }
        threading.Thread(target=self._server.serve_forever, daemon=True).start()

    def close(self) -> None:
        self._server.shutdown()
        self._server.server_close()
