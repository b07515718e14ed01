"""The export limit beside other control laws, and how promptly a played meter answers."""

import json
import os
import select
import subprocess
import time

import mqtt
from report import Row
from rig import PROGRAMS, Rig, wait_for
from tap import new_pty

POWER_READ = bytes.fromhex("01 04 00 0C 00 02 B1 C8")
MINUS_800_WATTS = bytes.fromhex("01 04 04 C4 48 00 00 46 A2")
REQUESTS = 2000
PEERS = ("OpenDTU-OnBattery", "HoymilesZeroExport")


def energy():
    lines = subprocess.run([PROGRAMS / "bench_export"], capture_output=True, text=True, check=True).stdout
    delays = {}
    for delay, law, over, given_up in map(str.split, lines.splitlines()):
        delays.setdefault(delay, {})[law] = (int(over), int(given_up))
    rows = []
    for delay, laws in delays.items():
        shown = {law: f"{over} + {given_up} Wh" for law, (over, given_up) in laws.items()}
        ratio = sum(laws["pvgate"]) / min(sum(laws[peer]) for peer in PEERS)
        rows.append(
            Row(
                measure=f"Exported over the limit + yield given up, a day, meter {delay} s late",
                figure=shown["pvgate"],
                baseline="; ".join(f"{law} {shown[law]}" for law in ("ideal", *PEERS)),
                ratio=f"{ratio:.2f}",
                target="below both laws",
                holds=ratio < 1,
                method="The mean of 20 seeded days in virtual time: 5 kW in steps of 1%, a limit of 600 W, clouds, "
                "kettles, pulsing loads, and 2% of commands lost. The ratio is to the better published law.",
            )
        )
    return rows


def reply_delays(line, publisher):
    """From writing a request until the first byte of its reply."""
    delays = []
    for request in range(REQUESTS):
        if request % 20 == 0:
            publisher.publish("grid", b"-800")
        time.sleep(0.02)
        began, reply = time.monotonic(), b""
        os.write(line, POWER_READ)
        while len(reply) < len(MINUS_800_WATTS):
            if not select.select([line], [], [], 2)[0]:
                raise TimeoutError("the played meter does not answer")
            delays += [] if reply else [time.monotonic() - began]
            reply += os.read(line, 256)
        if reply != MINUS_800_WATTS:
            raise RuntimeError(f"the played meter answers {reply.hex()}")
    return sorted(delays)


def played_round(busy):
    with Rig() as rig:
        _, broker = rig.broker()
        line, path = new_pty(rig)
        buses = [{"port": rig.simulator("comlynx", "--first", n), "interval": "0s"} for n in range(4 if busy else 1)]
        gateway = rig.gateway(
            buses,
            broker,
            environment={"LD_PRELOAD": str(PROGRAMS / "libbench_slow_disk.so")} if busy else None,
            grid={"mqtt": {"topic": "grid"}, "serve": [{"port": path, "as": "solax"}]},
            mqtt={"per_point": busy},
            save_interval="1s",
        )
        gateway.await_online(len(buses))
        wait_for("the broker", lambda: gateway.metric("mqtt_up"))
        if busy:
            client = rig.start([PROGRAMS / "bench_modbus", "latency", gateway.modbus_ports()[0], 600, "bad"])
        publisher = mqtt.Client(rig, broker)
        publisher.publish("grid", b"-800")
        wait_for("the grid's power", lambda: json.loads(gateway.get("/api/status"))["grid"]["power"])
        delays = reply_delays(line, publisher)
        if busy and client.child.poll() is not None:
            raise RuntimeError(f"the Modbus load has ended early: {client.log.read_text()}")
        return 1000 * delays[len(delays) * 99 // 100]


def played_meter():
    quiet, busy = played_round(False), played_round(True)
    return [
        Row(
            measure="Played meter, p99 to the first byte of a reply",
            figure=f"{busy:.1f} ms",
            baseline=f"{quiet:.1f} ms",
            ratio=f"{busy / quiet:.2f}",
            target="10 ms or less",
            holds=busy <= 10,
            method=f"{REQUESTS} power reads on a pty, beside four buses at `interval: 0s`, a topic per point, a slow "
            "disk and 2,000 Modbus requests a second; the baseline is a quiet gateway. 3.6 ms are the pause that "
            "Modbus asks for.",
        )
    ]
