"""The table of results, and the machine that they come from."""

import os
import platform
import subprocess
from pathlib import Path
from typing import NamedTuple

from rig import PVGATE


class Row(NamedTuple):
    measure: str
    figure: str
    baseline: str
    ratio: str
    target: str
    holds: bool | None  # None: not measured
    method: str


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True, env={"PATH": os.environ["PATH"]}).stdout


def hardware():
    facts = dict(line.split(":", 1) for line in (output("lscpu") + Path("/proc/meminfo").read_text()).splitlines())
    memory = int(facts["MemTotal"].split()[0]) / 2**20
    kind = "virtual cores" if "Hypervisor vendor" in facts else "cores"
    return (
        f"{facts.get('Model name', '').strip()} ({platform.machine()}), {len(os.sched_getaffinity(0))} {kind}, "
        f"{memory:.0f} GiB, {platform.freedesktop_os_release()['PRETTY_NAME']}, Linux {platform.release()}"
    )


def markdown(rows, seconds):
    verdicts = {True: "yes", False: "**no**", None: "**not measured**"}
    lines = ["| # | Measure | Figure | Baseline | Ratio | Target | Holds |", "|---" * 7 + "|"]
    lines += [f"| {n} | {' | '.join(row[:5])} | {verdicts[row.holds]} |" for n, row in enumerate(rows, 1)]
    lines += ["", *(f"{n}. {row.method}" for n, row in enumerate(rows, 1)), ""]
    lines.append(f"{output(PVGATE, '--version').strip()} on {hardware()}. The run took {seconds:.0f} s.")
    return "\n".join(lines)
