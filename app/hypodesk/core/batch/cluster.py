"""Chunks on the workers of a Dask scheduler."""

import pickle
import queue
import threading
import time
import uuid
import zlib
from collections import deque
from collections.abc import Generator, Sequence
from typing import Any

from hypodesk import __version__, lazy
from hypodesk.core.batch.work import (
    KILLED,
    PATIENCE_S,
    Batch,
    BatchError,
    News,
    Outcome,
    attempt,
    in_chunks,
)
from hypodesk.errors import describe

CONNECT_S = 10.0
NO_WORKERS_S = 600.0  # time for a queueing system to supply the first, or to replace the last
_AHEAD = 3  # chunks for each thread of the cluster that the scheduler holds at a time
_COUNT_EVERY_S = 2.0
_prepared = threading.local()


def _work_on(version: str, run: str, setup: bytes, chunk: bytes) -> list[Outcome]:
    """What is shared comes with every chunk: as a task's input it would draw all to one worker.

    It is unpacked here, once a thread, and only after the versions are known to agree.
    """
    if version != __version__:
        raise BatchError(f"it has Hypodesk {__version__}, and this is {version}")
    if getattr(_prepared, "run", None) != run:
        prepare, shared = pickle.loads(zlib.decompress(setup))
        _prepared.work, _prepared.run = prepare(shared), run
    return [attempt(_prepared.work, item) for item in pickle.loads(chunk)]


def on_cluster(
    batch: Batch[Any], places: Sequence[int], address: str
) -> Generator[News, None, None]:
    try:
        distributed = lazy.load("distributed")
    except ImportError:
        raise BatchError('--scheduler needs Dask: pip install "hypodesk[cluster]"') from None
    yield f"connecting to {address}"
    try:
        client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise BatchError(f"no Dask scheduler answers at {address}: {describe(error)}") from None
    try:
        yield from _share_out(client, batch, places, distributed.KilledWorker)
    except BatchError:
        raise
    except Exception as error:
        raise BatchError(f"the run on {address} broke off: {describe(error)}") from error
    finally:
        client.close()


def _share_out(
    client: Any, batch: Batch[Any], places: Sequence[int], killed: type[Exception]
) -> Generator[News, None, None]:
    """The scheduler itself gives a dead worker's chunks to another."""
    waiting = deque(in_chunks(places, batch.chunk))
    run, setup = uuid.uuid4().hex, zlib.compress(pickle.dumps((batch.prepare, batch.shared)))
    running: dict[Any, list[int]] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threads, counted, staffed = 0, -_COUNT_EVERY_S, time.monotonic()
    while waiting or running:
        if client.status != "running":
            raise ConnectionError("the scheduler is gone")
        if (now := time.monotonic()) > counted + _COUNT_EVERY_S:
            threads, counted = sum(client.nthreads().values()), now
            staffed = now if threads else staffed
            if now > staffed + NO_WORKERS_S:
                raise BatchError(f"the scheduler has had no workers for {NO_WORKERS_S:g} s")
        while waiting and len(running) < _AHEAD * max(threads, 1):
            own = waiting.popleft()
            chunk = pickle.dumps([batch.items[place] for place in own])
            future = client.submit(_work_on, __version__, run, setup, chunk, pure=False)
            running[future] = own
            future.add_done_callback(finished.put)
        try:
            future = finished.get(timeout=PATIENCE_S)
        except queue.Empty:
            yield "" if threads else "waiting for workers"
            continue
        own = running.pop(future)
        try:
            outcomes = future.result()
        except killed:  # it has ended several workers; halving finds the item that does
            if own[1:]:
                waiting.extend(in_chunks(own, -(-len(own) // 2)))
            else:
                yield own[0], KILLED
        except Exception as error:
            if future.status == "error":
                raise BatchError(f"a worker cannot begin: {describe(error)}") from error
            raise
        else:
            yield from zip(own, outcomes, strict=True)
