"""Samples in memory."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hypodesk.model.time import NS

Samples = NDArray[np.floating[Any]]


@dataclass(frozen=True, eq=False)
class Segment:
    """Evenly spaced, finite samples without a gap."""

    start_ns: int
    rate_hz: float
    samples: Samples

    def time_ns(self, index: int) -> int:
        return self.start_ns + round(index * NS / self.rate_hz)

    def position(self, time_ns: int) -> float:
        """The fractional index of a time."""
        return (time_ns - self.start_ns) * self.rate_hz / NS

    @property
    def end_ns(self) -> int:
        """The time of the last sample."""
        return self.time_ns(self.samples.size - 1)


@dataclass(frozen=True, eq=False)
class Trace:
    """One channel: its segments in order of time, and a log of what was done to them."""

    seed_id: str
    segments: tuple[Segment, ...]
    log: tuple[str, ...] = ()

    def cut(self, start_ns: int, end_ns: int) -> "Trace":
        """The samples between two times, both included. They are shared, not copied."""
        pieces = []
        for segment in self.segments:
            first = max(math.ceil(segment.position(start_ns) - 1e-6), 0)
            stop = max(math.floor(segment.position(end_ns) + 1e-6) + 1, 0)
            if (samples := segment.samples[first:stop]).size:
                pieces.append(Segment(segment.time_ns(first), segment.rate_hz, samples))
        return Trace(self.seed_id, tuple(pieces), self.log)

    def nearest_sample_ns(self, time_ns: int) -> int:
        """The time of the nearest sample; in a gap, the time itself."""
        for segment in self.segments:
            index = round(segment.position(time_ns))
            if 0 <= index < segment.samples.size:
                return segment.time_ns(index)
        return time_ns
