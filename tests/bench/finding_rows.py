"""How soon inverters give values when the gateway knows nothing but the port."""

import json
import math
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import mqtt
from report import Row
from rig import PVGATE, ROUNDS, Rig

PATIENCE = 120
FROM_NOTHING = "From starting the process, with no stored state, protocol or address, to `ac_power` at an MQTT subscriber"
TARGETS = {"comlynx": 10, "solax": 10, "jfy": 10}
OTHER_TARGET = 30


def arrivals(count: int, protocol: str, *flags: str) -> list[float]:
    """The seconds until each of `count` simulated inverters has given its power; infinite for one that has not."""
    with Rig() as rig:
        _, broker = rig.broker()
        subscriber = mqtt.Client(rig, broker, "pvgate/+/+/state")
        port = rig.simulator(protocol, *flags)
        began = time.monotonic()
        rig.gateway([{"port": port}], broker)
        firsts: dict[str, float] = {}
        for arrived, topic, payload in subscriber.messages(patience=PATIENCE):
            if "/plant/" not in topic and json.loads(payload).get("ac_power"):
                firsts.setdefault(topic, arrived - began)
            if len(firsts) == count or arrived - began > PATIENCE:
                break
    return [*firsts.values(), *[math.inf] * (count - len(firsts))]


def first_and_last(count: int, protocol: str, *flags: str) -> tuple[float, float]:
    """The medians of starts that wait side by side, but do not load the processor at the same moment."""

    def start(number: int) -> list[float]:
        time.sleep(number)
        return arrivals(count, protocol, *flags)

    with ThreadPoolExecutor(ROUNDS) as pool:
        starts = list(pool.map(start, range(ROUNDS)))
    return median(times[0] for times in starts), median(times[-1] for times in starts)


def shown(seconds: float) -> str:
    return f"{seconds:.1f} s" if math.isfinite(seconds) else f"not within {PATIENCE} s"


def crowded_subnet() -> list[Row]:
    addresses = "12.6.177,12.6.190,12.6.210"
    first, last = first_and_last(3, "comlynx", "--addresses", addresses, "--listen", "127.0.0.1:0")
    return [
        Row(
            measure="Three Danfoss in one subnet, behind a serial server",
            figure=f"first {shown(first)}, all {shown(last)}",
            baseline="",
            ratio="",
            target="15 s, 60 s",
            holds=first <= 15 and last <= 60,
            method=f"{FROM_NOTHING}, median of {ROUNDS} starts; the inverters are at {addresses.replace(',', ', ')}, "
            "and their replies to broadcasts collide.",
        )
    ]


def twenty() -> list[Row]:
    addresses = ",".join(f"12.6.{7 + 13 * n}" for n in range(20))
    first, last = first_and_last(20, "comlynx", "--addresses", addresses)
    return [
        Row(
            measure="Twenty Danfoss on a serial device",
            figure=f"first {shown(first)}, all {shown(last)}",
            baseline="",
            ratio="",
            target="all in 60 s",
            holds=last <= 60,
            method=f"{FROM_NOTHING}, median of {ROUNDS} starts; the inverters are spread from 12.6.7 to 12.6.254.",
        )
    ]


def simulated_protocols() -> list[str]:
    usage = subprocess.run([PVGATE, "simulate"], capture_output=True, text=True, check=False).stderr
    # The gateway never looks for Modbus by itself.
    return [name for name in re.findall(r"name one protocol: (.*)", usage)[0].split(", ") if name != "modbus"]


def detection_row(protocol: str) -> Row:
    first, _ = first_and_last(1, protocol)
    target = TARGETS.get(protocol, OTHER_TARGET)
    return Row(
        measure=f"First value with `protocol: auto`, from nothing: {protocol}",
        figure=shown(first),
        baseline="",
        ratio="",
        target=f"{target} s or less",
        holds=first <= target,
        method=f"{FROM_NOTHING}, median of {ROUNDS} starts; one inverter at its factory address, on a serial device.",
    )


def detection() -> list[Row]:
    with ThreadPoolExecutor(3) as pool:
        return list(pool.map(detection_row, simulated_protocols()))
