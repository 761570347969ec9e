"""Minima and maxima at every scale, so that drawing costs the same for a second and for a day."""

import functools
import math
from bisect import bisect_left, bisect_right
from typing import Any

import numpy as np

from hypodesk.model import NS, Segment, Trace
from hypodesk.model.traces import Samples

OUTLINE_BLOCK = 128
_FIRST_KEPT = 3  # levels of 2 and 4 samples are made as needed, which saves 3/4 of the memory
_MADE_LATER = 1024  # levels of fewer blocks, which most traces are never drawn from


def _halved(low: Samples, high: Samples) -> tuple[Samples, Samples]:
    if low.size % 2:
        low, high = np.append(low, low[-1]), np.append(high, high[-1])
    return np.minimum(low[::2], low[1::2]), np.maximum(high[::2], high[1::2])


def outline_of(trace: Trace) -> Trace:
    """The lowest and the highest sample of each block in turn, in place of the samples."""
    segments = []
    for segment in trace.segments:
        starts = np.arange(0, segment.samples.size, OUTLINE_BLOCK)
        pairs = [pick.reduceat(segment.samples, starts) for pick in (np.minimum, np.maximum)]
        rate_hz = 2 * segment.rate_hz / OUTLINE_BLOCK
        segments.append(Segment(segment.start_ns, rate_hz, np.column_stack(pairs).ravel()))
    return Trace(trace.seed_id, tuple(segments), trace.log)


class _Levels:
    """Level k holds the extremes of blocks of 2^k samples."""

    def __init__(self, segment: Segment, is_outline: bool) -> None:
        self.lows = self.highs = segment.samples
        if is_outline:
            self.lows, self.highs = segment.samples[::2], segment.samples[1::2]
            segment = Segment(segment.time_ns(1), segment.rate_hz / 2, self.lows)
        self.segment = segment
        self.kept: list[tuple[Samples, Samples]] = []
        level, pair = 0, (self.lows, self.highs)
        while level < _FIRST_KEPT or pair[0].size > _MADE_LATER:
            level, pair = level + 1, _halved(*pair)
            if level >= _FIRST_KEPT:
                self.kept.append(pair)

    def blocks(self, level: int, first: int, last: int) -> tuple[Samples, Samples]:
        if level >= _FIRST_KEPT:
            kept = self.kept
            while len(kept) <= level - _FIRST_KEPT:
                kept = self.kept = [*kept, _halved(*kept[-1])]
            low, high = kept[level - _FIRST_KEPT]
            return low[first : last + 1], high[first : last + 1]
        part = slice(first << level, (last + 1) << level)
        low, high = self.lows[part], self.highs[part]
        if short := -low.size % 2**level:
            low, high = np.pad(low, (0, short), "edge"), np.pad(high, (0, short), "edge")
        # Every window of the length, which NumPy finds sooner than it does every second one.
        for width in (1, 2)[:level]:
            low = np.minimum(low[:-width], low[width:])
            high = np.maximum(high[:-width], high[width:])
        return low[:: 2**level].copy(), high[:: 2**level].copy()

    def fill(self, start_ns: int, column_s: float, low: Samples, high: Samples) -> None:
        """Widen `low` and `high` to hold this segment's samples in each column."""
        size = self.lows.size
        origin, step = self.segment.position(start_ns), column_s * self.segment.rate_hz
        first = max(math.floor(-origin / step), 0)
        stop = min(math.floor((size - 1 - origin) / step) + 1, low.size)
        if first >= stop:
            return
        origin, columns = origin + step * first, stop - first
        if step < 1:
            bottom, top = _between_samples(self.lows, origin, step, columns)
            if self.highs is not self.lows:
                top = _between_samples(self.highs, origin, step, columns)[1]
        else:
            bottom, top = self._of_blocks(origin, step, columns)
        low, high = low[first:stop], high[first:stop]
        np.fmin(low, bottom, out=low)
        np.fmax(high, top, out=high)

    def _of_blocks(self, origin: float, step: float, columns: int) -> tuple[Samples, Samples]:
        """Blocks of between a half and a whole column: a column takes one or two of them."""
        level = int(math.log2(step))
        final = (self.lows.size - 1) >> level
        first = min(max(int(origin) >> level, 0), final)
        last = min(int(origin + step * columns) >> level, final)
        lows, highs = self.blocks(level, first, last)
        edges = _counting(columns + 1) * (step / 2**level)
        edges += (origin + 0.5) / 2**level + 0.5 - first  # a block goes where its middle is
        starts = edges.astype(np.intp)
        left, right = starts[:-1], starts[1:] - 1
        found = []
        for pick, values in ((np.minimum, lows), (np.maximum, highs)):
            both = pick(values.take(left, mode="clip"), values.take(right, mode="clip"))
            # The outer columns also take the blocks that they cut.
            better: Any = min if pick is np.minimum else max
            both[0], both[-1] = better(both[0], values[0]), better(both[-1], values[-1])
            found.append(both)
        return found[0], found[1]


@functools.lru_cache(maxsize=8)
def _counting(count: int) -> Samples:
    return np.arange(count, dtype=float)


def _between_samples(
    samples: Samples, origin: float, step: float, columns: int
) -> tuple[Samples, Samples]:
    """The line through the samples, for columns that hold one of them at most."""
    first, last = max(int(origin), 0), min(int(origin + step * columns) + 1, samples.size - 1)
    values = samples[first : last + 1]
    places = (np.arange(first, last + 1) - origin) / step
    line = np.interp(_counting(columns + 1), places, values).astype(samples.dtype)
    bottom, top = np.minimum(line[:-1], line[1:]), np.maximum(line[:-1], line[1:])
    inside = slice(*places.searchsorted((0, columns)))
    column = places[inside].astype(np.intp)
    bottom[column] = np.minimum(bottom[column], values[inside])
    top[column] = np.maximum(top[column], values[inside])
    return bottom, top


class Pyramid:
    """A trace, or its `outline_of`, made ready to draw. That takes half as much memory again."""

    def __init__(self, trace: Trace, is_outline: bool = False) -> None:
        self.trace, self.is_outline = trace, is_outline
        self.size_bytes = sum(segment.samples.nbytes for segment in trace.segments) * 3 // 2
        self.dtype = np.result_type(np.float32, *{s.samples.dtype for s in trace.segments})
        self._levels = [_Levels(segment, is_outline) for segment in trace.segments]
        self._starts = [segment.start_ns for segment in trace.segments]
        self._ends = [segment.end_ns for segment in trace.segments]

    def spans(self, start_ns: int, end_ns: int) -> bool:
        return bool(self._starts) and self._starts[0] <= start_ns and end_ns <= self._ends[-1]

    def segments_between(self, start_ns: int, end_ns: int) -> tuple[Segment, ...]:
        return self.trace.segments[self._between(start_ns, end_ns)]

    def extremes(self, start_ns: int, span_s: float, columns: int) -> tuple[Samples, Samples]:
        """The lowest and highest value in each of equal columns of time, NaN in gaps.

        No sample is ever dropped, though one may show in the column next to its own.

        >>> day = np.zeros(86_400); day[50_000] = 7
        >>> Pyramid(Trace("A", (Segment(0, 1.0, day),))).extremes(0, 86_400, 4)[1]
        array([0., 0., 7., 0.])
        """
        low, high = np.full((2, columns), np.nan)
        self.fill(start_ns, span_s, low, high)
        return low, high

    def fill(self, start_ns: int, span_s: float, low: Samples, high: Samples) -> None:
        """`extremes`, into arrays of NaN."""
        for levels in self._levels[self._between(start_ns, start_ns + round(span_s * NS))]:
            levels.fill(start_ns, span_s / low.size, low, high)

    def _between(self, start_ns: int, end_ns: int) -> slice:
        return slice(bisect_left(self._ends, start_ns), bisect_right(self._starts, end_ns))
