"""Minima and maxima at every scale, so that drawing costs the same for a second and for a day."""

import math
from bisect import bisect_left, bisect_right

import numpy as np

from hypodesk.model import NS, Segment, Trace
from hypodesk.model.traces import Samples

OUTLINE_BLOCK = 128
_FIRST_KEPT = 3  # levels of 2 and 4 samples are made as needed, which saves 3/4 of the memory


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
        while level < _FIRST_KEPT or pair[0].size > 1:
            level, pair = level + 1, _halved(*pair)
            if level >= _FIRST_KEPT:
                self.kept.append(pair)

    def blocks(self, level: int, first: int, last: int) -> tuple[Samples, Samples]:
        if level >= _FIRST_KEPT:
            low, high = self.kept[min(level - _FIRST_KEPT, len(self.kept) - 1)]
            return low[first : last + 1], high[first : last + 1]
        part = slice(first << level, (last + 1) << level)
        low, high = self.lows[part], self.highs[part]
        for _ in range(level):
            low, high = _halved(low, high)
        return low, high

    def fill(self, start_ns: int, column_s: float, low: Samples, high: Samples) -> None:
        """Widen `low` and `high` to hold this segment's samples in each column."""
        samples = self.segment.samples
        origin, step = self.segment.position(start_ns), column_s * self.segment.rate_hz
        first = max(math.floor(-origin / step), 0)
        stop = min(math.floor((samples.size - 1 - origin) / step) + 1, low.size)
        if first >= stop:
            return
        edges = origin + step * np.arange(first, stop + 1)
        if step < 2:
            bottom, top = _between_samples(self.lows, edges)
            if self.highs is not self.lows:
                top = _between_samples(self.highs, edges)[1]
        else:
            # Blocks of between a half and a whole column: a column takes one or two of them.
            level = int(math.log2(step))
            block = (edges / 2**level + 0.5).astype(np.intp)
            block[0], block[-1] = max(int(edges[0]) >> level, 0), block[-1] + 1
            final = (samples.size - 1) >> level
            np.minimum(block, final + 1, out=block)
            lows, highs = self.blocks(level, min(block[0], final), block[-1])
            block -= min(block[0], final)
            left, right = block[:-1], np.maximum(block[1:] - 1, block[:-1])
            bottom = np.minimum(lows.take(left, mode="clip"), lows.take(right, mode="clip"))
            top = np.maximum(highs.take(left, mode="clip"), highs.take(right, mode="clip"))
            for end in (0, -1):  # the outer columns also take the blocks that they cut
                if right[end] - left[end] > 1:
                    middle = slice(left[end], right[end] + 1)
                    bottom[end], top[end] = lows[middle].min(), highs[middle].max()
        np.fmin(low[first:stop], bottom, out=low[first:stop])
        np.fmax(high[first:stop], top, out=high[first:stop])


def _between_samples(samples: Samples, edges: Samples) -> tuple[Samples, Samples]:
    """The line through the samples, for columns that hold two of them at most."""
    first, last = max(int(edges[0]), 0), min(int(edges[-1]) + 1, samples.size - 1)
    line = np.interp(edges, np.arange(first, last + 1), samples[first : last + 1])
    bottom, top = np.minimum(line[:-1], line[1:]), np.maximum(line[:-1], line[1:])
    for index in (np.ceil(edges[:-1]), np.floor(edges[1:])):
        inside = (index >= edges[:-1]) & (index <= edges[1:])
        value = np.where(inside, samples.take(index.astype(np.intp), mode="clip"), bottom)
        bottom, top = np.minimum(bottom, value), np.maximum(top, value)
    return bottom, top


class Pyramid:
    """A trace, or its `outline_of`, made ready to draw. That takes half as much memory again."""

    def __init__(self, trace: Trace, is_outline: bool = False) -> None:
        self.trace, self.is_outline = trace, is_outline
        self.size_bytes = sum(segment.samples.nbytes for segment in trace.segments) * 3 // 2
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
        for levels in self._levels[self._between(start_ns, start_ns + round(span_s * NS))]:
            levels.fill(start_ns, span_s / columns, low, high)
        return low, high

    def _between(self, start_ns: int, end_ns: int) -> slice:
        return slice(bisect_left(self._ends, start_ns), bisect_right(self._starts, end_ns))
