"""Runs the benchmarks that are named, or all. Exit status 1 means that one could not be measured."""

import multiprocessing
import sys
import time
import traceback

import bus_rows
import export_rows
import finding_rows
import footprint_rows
import history_rows
import meter_rows
import modbus_rows
import mqtt_rows
import report
import store_rows

# These mostly wait for a paced bus, so they run side by side, each in a process of its own.
TOGETHER = {
    "comlynx": bus_rows.comlynx_rate,
    "first": bus_rows.first_value,
    "subnet": finding_rows.crowded_subnet,
    "twenty": finding_rows.twenty,
    "auto": finding_rows.detection,
    "age": bus_rows.age,
    "solax": bus_rows.solax_rate,
    "jfy": bus_rows.jfy_rate,
    "sdm630": meter_rows.sdm630,
    "small": footprint_rows.small_plant,
    "large": footprint_rows.large_plant,
    "wear": store_rows.wear,
}
ALONE = {
    "modbus": modbus_rows.rates,
    "p99": modbus_rows.tail,
    "mqtt": mqtt_rows.latency,
    "serve": export_rows.played_meter,
    "export": export_rows.energy,
    "history": history_rows.queries,
    "years": store_rows.ageing,
}
ALL = TOGETHER | ALONE


def measure(name):
    print(f"measuring {name}", file=sys.stderr)
    try:
        return ALL[name]()
    except Exception:
        traceback.print_exc()
        return [report.Row(name, "", "", "", "", None, "Could not be measured; the cause is on stderr.")]


def main(names):
    if not set(names) <= set(ALL):
        print(f"usage: ./run bench [NAME...]; the names are {', '.join(ALL)}", file=sys.stderr)
        return 2
    began, stolen = time.monotonic(), report.stolen_seconds()
    chosen = [name for name in ALL if name in names or not names]
    with multiprocessing.Pool(len(TOGETHER)) as pool:
        results = pool.map(measure, [name for name in chosen if name in TOGETHER], chunksize=1)
    results += [measure(name) for name in chosen if name in ALONE]
    rows = [row for result in results for row in result]
    print(report.markdown(rows, time.monotonic() - began, report.stolen_seconds() - stolen))
    return int(any(row.holds is None for row in rows))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
