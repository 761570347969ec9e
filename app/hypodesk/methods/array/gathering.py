"""The elements' traces on one clock, as one matrix."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hypodesk import lazy
from hypodesk.methods.array.geometry import ArrayError, Geometry, Mask
from hypodesk.methods.signal import Band, apply_filter
from hypodesk.model import NS, Segment, Trace

Matrix = NDArray[np.float32]

_ON_GRID_SAMPLES = 1e-3


@dataclass(frozen=True, eq=False)
class ArrayData:
    """`samples` is (elements, times), filtered to `band`, with NaN where an element has none.

    With `surface_km_s`, the velocity under the array, delays allow for elevation.
    """

    geometry: Geometry
    start_ns: int
    rate_hz: float
    samples: Matrix
    band: Band
    surface_km_s: float | None = None

    def __getitem__(self, chosen: Mask) -> "ArrayData":
        if chosen.all():
            return self
        return replace(self, geometry=self.geometry[chosen], samples=self.samples[chosen])

    @property
    def end_ns(self) -> int:
        return self.time_ns(self.samples.shape[1])

    @property
    def band_hz(self) -> tuple[float, float]:
        return self.band.low_hz or 0.0, min(self.band.high_hz or math.inf, self.rate_hz / 2)

    def time_ns(self, index: float) -> int:
        return self.start_ns + round(index * NS / self.rate_hz)

    def span(self, start_ns: int, end_ns: int) -> tuple[int, int]:
        """The first sample of a stretch and the number in it. It may reach outside the data."""
        first = round((start_ns - self.start_ns) * self.rate_hz / NS)
        return first, max(round((end_ns - start_ns) * self.rate_hz / NS), 0)

    def cut(self, first: int, count: int) -> Matrix:
        return np.stack([padded(row, first, count) for row in self.samples])


def padded(row: Matrix, first: int, count: int) -> Matrix:
    """A slice that is NaN wherever it runs off either end."""
    if first >= 0 and first + count <= row.size:
        return row[first : first + count]
    result = np.full(count, np.nan, dtype=np.float32)
    inside = row[max(first, 0) : max(first + count, 0)]
    result[max(-first, 0) :][: inside.size] = inside
    return result


def gather(
    traces: Sequence[Trace],
    geometry: Geometry,
    band: Band,
    gains: Sequence[float] | None = None,
    surface_km_s: float | None = None,
    clock: tuple[int, float] | None = None,
) -> ArrayData:
    """Resample to the commonest rate and one grid of times, then scale and filter.

    Filtering comes last, so that every element goes through the very same filter. A `clock`
    dictates the grid: its start, which no sample may precede, and its rate.
    """
    pieces = [segment for trace in traces for segment in trace.segments]
    if not pieces:
        raise ArrayError("The array has no samples at this time.")
    rates = Counter(float(f"{t.segments[0].rate_hz:.6g}") for t in traces if t.segments)
    start_ns, rate_hz = clock or (
        min(piece.start_ns for piece in pieces),
        min(rates, key=lambda rate: (-rates[rate], rate)),
    )
    if (band.low_hz or 0) >= 0.45 * rate_hz:
        raise ArrayError(f"The band {band} is too high for samples at {rate_hz:g} Hz.")
    grid = Segment(start_ns, rate_hz, np.empty(0))
    count = math.floor(grid.position(max(piece.end_ns for piece in pieces)) + _ON_GRID_SAMPLES) + 1
    samples = np.full((len(traces), count), np.nan, dtype=np.float32)
    for row, trace, gain in zip(samples, traces, gains or [1.0] * len(traces), strict=True):
        for segment in trace.segments:
            first, values = _on_grid(segment, grid)
            if values.size > 1:
                even = Trace(trace.seed_id, (Segment(0, rate_hz, values * gain),))
                row[first : first + values.size] = apply_filter(even, band).segments[0].samples
    return ArrayData(geometry, grid.start_ns, rate_hz, samples, band, surface_km_s)


def _on_grid(segment: Segment, grid: Segment) -> tuple[int, NDArray[np.float64]]:
    start = grid.position(segment.start_ns)
    first = math.ceil(start - _ON_GRID_SAMPLES)
    last = math.floor(grid.position(segment.end_ns) + _ON_GRID_SAMPLES)
    ratio = segment.rate_hz / grid.rate_hz
    wanted = (np.arange(first, last + 1) - start) * ratio
    values = segment.samples.astype(np.float64) - float(segment.samples[0])
    if (
        wanted.size == values.size
        and np.abs(wanted - np.arange(values.size)).max() < _ON_GRID_SAMPLES
    ):
        return first, values
    if ratio > 1.01:
        signal = lazy.load("scipy.signal")
        guard = signal.butter(8, 0.8 / ratio, output="sos")
        values = signal.sosfiltfilt(guard, values, padlen=min(values.size - 1, round(20 * ratio)))
    spline = lazy.load("scipy.ndimage").map_coordinates
    return first, spline(values, [wanted], order=5, mode="nearest")


def equalised(data: ArrayData, start_ns: int, end_ns: int) -> ArrayData:
    """Every element scaled to the median one's size in a window."""
    size = np.sqrt(np.mean(np.nan_to_num(data.cut(*data.span(start_ns, end_ns))) ** 2, axis=1))
    if not size.any():
        return data
    usual = np.median(size[size > 0])
    return replace(data, samples=data.samples * (usual / np.where(size > 0, size, usual))[:, None])


def as_trace(seed_id: str, data: ArrayData, first: int, series: Matrix, note: str = "") -> Trace:
    """A series that starts at sample `first` of the data. Its NaNs become gaps."""
    edges = np.flatnonzero(np.diff(np.isfinite(series), prepend=False, append=False))
    segments = (
        Segment(data.time_ns(first + start), data.rate_hz, series[start:stop])
        for start, stop in edges.reshape(-1, 2).tolist()
    )
    return Trace(seed_id, tuple(segments), (f"filtered {data.band}", *[note] * bool(note)))
