"""Where rows and times lie on the canvas."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hypodesk.methods.signal.pyramid import Pyramid
from hypodesk.model import NS, Trace

AXIS_PIXELS = 24


@dataclass(frozen=True)
class TraceRow:
    """`position` is the row's place downwards, in row heights; it need not be whole.

    The row is drawn so that its `reference_ns` lies at zero on the axis. Rows of one `group`
    share a stripe. `remark` is written across the row.
    """

    key: str
    group: str
    title: str
    detail: str
    position: float
    reference_ns: int
    pyramid: Pyramid | None = None
    remark: str = ""

    @property
    def trace(self) -> Trace | None:
        """The samples that are drawn, unless only their outline is."""
        return self.pyramid.trace if self.pyramid and not self.pyramid.is_outline else None


@dataclass(frozen=True)
class Frame:
    """One state of the view. Times are seconds from each row's reference, never from the epoch."""

    rows: Sequence[TraceRow] = ()
    start_s: float = 0.0
    span_s: float = 60.0
    row_pixels: float = 40.0
    scroll_pixels: float = 0.0
    gain: float = 1.0
    common_scale: bool = False
    left: int = 130
    width: int = 800
    height: int = 400
    axis_pixels: int = AXIS_PIXELS

    @property
    def plot_width(self) -> int:
        return max(self.width - self.left, 1)

    @property
    def plot_height(self) -> int:
        return max(self.height - self.axis_pixels, 1)

    @cached_property
    def _positions(self) -> np.ndarray:
        return np.array([row.position for row in self.rows])

    @property
    def extent_rows(self) -> float:
        return float(self._positions.max(initial=0)) + 1

    def x_of_seconds(self, seconds: float) -> float:
        return self.left + (seconds - self.start_s) / self.span_s * self.plot_width

    def seconds_at(self, x: float) -> float:
        return self.start_s + (x - self.left) / self.plot_width * self.span_s

    def x_of(self, row: TraceRow, time_ns: int) -> float:
        return self.x_of_seconds((time_ns - row.reference_ns) / NS)

    def time_at(self, row: TraceRow, x: float) -> int:
        return row.reference_ns + round(self.seconds_at(x) * NS)

    def y_of(self, position: float) -> float:
        """The middle of a row."""
        return (position + 0.5) * self.row_pixels - self.scroll_pixels

    @cached_property
    def visible(self) -> list[TraceRow]:
        y = (self._positions + 0.5) * self.row_pixels - self.scroll_pixels
        near = (y > -self.row_pixels / 2) & (y < self.plot_height + self.row_pixels / 2)
        return [self.rows[index] for index in np.flatnonzero(near).tolist()]

    def row_at(self, y: float) -> TraceRow | None:
        nearest = min(self.visible, key=lambda row: abs(self.y_of(row.position) - y), default=None)
        if nearest and 0 <= y <= self.plot_height:
            return nearest if abs(self.y_of(nearest.position) - y) <= self.row_pixels / 2 else None
        return None
