"""How long a reading takes from the bus to an MQTT subscriber."""

import json
import select
import time
from statistics import median, quantiles

import comlynx
import mqtt
from report import Row
from rig import ROUNDS, Rig
from tap import Tap

ROUND_SECONDS = 20
DIRECT = "direct/state"


class Timer:
    """Gives each power reading on the wire a value of its own, by which its message is known."""

    def __init__(self, rig):
        _, broker = rig.broker()
        self.tap = Tap(rig, rig.simulator("comlynx"))
        self.subscriber = mqtt.Client(rig, broker, "pvgate/+/+/state", DIRECT)
        self.publisher = mqtt.Client(rig, broker)
        self.watts = 1000
        self.on_bus = {}
        self.published = {}
        rig.gateway([comlynx.bus(self.tap.port, interval="0s")], broker)

    def mark(self, burst):
        reply = comlynx.parameter_reply(burst)
        if not reply or reply[1] != comlynx.AC_POWER:
            return burst
        self.watts += 1
        data = reply[2][:6] + self.watts.to_bytes(4, "little")
        return comlynx.encode(reply[0], comlynx.MASTER, comlynx.PARAMETER | comlynx.REPLY, data)

    def note(self, written, burst):
        reply = comlynx.parameter_reply(burst)
        # A reading is the power and the mode that is read after it.
        if reply and (reply[1] == comlynx.AC_POWER or (reply[1] == comlynx.MODE and self.watts in self.on_bus)):
            self.on_bus[self.watts] = written

    def run(self, seconds):
        """Milliseconds for each message of the gateway, and for each direct one."""
        through, direct = [], []
        end = time.monotonic() + seconds
        echo = None
        while time.monotonic() < end:
            ready = select.select([self.tap.near, self.tap.far, self.subscriber, self.publisher], [], [], 0.01)[0]
            for arrived, topic, payload in self.subscriber.receive() if self.subscriber in ready else []:
                watts = json.loads(payload).get("ac_power")
                if topic == DIRECT:
                    direct.append((arrived - self.published.pop(watts)) * 1e3)
                elif "/plant/" not in topic and watts in self.on_bus:
                    through.append((arrived - self.on_bus.pop(watts)) * 1e3)
                    echo = watts, payload
            if burst := self.tap.relay(ready, self.mark):
                self.note(*burst)
            if self.publisher in ready:
                self.publisher.receive()
            if echo and not ready:
                self.published[echo[0]] = time.monotonic()
                self.publisher.publish(DIRECT, echo[1])
                echo = None
        return through, direct

    def take_overdue(self):
        """How many readings were overtaken by a later one without having been published."""
        overdue = [watts for watts, written in self.on_bus.items() if time.monotonic() - written > 2]
        return len([self.on_bus.pop(watts) for watts in overdue])


def latency():
    with Rig() as rig:
        timer = Timer(rig)
        timer.run(8)
        timer.on_bus.clear()
        sides = list(zip(*(timer.run(ROUND_SECONDS) for _ in range(ROUNDS))))
        overdue = timer.take_overdue()
    middle, direct_middle = (median(map(median, side)) for side in sides)
    tail, direct_tail = (quantiles([ms for times in side for ms in times], n=100)[98] for side in sides)
    return [
        Row(
            measure="Last byte on the bus to arrival at an MQTT subscriber",
            figure=f"median {middle:.2f} ms, p99 {tail:.2f} ms",
            baseline=f"median {direct_middle:.2f} ms, p99 {direct_tail:.2f} ms",
            ratio=f"{middle - direct_middle:+.2f} ms, {tail - direct_tail:+.2f} ms",
            target="median within 2 ms, p99 within 20 ms",
            holds=middle - direct_middle <= 2 and tail - direct_tail <= 20 and overdue == 0,
            method="From writing a ComLynx reading's last reply (the mode, after the power) to the pty until its "
            "`state` arrives, in turn with a direct publish of the same payload through the same Mosquitto, both "
            f"retained at QoS 1; median of {ROUNDS} rounds of {ROUND_SECONDS} s, and p99 of all "
            f"{sum(map(len, sides[0]))} readings; {overdue} never arrived.",
        )
    ]
