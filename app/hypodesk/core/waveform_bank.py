"""Samples in memory: loaded from their files when a view wants them, dropped when room is short."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from hypodesk.core.jobs import Job, Jobs
from hypodesk.errors import InputError
from hypodesk.io.waveforms import load_segments
from hypodesk.methods.signal import Band, apply_filter, join_segments
from hypodesk.methods.signal.pyramid import Pyramid
from hypodesk.model import NS, Segment, Trace, Waveform

FILE_BUDGET_BYTES = 2**29
VIEW_BUDGET_BYTES = 2**30
_BYTES_PER_SAMPLE = 6  # four, and half as much again for the pyramid


@dataclass(frozen=True)
class TraceRequest:
    """The files of one channel, joined, and filtered if there is a band."""

    waveforms: tuple[Waveform, ...]
    band: Band | None = None

    @property
    def size_bytes(self) -> float:
        samples = sum((w.end_ns - w.start_ns) / NS * w.rate_hz for w in self.waveforms)
        return samples * _BYTES_PER_SAMPLE


class TraceLoader:
    """Reads files for any thread, and keeps the latest of them."""

    def __init__(self) -> None:
        self._files: OrderedDict[Path, tuple[int, dict[str, list[Segment]]]] = OrderedDict()
        self._lock = threading.Lock()

    def load(self, request: TraceRequest) -> Trace:
        seed_id, segments = request.waveforms[0].seed_id, []
        for path, format in dict.fromkeys((Path(w.path), w.format) for w in request.waveforms):
            channels = self._file(path, format)
            if seed_id not in channels:
                raise InputError(path, f"no longer holds {seed_id}")
            segments += channels[seed_id]
        trace = join_segments(seed_id, segments)
        return apply_filter(trace, request.band) if request.band else trace

    def _file(self, path: Path, format: str) -> dict[str, list[Segment]]:
        with self._lock:
            if path not in self._files:
                channels = load_segments(path, format)
                size = sum(s.samples.nbytes for pieces in channels.values() for s in pieces)
                while (
                    self._files
                    and size + sum(n for n, _ in self._files.values()) > FILE_BUDGET_BYTES
                ):
                    self._files.popitem(last=False)
                self._files[path] = size, channels
            self._files.move_to_end(path)
            return self._files[path][1]


class WaveformBank:
    """Traces ready to draw. `changed` is called as each arrives, `failed` once a bad file."""

    def __init__(
        self, jobs: Jobs, changed: Callable[[], object], failed: Callable[[str], object]
    ) -> None:
        self._jobs, self._changed, self._failed = jobs, changed, failed
        self.clear()

    def clear(self) -> None:
        self.loader = TraceLoader()
        self._ready: OrderedDict[TraceRequest, Pyramid] = OrderedDict()
        self._problems: dict[TraceRequest, str] = {}
        self._wanted: dict[str, list[TraceRequest]] = {}

    def get(self, request: TraceRequest) -> Pyramid | None:
        return self._ready.get(request)

    def problem(self, request: TraceRequest) -> str:
        return self._problems.get(request, "")

    def want(self, view: str, requests: Sequence[TraceRequest]) -> list[TraceRequest]:
        """Say what a view needs, the most urgent first. The result is those that memory allows."""
        granted, room = list[TraceRequest](), float(VIEW_BUDGET_BYTES)
        for request in requests:
            room -= request.size_bytes
            if room < 0 and granted:
                break
            granted.append(request)
        if granted == self._wanted.get(view):
            return granted
        self._wanted[view] = granted
        for request in granted:
            if request in self._ready:
                self._ready.move_to_end(request)
        missing = [r for r in granted if r not in self._ready and r not in self._problems]
        if missing:
            work = partial(self._load, self.loader, missing)
            self._jobs.submit(f"waveforms {view}", "Loading waveforms", work, lambda _: None)
        else:
            self._jobs.cancel(f"waveforms {view}")
        return granted

    def _load(self, loader: TraceLoader, requests: list[TraceRequest], job: Job) -> None:
        unreadable: dict[str, str] = {}
        for place, request in enumerate(requests):
            job.progress(place / len(requests), request.waveforms[0].seed_id)
            result: Pyramid | str
            known = [unreadable[w.path] for w in request.waveforms if w.path in unreadable]
            try:
                result = known[0] if known else Pyramid(loader.load(request))
            except InputError as error:
                result = str(error)
                if error.__cause__:
                    unreadable[str(error.path)] = result
            # Not `job.post`: what a superseded job has finished is still good.
            self._jobs.call_soon(partial(self._arrive, loader, request, result))

    def _arrive(self, loader: TraceLoader, request: TraceRequest, result: Pyramid | str) -> None:
        if loader is not self.loader:
            return
        if isinstance(result, str):
            if result not in self._problems.values():
                self._failed(result)
            self._problems[request] = result
        else:
            self._ready[request] = result
            self._make_room()
        self._changed()

    def _make_room(self) -> None:
        excess = sum(pyramid.size_bytes for pyramid in self._ready.values()) - VIEW_BUDGET_BYTES
        if excess > 0:
            wanted = {request for requests in self._wanted.values() for request in requests}
            for request in [request for request in self._ready if request not in wanted]:
                if excess > 0:
                    excess -= self._ready.pop(request).size_bytes
