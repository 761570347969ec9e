"""Several channels of one sensor on one time grid, and rotation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.errors import HypodeskError
from hypodesk.model import NS, Segment, Trace


class ComponentError(HypodeskError):
    """Channels that cannot be used together."""


@dataclass(frozen=True, eq=False)
class Block:
    """Simultaneous samples without a gap, as (channels, samples)."""

    start_ns: int
    rate_hz: float
    samples: Floats

    def time_ns(self, index: float) -> int:
        return self.start_ns + round(index * NS / self.rate_hz)

    def index(self, time_ns: int) -> int:
        """Of the nearest sample, which may lie outside the block."""
        return round((time_ns - self.start_ns) * self.rate_hz / NS)


def common_blocks(traces: Sequence[Trace]) -> list[Block]:
    """The stretches that all the traces cover, on the samples of the first."""
    groups = [[segment] for segment in traces[0].segments]
    for trace in traces[1:]:
        groups = [
            [*group, other]
            for group in groups
            for other in trace.segments
            if other.start_ns < min(s.end_ns for s in group)
            and other.end_ns > max(s.start_ns for s in group)
        ]
    blocks = []
    for group in groups:
        start_ns, end_ns = max(s.start_ns for s in group), min(s.end_ns for s in group)
        for grid in Trace("", (group[0],)).cut(start_ns, end_ns).segments:
            rows = [_on_grid(segment, grid) for segment in group]
            blocks.append(Block(grid.start_ns, grid.rate_hz, floats(rows)))
    return blocks


def _on_grid(segment: Segment, grid: Segment) -> Floats:
    first, count = segment.position(grid.start_ns), grid.samples.size
    step = segment.rate_hz / grid.rate_hz
    whole = segment.samples[round(first) : round(first) + count]
    if abs(first - round(first)) + abs(step - 1) * count < 0.01 and whole.size == count:
        return floats(whole)
    places = first + step * np.arange(count)
    spline = lazy.load("scipy.ndimage").map_coordinates
    return floats(spline(floats(segment.samples), [places], order=5, mode="nearest"))


def direction(azimuth_deg: float, dip_deg: float) -> Floats:
    """Up, north and east parts of a direction whose dip is downwards from the horizontal."""
    azimuth, dip = np.radians([azimuth_deg, dip_deg])
    return np.array([-np.sin(dip), np.cos(dip) * np.cos(azimuth), np.cos(dip) * np.sin(azimuth)])


def rotation_matrix(
    sensors: Floats, system: str, backazimuth_deg: float = 0.0, incidence_deg: float = 0.0
) -> Floats:
    """Rows that turn three recorded channels into "ZNE", "ZRT" or "LQT", with ObsPy's signs.

    `sensors` has each channel's `direction` as a row. R points away from the source.

    >>> north_is_west = np.array([direction(0, -90), direction(270, 0), direction(0, 0)])
    >>> rotation_matrix(north_is_west, "ZNE").round(6) + 0
    array([[ 1.,  0.,  0.],
           [ 0.,  0.,  1.],
           [ 0., -1.,  0.]])
    """
    if abs(np.linalg.det(sensors)) < 0.2:
        raise ComponentError("the sensor's three directions nearly lie in one plane")
    up, radial, transverse = (
        direction(0, -90),
        direction(backazimuth_deg + 180, 0),
        direction(backazimuth_deg + 270, 0),
    )
    sine, cosine = np.sin(np.radians(incidence_deg)), np.cos(np.radians(incidence_deg))
    axes = {
        "ZNE": np.eye(3),
        "ZRT": np.array([up, radial, transverse]),
        "LQT": np.array([cosine * up + sine * radial, sine * up - cosine * radial, transverse]),
    }
    return floats(axes[system] @ np.linalg.inv(sensors))


def weighted_sum(seed_id: str, traces: Sequence[Trace], weights: Sequence[float]) -> Trace:
    """One row of a rotation. It has a gap wherever any of its parts has."""
    segments = (
        Segment(block.start_ns, block.rate_hz, (floats(weights) @ block.samples).astype(np.float32))
        for block in common_blocks(traces)
    )
    return Trace(
        seed_id,
        tuple(segments),
        (*dict.fromkeys(line for t in traces for line in t.log), "rotated"),
    )
