"""How well the gateway uses a bus."""

import collections
import itertools
import os
import select
import time
from statistics import median

import comlynx
from finding_rows import FROM_NOTHING, first_and_last
from report import Row
from rig import ROUNDS, Rig
from tap import Tap, open_port, record

ROUND_SECONDS = 20
LISTENING = 1.5  # for another master, before anything is sent


def exchange_time(rig):
    """Wire time plus reply time: the fastest of many reads by a master that does nothing else."""
    port = open_port(rig, rig.simulator("comlynx"))
    request = comlynx.read_request(comlynx.FIRST_ADDRESS, comlynx.AC_POWER)
    times = []
    for _ in range(100):
        began = time.monotonic()
        os.write(port, request)
        if not select.select([port], [], [], 5)[0] or not comlynx.parameter_reply(os.read(port, 4096)):
            raise RuntimeError("the simulator does not answer a read")
        times.append(time.monotonic() - began)
    return min(times)


def comlynx_rate():
    with Rig() as rig:
        limit = 1 / exchange_time(rig)
        gateway = rig.gateway([comlynx.bus(rig.simulator("comlynx"), interval="0s")])
        gateway.await_online(1)
        marks = []
        for _ in range(ROUNDS + 1):
            time.sleep(ROUND_SECONDS if marks else 0)
            marks.append((gateway.metric("bus_replies_total"), time.monotonic()))
    rate = median((b[0] - a[0]) / (b[1] - a[1]) for a, b in itertools.pairwise(marks))
    return [
        Row(
            measure="ComLynx reads per second",
            figure=f"{rate:.1f}",
            baseline=f"{limit:.1f}",
            ratio=f"{rate / limit:.1%}",
            target="95% or more",
            holds=rate >= 0.95 * limit,
            method=f"Replies from one paced TripleLynx at `interval: 0s`, median of {ROUNDS} rounds of "
            f"{ROUND_SECONDS} s; the baseline, wire time plus reply time, is the fastest of 100 reads by a bare "
            "master.",
        )
    ]


def guide_scan(rig):
    """Seconds and pings that it takes to ping every network, then every subnet and node of those that answer."""
    port = open_port(rig, rig.simulator("comlynx"))
    pings = 0

    def answers(address):
        nonlocal pings
        pings += 1
        request = comlynx.encode(comlynx.MASTER, address, comlynx.PING)
        os.write(port, request)
        time.sleep(comlynx.wire_time(len(request)) + 0.07)
        return select.select([port], [], [], 0)[0] and os.read(port, 4096)

    began = time.monotonic()
    networks = [n << 12 for n in range(1, 15) if answers(n << 12 | 0xFFF)]
    subnets = [n | s << 8 for n in networks for s in range(15) if answers(n | s << 8 | 0xFF)]
    if not [s | node for s in subnets for node in range(255) if answers(s | node)]:
        raise RuntimeError("the guide's scan finds no inverter")
    return time.monotonic() - began, pings


def first_value():
    with Rig() as rig:
        scan, pings = guide_scan(rig)
    first = first_and_last(1, "comlynx")[0]
    return [
        Row(
            measure="First value from a lone, unknown Danfoss inverter",
            figure=f"{first:.2f} s",
            baseline=f"{scan:.1f} s",
            ratio=f"{first / scan:.3f}",
            target=f"2 s or less, after {LISTENING} s of listening",
            holds=first <= 2 + LISTENING,
            method=f"{FROM_NOTHING}, median of {ROUNDS} starts; the baseline is the guide's scan run once, {pings} "
            "pings with 70 ms for each reply.",
        )
    ]


def read_times(bursts):
    """When each parameter of each inverter was read."""
    times = collections.defaultdict(lambda: collections.defaultdict(list))
    for written, burst in bursts:
        if reply := comlynx.parameter_reply(burst):
            times[reply[1]][reply[0]].append(written)
    return times


def turns_in(times):
    """A read that is repeated at once, after a late reply, is no second turn."""
    return 1 + sum(b - a > 1 for a, b in itertools.pairwise(times))


def age():
    count, seconds, settling = 64, 240, 40
    with Rig() as rig:
        sweep = count * exchange_time(rig)
        taps = [Tap(rig, rig.simulator("comlynx", "--count", n)) for n in (count, 1)]
        for tap, n in zip(taps, (count, 1)):
            rig.gateway([comlynx.bus(tap.port, n, interval="0s")])
        began = time.monotonic()
        crowded, lone = map(read_times, record(taps, seconds))
    ages = [
        (b, b - a)
        for address in range(comlynx.FIRST_ADDRESS, comlynx.FIRST_ADDRESS + count)
        for a, b in itertools.pairwise([began, *crowded[comlynx.AC_POWER][address], began + seconds])
    ]
    edges = [began + settling + (seconds - settling) * n / ROUNDS for n in range(ROUNDS + 1)]
    worst = median(max(gap for end, gap in ages if a < end <= b) for a, b in itertools.pairwise(edges))
    turns = {parameter: list(map(turns_in, crowded[parameter].values())) for parameter in lone}
    starved = sum(not n or (len(n) < count and max(n) > 1) for n in turns.values())
    periods = {parameter: seconds * count / max(1, sum(n)) for parameter, n in turns.items()}
    # Logs and identity are read once or twice in the whole run, even from a lone inverter.
    live = [parameter for parameter, times in lone.items() if len(times[comlynx.FIRST_ADDRESS]) > 20]
    slowest = max(periods[p] for p in live)
    return [
        Row(
            measure=f"Age of `ac_power` with {count} TripleLynx on one bus",
            figure=f"{worst:.2f} s; {starved} of {len(turns)} points starved; slowest live point every "
            f"{slowest:.0f} s, slowest of all {max(periods.values()) / 60:.0f} min",
            baseline=f"{sweep:.2f} s",
            ratio=f"{worst / sweep:.2f}",
            target="within 2.5 times, every live point within 300 s, and none starved",
            holds=worst <= 2.5 * sweep and starved == 0 and slowest <= 300,
            method="The longest time between two reads of any inverter's power, seen on the wire at `interval: 0s`, "
            f"median of {ROUNDS} rounds of {edges[1] - edges[0]:.0f} s, beside one bare read each; a point that a "
            "lone inverter is asked for is starved if it is never read, or read twice from one inverter and never "
            f"from another; the slowest points' periods are projected from their reads in {seconds} s.",
        )
    ]


def live_rate(name, function_at, live_reply):
    limit, settling = 1 / 0.5, 30
    with Rig() as rig:
        tap = Tap(rig, rig.simulator(name.lower()))
        gateway = rig.gateway([{"port": tap.port, "protocol": name.lower(), "interval": "0s"}])
        record([tap], settling)
        gateway.await_online(1)
        rounds = [record([tap], 2 * ROUND_SECONDS)[0] for _ in range(ROUNDS)]
    times = [[written for written, burst in bursts if burst.startswith(live_reply, function_at)] for bursts in rounds]
    rate = median((len(t) - 1) / (t[-1] - t[0]) for t in times)
    return [
        Row(
            measure=f"{name} live readings per second",
            figure=f"{rate:.2f}",
            baseline=f"{limit:.2f}",
            ratio=f"{rate / limit:.1%}",
            target="90% or more",
            holds=rate >= 0.9 * limit,
            method=f"Live-data replies of one inverter, counted on the wire at `interval: 0s`, median of {ROUNDS} "
            f"rounds of {2 * ROUND_SECONDS} s; the baseline is the vendor's limit of one instruction per 0.5 s.",
        )
    ]


def solax_rate():
    return live_rate("SolaX", 6, b"\x11\x82")


def jfy_rate():
    return live_rate("JFY", 4, b"\x31\xbd")
