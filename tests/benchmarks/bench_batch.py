"""Catalogues and continuous records through the command line, start and files included.

Run by itself, as `python tests/benchmarks/bench_batch.py [EVENTS...]`, it prints time and peak
memory at several sizes.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from timing import Figure

from hypodesk.core.batch.processes import usable_cores
from hypodesk.methods.array import Slowness
from hypodesk.methods.array.synthetic import PlaneWave
from support.catalogues import array_samples, write_array, write_catalogue

# The peak is read by a small process of its own: a child inherits the figure of its parent.
_METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stderr=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss, file=sys.stderr)
"""


@dataclass(frozen=True)
class Run:
    """`cpu_s` is that of all its processes, and `peak_mb` that of the largest."""

    data: dict
    wall_s: float
    cpu_s: float
    peak_mb: float

    def __str__(self):
        return f"{self.wall_s:.1f} s | {self.cpu_s:.1f} s | {self.peak_mb:.0f} MB"


def run(*arguments):
    command = [sys.executable, "-m", "hypodesk", *map(str, arguments), "--json"]
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", _METER, *command], capture_output=True, check=True)
    cpu_s, peak = map(float, done.stderr.split())
    peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(json.loads(done.stdout), time.perf_counter() - start, cpu_s, peak_mb)


def locate(count, *flags):
    with tempfile.TemporaryDirectory() as folder:
        picks, stations, _ = write_catalogue(Path(folder), count)
        done = run("locate", picks, "--stations", stations, *flags)
    assert sum("latitude" in event for event in done.data["events"]) == count
    return done


def scan(hours, *flags):
    """Ten elements at 20 Hz, all in one file, with an arrival each hour."""
    hour = array_samples(3600, [PlaneWave(1800, Slowness.towards(300, 7), 8, 1.2)])
    with tempfile.TemporaryDirectory() as folder:
        for number in range(hours):
            data, stations = write_array(Path(folder), hour, first_s=3600 * number)
        record = Path(folder) / "record.mseed"
        with record.open("wb") as file:
            for part in sorted(data.iterdir()):
                file.write(part.read_bytes())
        done = run("scan", record, "--stations", stations, *flags)
    assert len(done.data["detections"]) == hours
    return done


def measure():
    cores = usable_cores()
    for method, count, target in (("geiger", 10_000, 100), ("correlated", 2_000, 30)):
        done = locate(count, "--method", method)
        work = f"`locate --method {method}`, {count:,} events of 30 picks, {cores} cores"
        yield Figure(work, done.wall_s, f"{target} events a second a core", count / target / cores)
    work = f"`scan`, 48 h of 10 elements at 20 Hz, {cores} cores"
    yield Figure(work, scan(48).wall_s, "the same in one process", scan(48, "--workers", 0).wall_s)


def main():
    print(f"| Work, on {os.cpu_count()} cores | Time | CPU time | Peak memory |\n|---|---|---|---|")
    for count in map(int, sys.argv[1:] or (1_000, 10_000, 100_000)):
        print(f"| `locate`, {count:,} events | {locate(count)} |", flush=True)
    for hours in (24, 240):
        print(f"| `scan`, {hours} h | {scan(hours)} |", flush=True)


if __name__ == "__main__":
    main()
