"""The processes on pvgate's side of a test: a broker, simulated inverters and gateways, all on loopback."""

import json
import os
import socket
import subprocess
import time
from pathlib import Path

import paho.mqtt.client as mqtt
import yaml

PVGATE = os.environ["PVGATE"]
HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "docs" / "examples"
LOOPBACK = "127.0.0.1"


def free_port():
    with socket.create_server((LOOPBACK, 0)) as server:
        return server.getsockname()[1]


def eventually(seconds=60):
    """Decorates a function to call it at once, and again until its assertions hold. The name gets its result."""

    def retry(check):
        deadline = time.monotonic() + seconds
        while True:
            try:
                return check()
            except (AssertionError, LookupError, ConnectionError):
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.5)

    return retry


class Process:
    """A program with a folder of its own, which holds its output."""

    def __init__(self, folder, *command):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.command = [str(word) for word in command]
        self.child = None

    def start(self):
        with open(self.folder / "log", "a") as log:
            self.child = subprocess.Popen(
                self.command, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )

    def stop(self):
        self.child.terminate()
        try:
            self.child.wait(30)
        finally:
            self.kill()

    def kill(self):
        self.child.kill()
        self.child.wait()

    def log(self):
        return (self.folder / "log").read_text()

    def wait_for(self, ready):
        """Calls `ready` until it stops failing, unless the program ends first."""

        @eventually(180)
        def result():
            if self.child.poll() is not None:
                raise RuntimeError(f"{self.command[0]} has ended:\n{self.log()}")
            return ready()

        return result

    def wait_for_port(self, port):
        self.wait_for(lambda: socket.create_connection((LOOPBACK, port)).close())

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            if self.child:
                self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.stop()


class Broker(Process):
    """Mosquitto, which forgets its retained messages when it stops, and a client that keeps each topic's latest."""

    def __init__(self, folder):
        super().__init__(folder, "mosquitto", "-c", "mosquitto.conf")
        self.port = free_port()
        self.latest = {}
        self.client = None
        (folder / "mosquitto.conf").write_text(f"listener {self.port} {LOOPBACK}\nallow_anonymous true\n")

    def start(self):
        super().start()
        self.wait_for_port(self.port)
        self.latest = {}
        self.client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        self.client.on_message = lambda _client, _data, message: self.latest.update({message.topic: message.payload})
        self.client.connect(LOOPBACK, self.port)
        self.client.subscribe("#")
        self.client.loop_start()

    def stop(self):
        self.client.disconnect()
        self.client.loop_stop()
        super().stop()


class Simulator(Process):
    def __init__(self, folder, *flags):
        self.port = folder / "port"
        super().__init__(folder, PVGATE, "simulate", "--link", self.port, *flags)

    def start(self):
        super().start()
        self.wait_for(self.assert_linked)

    def assert_linked(self):
        assert self.port.exists()


class Gateway(Process):
    def __init__(self, folder, broker, name, config, *command):
        self.broker = broker
        self.name = name
        self.modbus_port = free_port()
        super().__init__(
            folder, PVGATE, *command, "-c", "pvgate.yaml", "--name", name, "--state-dir", folder / "state",
            "--modbus", f"{LOOPBACK}:{self.modbus_port}", "--http", f"{LOOPBACK}:{free_port()}",
            "--mqtt", f"mqtt://{LOOPBACK}:{broker.port}",
        )
        config = {"save_interval": "2s", "control": {"min_spacing": "1s"}} | config
        (folder / "pvgate.yaml").write_text(yaml.safe_dump(config))

    def document(self, serial, group):
        return json.loads(self.broker.latest[f"pvgate/{self.name}/{serial}/{group}"])

    def points(self, serial):
        """What MQTT says of one inverter, or of the "plant"."""
        points = {}
        for group in ("logs", "settings", "info", "state"):
            if f"pvgate/{self.name}/{serial}/{group}" in self.broker.latest:
                points |= self.document(serial, group)
        return points

    def wait_for_totals(self, serials):
        def ready():
            for serial in serials:
                assert self.points(serial)["energy_total"] is not None, f"{serial} has no total"

        self.wait_for(ready)
