"""Seismograms as pixels.

Each column of pixels shows the range of the samples in it, read from a min/max pyramid and
written straight into an image. The cost depends on the pixels and not on the samples. Close in,
where samples stand apart, they are joined by a smooth line instead.
"""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QPen

from hypodesk.earth.geodesy import Floats
from hypodesk.model import NS
from hypodesk.ui import painting
from hypodesk.ui.theme import colour
from hypodesk.ui.trace_canvas.frame import Frame, TraceRow

_LEVELS = 8  # steps of a pixel's height, which smooth the edges
_FILL = 0.46  # of a row's height, for the largest excursion at a gain of one
_REACH = 1.5  # rows, at which a trace is clipped
_MOST_LINES = 24  # a smooth line costs three times as much as a row of the image
_DOTS_FROM_PIXELS = 7

# A frame makes and frees some megabytes of arrays. glibc hands such memory back to the system and
# faults it in again for the next frame, unless it has seen a larger block freed (mallopt(3),
# M_MMAP_THRESHOLD). This one is never touched, so it costs nothing.
np.empty(30 * 2**20, dtype=np.uint8)


@dataclass(frozen=True)
class _Scale:
    """y = middle - (value - zero) * pixels_per_unit"""

    middle: float
    zero: float
    pixels_per_unit: float


def paint_traces(painter: QPainter, frame: Frame) -> None:
    rows = [row for row in frame.visible if row.pyramid]
    if not rows:
        return
    ratio = 3.0 if painting.is_direct.get() else painter.device().devicePixelRatioF()
    columns = round(frame.plot_width * ratio)
    low, high = np.empty((2, len(rows), columns))
    for place, row in enumerate(rows):
        assert row.pyramid
        start_ns = frame.time_at(row, frame.left)
        low[place], high[place] = row.pyramid.extremes(start_ns, frame.span_s, columns)
    scales = _scales(frame, rows, low, high)
    rates = [s.rate_hz for row in rows if row.pyramid for s in row.pyramid.trace.segments[:1]]
    samples = max(rates, default=0) * frame.span_s
    if samples < columns / 2 and len(rows) <= _MOST_LINES and all(row.trace for row in rows):
        for row, scale in zip(rows, scales, strict=True):
            _paint_line(painter, frame, row, scale)
    else:
        _paint_image(painter, frame, low, high, scales, ratio)


def _scales(frame: Frame, rows: list[TraceRow], low: Floats, high: Floats) -> list[_Scale]:
    """Each trace is centred on the mean of what is in sight."""
    middles = low + high
    gaps = np.isnan(middles)
    middles[gaps] = 0
    zero = middles.sum(axis=1) / (2 * np.maximum(low.shape[1] - gaps.sum(axis=1), 1))
    peak = np.nan_to_num(
        np.fmax(np.fmax.reduce(high, axis=1) - zero, zero - np.fmin.reduce(low, axis=1))
    )
    if frame.common_scale:
        peak[:] = peak.max()
    flat = peak <= 1e-12 * np.abs(zero)
    factor = np.where(flat, 0, frame.gain * _FILL * frame.row_pixels / np.where(flat, 1, peak))
    middle = [frame.y_of(row.position) for row in rows]
    return [_Scale(*values) for values in zip(middle, zero.tolist(), factor.tolist(), strict=True)]


def _paint_image(
    painter: QPainter, frame: Frame, low: Floats, high: Floats, scales: list[_Scale], ratio: float
) -> None:
    height, fine = math.ceil(frame.plot_height * ratio), ratio * _LEVELS
    middle, zero, factor = np.array([(s.middle, s.zero, s.pixels_per_unit) for s in scales]).T[
        ..., None
    ]
    reach = _REACH * frame.row_pixels * fine

    def levels(values: Floats, edge: float, in_gap: int) -> np.ndarray:
        y = ((values - zero) * (-factor * fine)).astype(np.float32)
        np.clip(y, -reach, reach, out=y)
        y += (middle * fine + edge).astype(np.float32)
        np.clip(y, 0, height * _LEVELS, out=y)
        y[np.isnan(y)] = in_gap
        return np.asarray(y, dtype=np.int16 if height * _LEVELS < 2**15 else np.int32)

    half_line = max(ratio * 0.8, 1) * _LEVELS / 2
    top, bottom = levels(high, -half_line, height * _LEVELS), levels(low, half_line, 0)
    # Each column reaches to the next, or a steep flank would fall apart into dots.
    both = (top[:, 1:] <= bottom[:, 1:]) & (top[:, :-1] <= bottom[:, :-1])
    np.minimum(top[:, 1:], bottom[:, :-1], out=top[:, 1:], where=both)
    np.maximum(bottom[:, 1:], top[:, :-1], out=bottom[:, 1:], where=both)

    ink = np.zeros((height, low.shape[1]), dtype=top.dtype)
    upper = (np.arange(height, dtype=top.dtype) * _LEVELS)[:, None]
    lower = upper + _LEVELS
    firsts, stops = top.min(axis=1) // _LEVELS, bottom.max(axis=1) // _LEVELS + 1
    for place, band in enumerate(map(slice, firsts.tolist(), stops.tolist())):
        covered = np.minimum(bottom[place], lower[band])
        covered -= np.maximum(top[place], upper[band])
        np.maximum(ink[band], covered, out=ink[band])

    shades = ink.astype(np.uint8)
    image = QImage(
        shades.data, shades.shape[1], height, shades.shape[1], QImage.Format.Format_Indexed8
    )
    image.setColorTable([colour("trace", level / _LEVELS).rgba() for level in range(_LEVELS + 1)])
    image.setDevicePixelRatio(ratio)
    painter.drawImage(QPointF(frame.left, 0), image)


def _paint_line(painter: QPainter, frame: Frame, row: TraceRow, scale: _Scale) -> None:
    assert row.pyramid
    start_ns, end_ns = frame.time_at(row, frame.left), frame.time_at(row, frame.width)
    reach = _REACH * frame.row_pixels
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for segment in row.pyramid.segments_between(start_ns, end_ns):
        first = max(math.floor(segment.position(start_ns)), 0)
        values = segment.samples[first : math.ceil(segment.position(end_ns)) + 1].astype(float)
        step = frame.plot_width / (frame.span_s * segment.rate_hz)
        x = frame.x_of_seconds((segment.time_ns(first) - row.reference_ns) / NS)
        y = scale.middle - np.clip((values - scale.zero) * scale.pixels_per_unit, -reach, reach)
        points = painting.polygon(x + step * np.arange(values.size, dtype=np.float64), y)
        painter.setPen(QPen(colour("trace"), 0))
        painter.drawPolyline(points)
        if step >= _DOTS_FROM_PIXELS or values.size == 1:
            painter.setPen(QPen(colour("trace"), 3.5, c=Qt.PenCapStyle.RoundCap))
            painter.drawPoints(points)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
