"""Memory and processor time, for a house and for a large plant."""

import itertools
import struct
import time
from statistics import median

import comlynx
import mqtt
from report import Row
from rig import LOOPBACK, ROUNDS, Rig, connect

SETTLING_SECONDS, ROUND_SECONDS, POLL_SECONDS, POLLS_PER_SCRAPE = 30, 30, 5, 3
OUTPUTS = (
    "MQTT with discovery, a topic per point and history; every unit read over Modbus every "
    f"{POLL_SECONDS} s; `/metrics` scraped every {POLL_SECONDS * POLLS_PER_SCRAPE} s"
)


class Plant:
    """A gateway with all outputs on, and their consumers."""

    def __init__(self, rig, buses, sizes):
        """`sizes` counts the inverters of each bus. Each bus has a listener, since one has only 246 unit ids."""
        _, self.broker = rig.broker()
        buses = [bus | {"name": f"bus{n}"} for n, bus in enumerate(buses)]
        listeners = [{"listen": f"{LOOPBACK}:0", "buses": [bus["name"]]} for bus in buses]
        self.gateway = rig.gateway(
            buses, self.broker, modbus={"listeners": listeners}, mqtt={"per_point": True, "history": True}
        )
        self.size = sum(sizes)
        self.clients = [(rig.enter_context(connect(port)), n) for port, n in zip(self.gateway.modbus_ports(), sizes)]

    def poll(self):
        for client, size in self.clients:
            for unit in range(1, size + 1):
                client.sendall(struct.pack(">HHHBBHH", 1, 0, 6, unit, 3, 40000, 120))
                # Exception 0x0B stands for an inverter that is lost.
                if (reply := client.recv(260))[7:9] not in (b"\x03\xf0", b"\x83\x0b"):
                    raise RuntimeError(f"unit {unit} answers {reply.hex()}")

    def discovery(self, rig):
        """How many entities are due, and how many of those the broker lacks."""
        known = {
            (inverter["serial"], name)
            for inverter in self.gateway.inverters()
            for name, point in inverter["points"].items()
            if point["value"] is not None or name == "ac_power"
        }
        time.sleep(5)
        subscriber = mqtt.Client(rig, self.broker, "homeassistant/sensor/#")
        retained, end = set(), time.monotonic() + 10
        for arrived, topic, _ in subscriber.messages(patience=2):
            node, point = topic.split("/")[2:4]
            retained.add((node.rpartition("_")[2], point))
            if arrived > end:
                break
        entities = {point for _, point in retained} | {"ac_power"}
        due = {(serial, point) for serial, point in known if point in entities}
        return len(due), len(due - retained)


def costs(*plants):
    """For each plant, its peak of resident megabytes and its share of a core."""
    for plant in plants:
        plant.gateway.await_online(plant.size)
    time.sleep(SETTLING_SECONDS)
    polls_per_round = ROUND_SECONDS // POLL_SECONDS
    began, marks = time.monotonic(), []
    for poll in range(ROUNDS * polls_per_round + 1):
        time.sleep(max(0, began + poll * POLL_SECONDS - time.monotonic()))
        if poll % polls_per_round == 0:
            marks.append((time.monotonic(), [plant.gateway.cpu_seconds() for plant in plants]))
        for plant in plants:
            plant.poll()
            if poll % POLLS_PER_SCRAPE == 0 and plant.gateway.metric("mqtt_up") != 1:
                raise RuntimeError("the gateway has lost its broker")
    for plant in plants:
        if any(inverter["link"] != "online" for inverter in plant.gateway.devices()):
            raise RuntimeError("the gateway has lost an inverter")
    spans = list(itertools.pairwise(marks))
    return [
        (plant.gateway.peak_megabytes(), median((b[1][n] - a[1][n]) / (b[0] - a[0]) for a, b in spans))
        for n, plant in enumerate(plants)
    ]


def house(rig):
    return [{"port": rig.simulator(protocol)} for protocol in ("comlynx", "solax", "jfy")]


def small_plant():
    with Rig() as rig:
        meter = {"address": 1, "profile": "sdm630", "role": "grid"}
        buses = [*house(rig), {"port": rig.simulator("modbus", "--model", "sdm630"), "devices": [meter]}]
        [(memory, cpu)] = costs(Plant(rig, buses, [1] * len(buses)))
    return [
        Row(
            measure="Three inverters and a meter, all outputs on",
            figure=f"{memory:.1f} MB, {cpu:.2%} of a core",
            baseline="",
            ratio="",
            target="20 MB, under 0.5% of a core",
            holds=memory <= 20 and cpu < 0.005,
            method=f"A Danfoss, a SolaX, a JFY and an SDM630 at the default interval; {OUTPUTS}; the peak of resident memory, "
            f"and processor time as the median of {ROUNDS} rounds of {ROUND_SECONDS} s.",
        )
    ]


def triplelynx_plant(rig, sizes):
    ports = [rig.simulator("comlynx", "--count", size, "--first", 64 * n) for n, size in enumerate(sizes)]
    return Plant(rig, list(map(comlynx.bus, ports, sizes)), sizes)


def large_plant():
    with Rig() as rig:
        large, tenth = triplelynx_plant(rig, [64] * 16), triplelynx_plant(rig, [64, 38])
        (memory, cpu), (tenth_memory, tenth_cpu) = costs(large, tenth)
        due, missing = large.discovery(rig)
    linear = large.size / tenth.size
    ratios = memory / tenth_memory, cpu / tenth_cpu
    return [
        Row(
            measure="16 buses of 64 inverters, all outputs on",
            figure=f"{memory:.1f} MB, {cpu:.1%} of a core; {missing} of {due:,} entities missing",
            baseline=f"{tenth_memory:.1f} MB, {tenth_cpu:.2%} of a core",
            ratio=f"{ratios[0]:.1f}, {ratios[1]:.1f}",
            target="64 MB, under 5% of a core; cost linear; discovery complete",
            holds=memory <= 64 and cpu < 0.05 and max(ratios) <= linear and not missing,
            method=f"{large.size} TripleLynx with listed addresses at the default interval, beside {tenth.size} on "
            f"two buses, so linear is a ratio of {linear:.0f} or less; {OUTPUTS}; the peak of resident memory, and "
            f"processor time as the median of {ROUNDS} rounds of {ROUND_SECONDS} s; an entity is due once its point "
            "has a value, and must be retained at the broker 5 s later.",
        )
    ]
