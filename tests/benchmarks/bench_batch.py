"""Catalogues and continuous records through the command line, start and files included."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from timing import Figure, scaled

from hypodesk.core.batch.processes import usable_cores
from hypodesk.methods.array import Slowness
from hypodesk.methods.array.synthetic import PlaneWave
from support.catalogues import KINDS, array_samples, write_array, write_catalogue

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


def run(*arguments):
    command = [sys.executable, "-m", "hypodesk", *map(str, arguments), "--json"]
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", _METER, *command], capture_output=True, check=True)
    cpu_s, peak = map(float, done.stderr.split())
    peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(json.loads(done.stdout), time.perf_counter() - start, cpu_s, peak_mb)


def locate(count, kind, *flags):
    with tempfile.TemporaryDirectory() as folder:
        picks, stations, _ = write_catalogue(Path(folder), count, kind=KINDS[kind])
        done = run("locate", picks, "--stations", stations, *flags)
    assert sum("latitude" in event for event in done.data["events"]) >= 0.99 * count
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
    """The rate counts the CPU time of all the processes. Only the first catalogue is scaled."""
    cores, aims = usable_cores(), {"geiger": 100, "correlated": 30}
    catalogues = [("geiger", scaled(10_000), "local"), ("correlated", 2_000, "local")]
    catalogues += [("geiger", 2_000, kind) for kind in KINDS if kind != "local"]
    for method, count, kind in catalogues:
        done, aim = locate(count, kind, "--method", method), aims[method]
        work = f"`locate --method {method}`, {count:,} events of 30 picks ({kind}), {cores} cores"
        work += f": {count / done.cpu_s:.0f} events a second a core, within {done.peak_mb:.0f} MB"
        yield Figure(work, done.wall_s, f"{aim} events a second a core", count / aim / cores)
    hours = scaled(48)
    done, alone = scan(hours), scan(hours, "--workers", 0)
    work = f"`scan`, {hours} h of 10 elements at 20 Hz, {cores} cores, within {done.peak_mb:.0f} MB"
    yield Figure(work, done.wall_s, "the same in one process", alone.wall_s)
