"""The Modbus server's throughput, and its tail latency while everything else goes wrong."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import comlynx
from report import Row
from rig import LOOPBACK, PROGRAMS, ROUNDS, Rig, free_port, wait_for
from tap import new_pty

CLIENT_CORE, SERVER_CORE = min(os.sched_getaffinity(0)), max(os.sched_getaffinity(0))
# A virtual machine's speed wanders within seconds, so the servers take many short turns.
RATE_ROUNDS, RATE_SECONDS, TAIL_SECONDS = 21, 1, 5


def load(*arguments):
    if CLIENT_CORE == SERVER_CORE:
        raise RuntimeError("the server and its clients need a core each")
    command = ["taskset", "--cpu-list", CLIENT_CORE, PROGRAMS / "bench_modbus", *arguments]
    return json.loads(subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, check=True).stdout)


def await_serving(gateway):
    gateway.await_online(1)
    # So that the registers hold what they do in use.
    wait_for("the total", lambda: gateway.inverters()[0]["points"]["energy_total"]["value"], patience=60)
    return gateway.modbus_ports()[0]


def rate_row(servers, measure, clients, depth, baseline, factor):
    rounds = {name: [] for name in servers}
    for _ in range(RATE_ROUNDS):
        for name, (process, port) in servers.items():
            cpu = process.cpu_seconds()
            result = load("rate", port, RATE_SECONDS, clients, depth)
            rounds[name].append(result | {"cpu": process.cpu_seconds() - cpu})
    rate = {name: median(r["replies"] / r["seconds"] for r in rounds[name]) for name in servers}
    busy = {name: median(r["cpu"] / r["seconds"] for r in rounds[name]) for name in servers}
    cost = {name: median(r["cpu"] / max(1, r["replies"]) * 1e6 for r in rounds[name]) for name in servers}
    whole = {name: not any(r["unanswered"] for r in rounds[name]) for name in servers}
    shown = {name: f"{rate[name]:,.0f}/s" + ("" if whole[name] else " with requests unanswered") for name in servers}
    ratio = median(ours["replies"] / theirs["replies"] for ours, theirs in zip(rounds["pvgate"], rounds[baseline]))
    return Row(
        measure=measure,
        figure=shown["pvgate"],
        baseline="; ".join(f"{name} {text}" for name, text in shown.items() if name != "pvgate"),
        ratio=f"{ratio:.2f}",
        target=f"{factor} times {baseline}",
        holds=ratio >= factor and whole["pvgate"],
        method=f"{clients} connections, each with {depth} under way, against each server in turn, median of "
        f"{RATE_ROUNDS} rounds of {RATE_SECONDS} s, and of their ratios; the server has one core and the clients another; "
        + "; ".join(f"{name} kept its core {busy[name]:.0%} busy at {cost[name]:.1f} µs a request" for name in servers)
        + ".",
    )


def rates():
    with Rig() as rig:
        gateway = rig.gateway([comlynx.bus(rig.simulator("comlynx"), interval="1s")], core=SERVER_CORE)
        servers = {
            "pvgate": (gateway, await_serving(gateway)),
            "libmodbus": rig.server([PROGRAMS / "bench_modbus", "serve"], core=SERVER_CORE),
            "pymodbus": rig.server([sys.executable, Path(__file__).with_name("pymodbus_server.py")], core=SERVER_CORE),
        }
        bare = {"the bare server": rig.server([PROGRAMS / "bench_modbus", "bare"], core=SERVER_CORE)}
        return [
            rate_row(bare | servers, "Modbus, 120-register reads, 64 clients", 64, 1, "the bare server", 0.95),
            rate_row(servers, "The same, 8 clients pipelining 16 deep", 8, 16, "libmodbus", 4),
        ]


def tail_round(troubled):
    with Rig() as rig:
        # A virtual core that halts between two reads can take milliseconds to come back, which would hide the gateway.
        rig.start(["chrt", "--idle", 0, "sh", "-c", "while :; do :; done"], core=SERVER_CORE)
        broker, broker_port = rig.broker()
        buses = [comlynx.bus(rig.simulator("comlynx"), interval="1s")]
        if troubled:
            dead = [new_pty(rig)[1], str(rig.scratch / "unplugged"), f"tcp://{LOOPBACK}:{free_port()}"]
            buses += [{"port": port} for port in dead]
        gateway = rig.gateway(
            buses,
            broker_port,
            core=SERVER_CORE,
            environment={"LD_PRELOAD": str(PROGRAMS / "libbench_slow_disk.so")} if troubled else None,
            save_interval="1s",
            history={"interval": "1s"},
        )
        port = await_serving(gateway)
        wait_for("the broker", lambda: gateway.metric("mqtt_up"))
        # Lets the first discovery messages pass, which are no part of a quiet gateway's work.
        time.sleep(2)
        if troubled:
            broker.child.send_signal(signal.SIGSTOP)
        flushes = gateway.log.read_text().count("slow flush")
        result = load("latency", port, TAIL_SECONDS, "bad" if troubled else "quiet")
        if troubled and not (result["refusals"] and gateway.log.read_text().count("slow flush") > flushes):
            raise RuntimeError("the round saw no bad request or no slow flush")
        return result["p99"] * 1e6


def tail():
    rounds = [(tail_round(False), tail_round(True)) for _ in range(ROUNDS)]
    quiet, troubled = map(median, zip(*rounds))
    return [
        Row(
            measure="Modbus p99 beside dead buses, a stalled broker, a slow disk and bad requests",
            figure=f"{troubled:.0f} µs",
            baseline=f"{quiet:.0f} µs",
            ratio=f"{troubled / quiet:.2f}",
            target="within 2 times",
            holds=troubled <= 2 * quiet,
            method=f"1,000 reads a second, each timed from when it was due, median of {ROUNDS} rounds of "
            f"{TAIL_SECONDS} s in turn with a quiet gateway, on a core that a task of idle priority keeps awake; "
            "the trouble is a silent bus, a missing device, a "
            "refusing serial server, Mosquitto stopped by a signal, 0.5 s for each flush to disk and about 1,000 bad "
            "requests a second.",
        )
    ]
