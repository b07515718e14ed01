"""The processes that a benchmark starts, all on loopback and all ended with it."""

import contextlib
import ctypes
import json
import os
import re
import socket
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path

PVGATE = Path(os.environ.get("PVGATE", "build/pvgate")).resolve()
PROGRAMS = Path("build/bench").resolve()
LOOPBACK = "127.0.0.1"
ROUNDS = 5


def wait_for(what, probe, patience=30, pause=0.01):
    """The first result of `probe` that is true."""
    end = time.monotonic() + patience
    while not (result := probe()):
        if time.monotonic() > end:
            raise TimeoutError(f"waited {patience} s for {what}")
        time.sleep(pause if patience <= 30 else 1)
    return result


def free_port():
    with socket.create_server((LOOPBACK, 0)) as listener:
        return listener.getsockname()[1]


def connect(port):
    connection = socket.create_connection((LOOPBACK, port), timeout=30)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


class Process:
    def __init__(self, command, log, core=None, environment=None):
        self.log = log
        pinned = [] if core is None else ["taskset", "--cpu-list", core]
        inherited = {name: value for name, value in os.environ.items() if name in ("PATH", "LD_LIBRARY_PATH")}
        with log.open("w") as file:
            self.child = subprocess.Popen(
                [str(word) for word in pinned + command], stdout=file, stderr=file, env=inherited | (environment or {})
            )

    def kill(self):
        self.child.kill()
        self.child.wait()

    def stop(self):
        """Lets it end in order, and gives the bytes that it has written in its life."""
        self.child.terminate()
        os.waitid(os.P_PID, self.child.pid, os.WEXITED | os.WNOWAIT)
        written = self.bytes_written()
        self.child.wait()
        return written

    def bytes_written(self):
        return int(re.search(r"^write_bytes: (\d+)", Path(f"/proc/{self.child.pid}/io").read_text(), re.MULTILINE)[1])

    def logged(self, pattern):
        """Waits for the pattern in the output, and gives every match."""

        def matches():
            if self.child.poll() is not None:
                raise RuntimeError(f"{self.child.args} has ended:\n{self.log.read_text()}")
            return re.findall(pattern, self.log.read_text())

        return wait_for(pattern, matches)

    def cpu_seconds(self):
        clock = ctypes.c_int()
        if ctypes.CDLL(None).clock_getcpuclockid(self.child.pid, ctypes.byref(clock)) != 0:
            raise ProcessLookupError(self.child.args)
        return time.clock_gettime(clock.value)

    def peak_megabytes(self):
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.child.pid}/status").read_text())[1]) * 1024 / 1e6


class Gateway(Process):
    def modbus_ports(self):
        self.http_port()  # which is logged after them all
        return [int(port) for port in self.logged(r"Modbus-TCP on [\d.]+:(\d+)")]

    def http_port(self):
        return int(self.logged(r"status page on http://[\d.]+:(\d+)")[0])

    def get(self, path):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://{LOOPBACK}:{self.http_port()}{path}", timeout=30) as response:
            return response.read().decode()

    def metric(self, name):
        """The sum over its labels."""
        return sum(map(float, re.findall(rf"^pvgate_{name}(?:{{.*}})? (\S+)$", self.get("/metrics"), re.MULTILINE)))

    def inverters(self):
        return json.loads(self.get("/api/inverters"))

    def devices(self):
        return self.inverters() + json.loads(self.get("/api/meters"))

    def await_online(self, count):
        wait_for(f"{count} devices", lambda: sum(i["link"] == "online" for i in self.devices()) == count, 120)


class Rig(contextlib.ExitStack):
    def __init__(self):
        super().__init__()
        # Not in /tmp, which may be memory: the gateway's flushes must reach a disk.
        self.scratch = Path(self.enter_context(tempfile.TemporaryDirectory(dir=PROGRAMS)))

    def folder(self):
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def start(self, command, kind=Process, **options):
        process = kind(command, self.folder() / "log", **options)
        self.callback(process.kill)
        return process

    def server(self, command, **options):
        """Starts a server whose last argument is its port."""
        port = free_port()
        process = self.start([*command, port], **options)
        wait_for(command, lambda: is_listening(port))
        return process, port

    def broker(self):
        """Mosquitto with its defaults, except that it drops nothing for a slow subscriber."""
        port = free_port()
        config = self.folder() / "mosquitto.conf"
        config.write_text(f"listener {port} {LOOPBACK}\nallow_anonymous true\nmax_queued_messages 0\n")
        process = self.start(["mosquitto", "-c", config])
        process.logged("running")
        return process, port

    def simulator(self, protocol, *flags):
        """The path of its pty, or its address as a serial server."""
        return self.start([PVGATE, "simulate", protocol, *flags]).logged(r"(/dev/pts/\d+|tcp://\S+)\n")[0]

    def gateway(self, buses, broker=None, core=None, environment=None, **settings):
        folder = self.folder()
        any_port = {"listen": f"{LOOPBACK}:0"}
        config = {"state_dir": str(folder), "buses": buses, "modbus": any_port, "http": any_port} | settings
        if broker:
            config["mqtt"] = {"url": f"mqtt://{LOOPBACK}:{broker}"} | config.get("mqtt", {})
        (folder / "pvgate.yaml").write_text(json.dumps(config, indent=1))
        return self.start([PVGATE, "run", "-c", folder / "pvgate.yaml"], Gateway, core=core, environment=environment)
