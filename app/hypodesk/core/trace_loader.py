"""From files to treated traces, on any thread."""

import contextlib
import threading
from collections import OrderedDict
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from hypodesk.errors import InputError
from hypodesk.io.responses import ResponseError, find_response
from hypodesk.io.waveforms import is_large_miniseed, load_segments, load_stretch
from hypodesk.methods.signal import Band, apply_filter, join_segments
from hypodesk.methods.signal.components import weighted_sum
from hypodesk.methods.signal.instruments import remove_response
from hypodesk.methods.signal.pyramid import OUTLINE_BLOCK
from hypodesk.model import NS, Segment, Station, Trace, Waveform

FILE_BUDGET_BYTES = 2**29
_SETTLING_PERIODS = 10
_LONGEST_MARGIN_NS = 7200 * NS
_BYTES_PER_SAMPLE = 6  # four, and half as much again for the pyramid


@dataclass(frozen=True)
class TraceRequest:
    """One channel's files: joined, made a `motion` by the `station`'s response, and filtered.

    With `weights` by SEED id they are of several channels, whose weighted sum is called `name`.
    A `span` asks for that stretch of time alone, and `outline` for what shows from afar.
    """

    waveforms: tuple[Waveform, ...]
    band: Band | None = None
    motion: str = ""
    station: Station | None = None
    weights: tuple[tuple[str, float], ...] = ()
    name: str = ""
    span: tuple[int, int] | None = None
    outline: bool = False

    def __hash__(self) -> int:
        """Of less than is compared: a view looks up thousands at a time."""
        files = self.waveforms
        return hash((files and files[0].id, len(files), self.band, self.name, self.span))

    @cached_property
    def size_bytes(self) -> float:
        first, last = self.span or (-(2**63), 2**63)
        samples = sum(
            (min(w.end_ns, last) - max(w.start_ns, first)) / NS * w.rate_hz for w in self.waveforms
        )
        kept = 2 / OUTLINE_BLOCK if self.outline else 1
        return samples * kept * _BYTES_PER_SAMPLE / max(len(self.weights), 1)

    def within(self, start_ns: int, end_ns: int) -> "TraceRequest":
        """The same, from only the files that reach into a stretch of time."""
        near = tuple(w for w in self.waveforms if w.start_ns <= end_ns and w.end_ns >= start_ns)
        return replace(self, waveforms=near)


class TraceLoader:
    """Reads files for any thread, and keeps the latest of them."""

    def __init__(self) -> None:
        self._files: OrderedDict[Path, tuple[int, dict[str, list[Segment]]]] = OrderedDict()
        self._lock = threading.Lock()

    def load(self, request: TraceRequest) -> Trace:
        return (
            self.excerpt(request, *request.span) if request.span else self._treated(request, None)
        )

    def excerpt(self, request: TraceRequest, start_ns: int, end_ns: int) -> Trace:
        """A stretch, treated with just enough record around it for the filters to settle."""
        band = request.band
        settling_s = _SETTLING_PERIODS / (band.low_hz or band.high_hz or 1) if band else 0
        margin = round(settling_s * NS) + NS
        if request.motion:
            margin += min(end_ns - start_ns, _LONGEST_MARGIN_NS) + 60 * NS
        span = start_ns - margin, end_ns + margin
        return self._treated(request, span).cut(start_ns, end_ns)

    def draft(self, request: TraceRequest, start_ns: int, end_ns: int) -> Trace | None:
        """An excerpt to show meanwhile, if its files are in memory and it is much the quicker."""
        files = request.waveforms
        untreated = not (request.band or request.motion or request.weights)
        if untreated or request.span or request.outline:
            return None
        if any(Path(waveform.path) not in self._files for waveform in files):
            return None
        if 3 * (end_ns - start_ns) > max(w.end_ns for w in files) - min(w.start_ns for w in files):
            return None
        with contextlib.suppress(InputError):
            return self.excerpt(request, start_ns, end_ns)
        return None

    def _treated(self, request: TraceRequest, span: tuple[int, int] | None) -> Trace:
        weights = dict(request.weights) or {request.waveforms[0].seed_id: 1.0}
        parts = [self._channel(request, seed_id, span) for seed_id in weights]
        trace = (
            weighted_sum(request.name, parts, list(weights.values()))
            if request.weights
            else parts[0]
        )
        return apply_filter(trace, request.band) if request.band else trace

    def _channel(self, request: TraceRequest, seed_id: str, span: tuple[int, int] | None) -> Trace:
        files = [
            w
            for w in (request.within(*span) if span else request).waveforms
            if w.seed_id == seed_id
        ]
        segments: list[Segment] = []
        for path, format in dict.fromkeys((Path(w.path), w.format) for w in files):
            if span and path not in self._files and is_large_miniseed(path, format):
                segments += load_stretch(path, seed_id, *span)
                continue
            channels = self._file(path, format)
            if seed_id not in channels:
                raise InputError(path, f"no longer holds {seed_id}")
            whole = Trace(seed_id, tuple(channels[seed_id]))
            segments += (whole.cut(*span) if span else whole).segments
        trace = join_segments(seed_id, segments)
        if not (request.motion and trace.segments):
            return trace
        try:
            if not request.station:
                raise ResponseError("the station is not listed: open its StationXML")
            start_ns = trace.segments[0].start_ns
            response = find_response(request.station, files[0].location, files[0].channel, start_ns)
            return remove_response(trace, response, request.motion)
        except ResponseError as error:
            return replace(trace, log=(f"not corrected, so in counts: {error}",))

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
