"""Home Assistant as a process, seen through the WebSocket API that its front end uses."""

import itertools
import json
import sys

import websocket
from rig import HERE, LOOPBACK, Process, free_port


class HomeAssistant(Process):
    def __init__(self, folder, broker):
        self.port = free_port()
        self.ids = itertools.count(1)
        self.socket = None
        super().__init__(folder, sys.executable, HERE / "home_assistant_main.py", self.port, broker.port)

    def start(self):
        super().start()
        self.wait_for_port(self.port)
        self.socket = websocket.create_connection(
            f"ws://{LOOPBACK}:{self.port}/api/websocket", timeout=60, http_no_proxy=[LOOPBACK]
        )
        self.socket.recv()
        self.socket.send(json.dumps({"type": "auth", "access_token": (self.folder / "token").read_text()}))
        assert json.loads(self.socket.recv())["type"] == "auth_ok"

    def stop(self):
        self.socket.close()
        super().stop()

    def ask(self, command, **fields):
        self.socket.send(json.dumps({"id": next(self.ids), "type": command, **fields}))
        reply = json.loads(self.socket.recv())
        assert reply["success"], reply
        return reply["result"]

    def states(self):
        return {state["entity_id"]: state for state in self.ask("get_states")}

    def state(self, entity):
        return self.states()[entity]["state"]

    def entities(self):
        return {entry["entity_id"]: entry for entry in self.ask("config/entity_registry/list")}

    def history(self, entity):
        """Every state that the recorder has kept, oldest first."""
        found = self.ask("history/history_during_period", start_time="2020-01-01T00:00:00Z", entity_ids=[entity])
        return [change["s"] for change in found[entity]]

    def complaints(self):
        lines = [line for line in self.log().splitlines() if line.startswith(("WARNING", "ERROR", "CRITICAL"))]
        # It warns of its own MQTT integration when discovery makes that load two platforms at once.
        return [line for line in lines if "calls async_forward_entry_setups for integration mqtt" not in line]
