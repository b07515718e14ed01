"""What the state costs: the disk's wear, and the wait once years have gathered."""

import contextlib
import json
import os
import sqlite3
import time
from statistics import median

from footprint_rows import house
from report import Row
from rig import ROUNDS, Rig, wait_for

DAY, USUAL_DAYS, WEAR_MINUTES = 86400, 35, 3
SERIALS = ("", "A", "B", "C")  # the plant and three inverters


@contextlib.contextmanager
def state_file(folder):
    with contextlib.closing(sqlite3.connect(folder / "pvgate.db")) as database, database:
        yield database


def fill_history(database, serials, times, running_step):
    """In place of the samples that are there. They count as booked on their days, and as sent."""
    database.execute("DELETE FROM history")
    database.executemany(
        "INSERT INTO history (running, time, serial, ac_power, energy_today, energy_total) VALUES (?, ?, ?, ?, ?, ?)",
        (
            (n * running_step, moment, serial, n % 4000 * 10**6, n % 1440 * 10**4, n * 10**4)
            for n, moment in enumerate(times)
            for serial in serials
        ),
    )
    last = len(times) * len(serials)
    database.executemany(
        "INSERT OR REPLACE INTO documents VALUES (?, '', ?)",
        [("booking", json.dumps({"sample": last, "marks": []})), ("history_sent", str(last))],
    )


def settled_house(rig, interval):
    """A gateway whose history is full, so that each new sample pushes an old one out."""
    _, broker = rig.broker()
    state, rounds = rig.folder(), USUAL_DAYS * DAY // 60
    settings = {
        "buses": house(rig),
        "broker": broker,
        "state_dir": str(state),
        "mqtt": {"per_point": True, "history": True},
        "history": {"interval": f"{interval}s", "keep": f"{rounds * interval}s"},
    }
    first = rig.gateway(**settings)
    first.await_online(3)
    serials = ["", *(inverter["serial"] for inverter in first.inverters())]
    time.sleep(30)
    first.stop()
    with state_file(state) as database:
        fill_history(database, serials, range(int(time.time()) - 60 * rounds, int(time.time()), 60), interval)
    gateway = rig.gateway(**settings)
    gateway.await_online(3)
    return gateway


def bytes_in_two_hours():
    """Beyond the saves: two hours' samples go from the journal into the state file, as they do at a stop."""
    with Rig() as rig:
        gateway = settled_house(rig, 1)
        time.sleep(120)
        before = gateway.bytes_written()
        return gateway.stop() - before


def bytes_a_minute():
    with Rig() as rig:
        gateway = settled_house(rig, 60)
        time.sleep(75)
        before = gateway.bytes_written(), gateway.metric("plant_energy_joules_total")
        time.sleep(60 * WEAR_MINUTES)
        if gateway.metric("plant_energy_joules_total") <= before[1]:
            raise RuntimeError("the counters have not moved")
        return (gateway.bytes_written() - before[0]) / WEAR_MINUTES


def wear():
    saves, batches = 1440 * bytes_a_minute() / 1e6, 12 * bytes_in_two_hours() / 1e6
    return [
        Row(
            measure="Written to disk in 24 hours of daylight, three inverters",
            figure=f"{saves + batches:.1f} MB: {saves:.1f} to the journal, {batches:.1f} to the state file",
            baseline="",
            ratio="",
            target="30 MB",
            holds=saves + batches <= 30,
            method=f"The kernel's count for the process, with all outputs on and {USUAL_DAYS} days of history; the saves "
            f"are projected from {WEAR_MINUTES} minutes at the default settings, and the rest is 12 times what a "
            "stop writes with two hours' samples in the journal.",
        )
    ]


def aged_settings(rig, years):
    state = rig.folder()
    settings = {"buses": [{"port": "/nonexistent"}], "state_dir": str(state), "history": {"keep": "3660d"}}
    first = rig.gateway(**settings)
    first.logged("inverters known")
    first.stop()
    now = int(time.time())
    days = range(now // DAY - 365 * years, now // DAY)
    with state_file(state) as database:
        fill_history(database, SERIALS, range(days[0] * DAY, now, 300), 300)
        database.executemany(
            "INSERT INTO days VALUES (?, ?, 0, 10000000, 0, 0, ?)", ((s, day, day) for day in days for s in SERIALS)
        )
        database.executemany("INSERT INTO events VALUES (NULL, ?, 'A', 'lost', '')", ((day * DAY,) for day in days))
    return settings


def start_and_view(rig, settings, years):
    """Seconds until the page answers with nothing of the file in the cache, and then for its view by years."""
    with open(f"{settings['state_dir']}/pvgate.db", "rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    began = time.monotonic()
    gateway = rig.gateway(**settings)
    wait_for("the start", lambda: "inverters known" in gateway.log.read_text(), pause=0.0005)
    gateway.get("/api/events")
    started = time.monotonic() - began
    views = []
    for _ in range(21):
        began = time.monotonic()
        sums = json.loads(gateway.get("/api/energy?serial=plant&period=year"))
        views.append(time.monotonic() - began)
        if sum(year["energy"] for year in sums) != 3650 * years:
            raise RuntimeError(f"the years do not add up: {sums}")
    gateway.stop()
    return started, median(views), views[0]


def ageing():
    with Rig() as rig:
        stores = {years: aged_settings(rig, years) for years in (10, 1)}
        rounds = [[start_and_view(rig, store, years) for years, store in stores.items()] for _ in range(ROUNDS)]
    old, young = ([median(times) for times in zip(*results)] for results in zip(*rounds))
    method = (
        "A store with every day, an event a day and a sample every 5 minutes of the plant and three inverters; from "
        f"starting the process, with the file out of the cache, to the first answer; the median of {ROUNDS} rounds."
    )
    return [
        Row(
            measure=f"{what} with ten years stored",
            figure=f"{1000 * ten:.1f} ms",
            baseline=f"one year: {1000 * one:.1f} ms",
            ratio=f"{ten / one:.1f}",
            target="2 times",
            holds=ten <= 2 * one,
            method=how,
        )
        for what, ten, one, how in zip(
            ("Start-up", "The page's view by years", "The first such view"),
            old,
            young,
            (method, "The time for `/api/energy?period=year` from those stores.", "The first after each start."),
        )
    ]
