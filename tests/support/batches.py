"""A batch that can be made to go wrong, and a Dask cluster on loopback."""

import contextlib
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from hypodesk.core.batch import Batch


@dataclass(frozen=True)
class Rules:
    """Each item that is begun leaves a line in `log`, with the id of its process."""

    log: str
    power: int = 2
    raises: int = -1
    kills: int = -1
    kills_once: int = -1
    pause_s: float = 0.0


@dataclass(frozen=True)
class Raised:
    value: int
    threads: str = ""


def raiser(rules):
    if rules.power < 0:
        raise ValueError("no negative powers")

    def work(number):
        again = number in begun(rules.log)
        with Path(rules.log).open("a") as file:
            file.write(f"{number} {os.getpid()}\n")
        if number == rules.raises:
            raise ArithmeticError("unlucky")
        if number == rules.kills or (number == rules.kills_once and not again):
            os._exit(9)
        time.sleep(rules.pause_s)
        return Raised(number**rules.power, os.environ.get("OPENBLAS_NUM_THREADS", ""))

    return work


def _logged(log):
    lines = Path(log).read_text().splitlines() if Path(log).exists() else []
    return [tuple(map(int, line.split())) for line in lines]


def begun(log):
    return [number for number, _ in _logged(log)]


def processes(log):
    return {process for _, process in _logged(log)}


def powers(log, count=12, few=2, **rules):
    return Batch(raiser, Rules(str(log), **rules), range(count), Raised, chunk=3, few=few)


class Cluster:
    """A scheduler and its workers, each a process started as the manual says."""

    def __init__(self, folder, home):
        self.started, self._folder = [], folder
        paths = os.pathsep.join([str(Path(__file__).parents[1]), *filter(None, sys.path)])
        self._environment = os.environ | {
            "PYTHONPATH": paths,
            "HYPODESK_HOME": str(home),
            "OPENBLAS_NUM_THREADS": "1",
            "DASK_TEMPORARY_DIRECTORY": str(folder),
            "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1",
        }
        self._file = folder / "scheduler.json"

    def start_scheduler(self):
        self.scheduler = self._start("scheduler", "--port", "0")
        deadline = time.monotonic() + 120
        while True:
            assert time.monotonic() < deadline, "the scheduler never came up"
            assert self.scheduler.poll() is None, "the scheduler ended"
            with contextlib.suppress(OSError, ValueError):
                self.address = json.loads(self._file.read_text())["address"]
                return
            time.sleep(0.05)

    def add_worker(self):
        return self._start("worker", "--nthreads", "1", "--no-nanny", "--memory-limit", "0")

    def wait_for(self, count):
        from distributed import Client

        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)

    def _start(self, role, *options):
        command = [sys.executable, "-m", "dask", role, "--scheduler-file", str(self._file)]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        with (self._folder / f"{role}-{len(self.started)}.log").open("w") as log:
            self.started.append(
                subprocess.Popen(
                    [*command, *options], env=self._environment, stdout=log, stderr=log
                )
            )
        return self.started[-1]

    def close(self):
        for process in self.started:
            process.kill()
            process.wait()
