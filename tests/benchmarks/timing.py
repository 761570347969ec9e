"""What the benchmarks share."""

import os
import re
import statistics
import time
import tracemalloc
from dataclasses import dataclass
from pathlib import Path

SCALE = float(os.environ.get("HYPODESK_SCALE", "1"))


def scaled(size):
    return max(round(size * SCALE), 1)


def peak_mb(work):
    """The most memory that Python and NumPy hold for `work(0)` at one time."""
    tracemalloc.start()
    try:
        work(0)
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def own_peak_mb():
    """Of this process, on Linux. Not from getrusage, whose peak a child inherits."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1e3


def median_s(work, repeats=15):
    """The median time of `work(n)`, after one call to warm up."""
    times = []
    for count in range(repeats + 1):
        start = time.perf_counter()
        work(count)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def _duration(seconds):
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-4 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


@dataclass(frozen=True)
class Figure:
    work: str
    ours_s: float
    peer: str = "a frame at 60 Hz"
    peer_s: float = 1 / 60

    def __str__(self):
        ratio = self.peer_s / self.ours_s
        cells = (self.work, _duration(self.ours_s), self.peer, _duration(self.peer_s))
        return f"| {' | '.join(cells)} | {ratio:,.{0 if ratio >= 10 else 1}f} |"


def application():
    """Set up as the real one is."""
    from PySide6.QtWidgets import QApplication

    from hypodesk.ui.application import prepare

    if not QApplication.instance():
        prepare(QApplication([]))
    return QApplication.instance()
