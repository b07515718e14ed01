"""A mock of the one call that the app makes to Home Assistant's Supervisor, GET /services/mqtt.

usage: supervisor.py TOKEN FILE
FILE holds the service's data as JSON. While there is no such file, no broker has announced itself.
"""

import json
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

TOKEN, SERVICE = sys.argv[1], Path(sys.argv[2])


class Supervisor(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        if self.headers["Authorization"] != f"Bearer {TOKEN}":
            self.answer(403, "403: Forbidden")
        elif self.path != "/services/mqtt":
            self.answer(404, "404: Not Found")
        elif not SERVICE.exists():
            self.answer(400, json.dumps({"result": "error", "message": "Service not enabled"}))
        else:
            self.answer(200, json.dumps({"result": "ok", "data": json.loads(SERVICE.read_text())}))

    def answer(self, status: int, body: str) -> None:
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body.encode())


HTTPServer(("127.0.0.1", 80), Supervisor).serve_forever()
