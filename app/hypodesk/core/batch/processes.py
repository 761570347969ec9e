"""Chunks on processes of this machine.

The standard library's pools cannot say which item a dead process was working on, and lose the
others' work with it. Here each worker has a pipe of its own, and answers item by item.
"""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from multiprocessing.connection import wait
from typing import Any

from hypodesk.core.batch.work import (
    KILLED,
    PATIENCE_S,
    Batch,
    BatchError,
    News,
    attempt,
    in_chunks,
)
from hypodesk.errors import describe

_THREAD_SETTINGS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_TRIES = 2  # of an item, since the first death may have had another cause
_FALSE_STARTS = 3  # for each worker
_starting = threading.Lock()


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min(cores, 60) if sys.platform == "win32" else cores  # it can wait for no more


@contextlib.contextmanager
def _one_thread_each() -> Iterator[None]:
    """BLAS reads these as it is loaded, which is before any code of a worker's own runs."""
    with _starting:
        before = {name: os.environ.get(name) for name in _THREAD_SETTINGS}
        os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))
        try:
            yield
        finally:
            for name, value in before.items():
                if value is None:
                    del os.environ[name]
                else:
                    os.environ[name] = value


def _serve(pipe: Any) -> None:
    """A worker's life. It ends when the other end of the pipe is closed, for whatever reason."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr  # what a plugin prints must not get into the results
    with contextlib.suppress(EOFError, OSError):
        pipe.send(("started", None))
        prepare, shared = pipe.recv()
        try:
            work = prepare(shared)
        except Exception as error:
            pipe.send(("unprepared", describe(error)))
            return
        pipe.send(("prepared", None))
        while True:
            for item in pipe.recv():
                pipe.send(("done", attempt(work, item)))


class _Worker:
    def __init__(self) -> None:
        # A forked copy of a process with threads, such as the window, can deadlock.
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self.places: deque[int] = deque()
        self.prepared = False
        try:
            with _one_thread_each(), theirs:
                self.process.start()
        except OSError as error:
            raise BatchError(f"no worker process can be started: {describe(error)}") from error

    def send(self, message: object) -> None:
        with contextlib.suppress(OSError):  # its death shows when it is next listened to
            self.pipe.send(message)

    def receive(self) -> tuple[str, Any]:
        try:
            kind, content = self.pipe.recv()
        except (EOFError, OSError):
            return "dead", None
        return kind, content

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def on_processes(
    batch: Batch[Any], places: Sequence[int], count: int
) -> Generator[News, None, None]:
    waiting = deque(in_chunks(places, min(batch.chunk, -(-len(places) // count))))
    workers: list[_Worker] = []
    deaths: Counter[int] = Counter()
    false_starts = 0
    try:
        while waiting or any(worker.places for worker in workers):
            while len(workers) < min(count, len(waiting) + sum(bool(w.places) for w in workers)):
                workers.append(_Worker())
            for worker in workers:
                if waiting and worker.prepared and not worker.places:
                    worker.places.extend(waiting.popleft())
                    worker.send([batch.items[place] for place in worker.places])
            ready = wait([worker.pipe for worker in workers], PATIENCE_S)
            if not ready:
                yield "" if any(w.prepared for w in workers) else "starting the workers"
            for worker in [worker for worker in workers if worker.pipe in ready]:
                kind, content = worker.receive()
                if kind == "done":
                    yield worker.places.popleft(), content
                elif kind == "started":
                    worker.send((batch.prepare, batch.shared))
                elif kind == "prepared":
                    worker.prepared, false_starts = True, 0
                elif kind == "unprepared":
                    raise BatchError(f"a worker cannot begin: {content}")
                else:
                    workers.remove(worker)
                    worker.stop()
                    false_starts += not worker.prepared
                    if false_starts >= _FALSE_STARTS * count:
                        raise BatchError("the worker processes end at once; try --workers 0")
                    if worker.places:
                        deaths[worker.places[0]] += 1
                        if deaths[worker.places[0]] == _TRIES:
                            yield worker.places.popleft(), KILLED
                    if worker.places:
                        waiting.appendleft(list(worker.places))
    finally:
        for worker in workers:
            worker.stop()
