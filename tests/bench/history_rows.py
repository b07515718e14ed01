"""What a download of the history costs, for the usual range and for ten times that."""

from statistics import median

from report import Row
from rig import ROUNDS, Rig
from store_rows import DAY, SERIALS, USUAL_DAYS, fill_history, state_file

INTERVAL, END = 60, 1_750_032_000


def gateway_with_history(rig, days):
    """The gateway makes its own file, which is then filled with samples up to END."""
    state = rig.folder()
    settings = {"buses": [{"port": "/nonexistent"}], "state_dir": str(state), "history": {"keep": "3660d"}}
    first = rig.gateway(**settings)
    first.logged("inverters known")
    first.stop()
    with state_file(state) as database:
        fill_history(database, SERIALS, range(END - days * DAY, END, INTERVAL), INTERVAL)
    gateway = rig.gateway(**settings)
    gateway.logged("inverters known")
    return gateway


def cost(gateway, query, samples):
    """The gateway's processor seconds for one download, which must be whole."""
    began = gateway.cpu_seconds()
    got = gateway.get(f"/api/history?serial=plant{query}").count('"id"')
    if got != samples:
        raise RuntimeError(f"{query} gives {got} samples, not {samples}")
    return gateway.cpu_seconds() - began


def queries():
    with Rig() as rig:
        usual, long = gateway_with_history(rig, USUAL_DAYS), gateway_with_history(rig, 10 * USUAL_DAYS)
        per_day, step = DAY // INTERVAL, f"&step={INTERVAL}"
        one_day = f"&from={END - 2 * DAY}&to={END - DAY}"
        downloads = [
            (long, step, 10 * USUAL_DAYS * per_day),
            (usual, step, USUAL_DAYS * per_day),
            (long, "", 10 * USUAL_DAYS * per_day),
            (long, one_day, per_day),
            (usual, one_day, per_day),
        ]
        rounds = [[cost(*download) for download in downloads] for _ in range(ROUNDS)]
    stepped, stepped_usual, plain, day, day_usual = map(median, zip(*rounds))
    return [
        Row(
            measure=f"{10 * USUAL_DAYS} days of history with `step={INTERVAL}`",
            figure=f"{stepped:.2f} s",
            baseline=f"{USUAL_DAYS} days: {stepped_usual:.3f} s; without `step`: {plain:.2f} s",
            ratio=f"{stepped / stepped_usual:.1f}, {stepped / plain:.1f}",
            target="12 times, 1.5 times",
            holds=stepped <= 12 * stepped_usual and stepped <= 1.5 * plain,
            method="The gateway's processor time for the plant's samples from `/api/history`, in a store with a sample "
            f"a minute of the plant and three inverters; the median of {ROUNDS} rounds.",
        ),
        Row(
            measure=f"One day out of {10 * USUAL_DAYS} days of history",
            figure=f"{1000 * day:.1f} ms",
            baseline=f"out of {USUAL_DAYS} days: {1000 * day_usual:.1f} ms",
            ratio=f"{day / day_usual:.1f}",
            target="1.5 times",
            holds=day <= 1.5 * day_usual,
            method="The same, with `from` and `to` and without `step`.",
        ),
    ]
