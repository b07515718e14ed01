"""Node-RED as a process, seen as its editor sees it: through the admin API and the debug sidebar."""

import json
import os
import threading
import urllib.request
from pathlib import Path

import websocket
from rig import LOOPBACK, Process, free_port

MODULES = Path(os.environ["NODE_MODULES"])


class NodeRed(Process):
    def __init__(self, folder):
        self.port = free_port()
        self.socket = None
        self.sidebar = []
        node = next(MODULES.glob("node-linux-*/bin/node"))
        super().__init__(folder, node, MODULES / "node-red" / "red.js", "--userDir", ".", "--settings", "./settings.js")
        settings = {
            "uiHost": LOOPBACK,
            "uiPort": self.port,
            "flowFile": "flows.json",
            "credentialSecret": False,
            "telemetry": {"enabled": False, "updateNotification": False},
            "externalModules": {"autoInstall": False, "palette": {"allowInstall": False}},
        }
        (folder / "settings.js").write_text(f"module.exports = {json.dumps(settings)};\n")

    def start(self):
        super().start()
        self.wait_for_port(self.port)
        self.socket = websocket.create_connection(f"ws://{LOOPBACK}:{self.port}/comms", http_no_proxy=[LOOPBACK])
        self.socket.send(json.dumps({"subscribe": "debug"}))
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self):
        try:
            while text := self.socket.recv():
                self.sidebar += [event["data"] for event in json.loads(text) if event["topic"] == "debug"]
        except (websocket.WebSocketConnectionClosedException, ConnectionError):
            pass

    def post(self, path, body):
        request = urllib.request.Request(
            f"http://{LOOPBACK}:{self.port}/{path}", json.dumps(body).encode(), {"Content-Type": "application/json"}
        )
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60).close()

    def press(self, inject_node):
        self.post(f"inject/{inject_node}", {})

    def latest(self, debug_node, **fields):
        """The last payload with these fields that reached a debug node."""
        payloads = [json.loads(entry["msg"]) for entry in self.sidebar if entry["id"] == debug_node]
        matching = [payload for payload in payloads if fields.items() <= payload.items()]
        assert matching, f"{debug_node} has put out nothing with {fields}; its last: {payloads[-4:]}"
        return matching[-1]

    def complaints(self):
        return [line for line in self.log().splitlines() if "[warn]" in line or "[error]" in line]
