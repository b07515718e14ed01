"""A pty between the gateway and a simulator, where replies can be timed and altered."""

import os
import select
import time
import tty


def open_port(rig, path):
    port = os.open(path, os.O_RDWR | os.O_NOCTTY)
    rig.callback(os.close, port)
    tty.setraw(port)
    return port


def new_pty(rig):
    """Our end, and the path of the other."""
    ends = os.openpty()
    for end in ends:
        rig.callback(os.close, end)
    tty.setraw(ends[1])
    return ends[0], os.ttyname(ends[1])


class Tap:
    def __init__(self, rig, simulator):
        self.far = open_port(rig, simulator)
        self.near, self.port = new_pty(rig)

    def relay(self, ready, alter=lambda burst: burst):
        """Passes on what `select` found ready. Gives the time and the bytes of what went to the gateway, if any."""
        if self.near in ready:
            os.write(self.far, os.read(self.near, 4096))
        if self.far not in ready:
            return None
        burst = alter(os.read(self.far, 4096))
        written = time.monotonic()
        os.write(self.near, burst)
        return written, burst


def record(taps, seconds):
    """For each tap, the times and bytes of all that went to the gateway."""
    records = [[] for _ in taps]
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        ready = select.select([fd for tap in taps for fd in (tap.near, tap.far)], [], [], left)[0]
        for tap, bursts in zip(taps, records):
            if burst := tap.relay(ready):
                bursts.append(burst)
    return records
