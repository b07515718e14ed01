"""How well the gateway uses a Modbus bus."""

import itertools
import json
import os
import select
import time

import mqtt
from report import Row
from rig import Rig
from tap import open_port

SECONDS = 60
# All of an SDM630's values are in the 76 input registers from 0.
REQUEST = bytes.fromhex("01 04 00 00 00 4C F1 FF")
REPLY_SIZE = 157
PAUSE = 0.1
MOVING = ("ac_power", "ac_power_l1", "apparent_power", "ac_current_l3", "ac_voltage_l3", "ac_frequency")


def cycle_time(rig):
    """Wire time, reply time and the meter's pause: the fastest of many reads by a master that does nothing else."""
    port = open_port(rig, rig.simulator("modbus", "--model", "sdm630"))
    times = []
    for _ in range(20):
        began, reply = time.monotonic(), b""
        os.write(port, REQUEST)
        while len(reply) < REPLY_SIZE:
            if not select.select([port], [], [], 5)[0]:
                raise RuntimeError("the simulator does not answer a read")
            reply += os.read(port, 4096)
        times.append(time.monotonic() - began)
        time.sleep(PAUSE)
    return min(times) + PAUSE


def sdm630():
    with Rig() as rig:
        limit = 1 / cycle_time(rig)
        _, broker = rig.broker()
        subscriber = mqtt.Client(rig, broker, "pvgate/+/mains/state")
        meter = {"address": 1, "profile": "sdm630", "serial": "mains"}
        port = rig.simulator("modbus", "--model", "sdm630")
        gateway = rig.gateway([{"port": port, "interval": "0s", "devices": [meter]}], broker)
        # One read brings all of these, and the simulated ones never all stand still.
        changes, last, first = [], None, None
        for arrived, _, payload in subscriber.messages(patience=30):
            reading = [json.loads(payload).get(point) for point in MOVING]
            if reading != last and None not in reading:
                last = reading
                changes.append(arrived)
                first = first or (gateway.metric("bus_replies_total"), time.monotonic())
                if arrived - changes[0] > SECONDS:
                    break
        else:
            raise TimeoutError("the meter's values stopped")
        rate = (gateway.metric("bus_replies_total") - first[0]) / (time.monotonic() - first[1])
    oldest = max(b - a for a, b in itertools.pairwise(changes))
    return [
        Row(
            measure="SDM630 reads per second",
            figure=f"{rate:.2f}",
            baseline=f"{limit:.2f}",
            ratio=f"{rate / limit:.1%}",
            target="95% or more",
            holds=rate >= 0.95 * limit,
            method=f"Replies from a paced SDM630 at 9600 baud and `interval: 0s`, over {SECONDS} s; each holds all of "
            "its values. The baseline is the fastest of 20 such reads by a bare master, plus the meter's 100 ms pause.",
        ),
        Row(
            measure="Oldest SDM630 power",
            figure=f"{oldest:.2f} s",
            baseline=f"{1 / limit:.2f} s",
            ratio=f"{oldest * limit:.2f}",
            target="0.5 s or less",
            holds=oldest <= 0.5,
            method="The longest time between two new readings at an MQTT subscriber in that run; the baseline is one read.",
        ),
    ]
