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


def stolen_seconds():
    """How long the host of a virtual machine has kept each core waiting since the boot."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK") / os.cpu_count()


def markdown(rows, seconds, stolen):
    verdicts = {True: "yes", False: "**no**", None: "**not measured**"}
    lines = ["| # | Measure | Figure | Baseline | Ratio | Target | Holds |", "|---" * 7 + "|"]
    lines += [f"| {n} | {' | '.join(row[:5])} | {verdicts[row.holds]} |" for n, row in enumerate(rows, 1)]
    lines += ["", *(f"{n}. {row.method}" for n, row in enumerate(rows, 1)), ""]
    lines.append(f"{output(PVGATE, '--version').strip()} on {hardware()}.")
    lines.append(f"The run took {seconds:.0f} s, of which the host stole {stolen / seconds:.1%}.")
    return "\n".join(lines)
