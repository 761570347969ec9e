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
from hypodesk.model.traces import Samples
from hypodesk.ui import painting
from hypodesk.ui.theme import colour, line_width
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
class Fit:
    """For each row that is drawn: the value at its middle, and the furthest excursion from it."""

    zero: Floats
    peak: Floats


@dataclass(frozen=True)
class _Scales:
    """For each row: y = middle - (value - zero) * pixels_per_unit"""

    middle: Floats
    zero: Floats
    pixels_per_unit: Floats


def paint_traces(painter: QPainter, frame: Frame, held: Fit | None = None) -> Fit:
    """Each trace is fitted to its row, or drawn to the scale `held`. Returns what would fit."""
    rows = [row for row in frame.visible if row.pyramid]
    if not rows:
        return Fit(np.empty(0), np.empty(0))
    ratio = 3.0 if painting.is_direct.get() else painter.device().devicePixelRatioF()
    columns, offset_ns = round(frame.plot_width * ratio), round(frame.start_s * NS)
    pyramids = [(row.pyramid, row.reference_ns) for row in rows if row.pyramid]
    precision = np.result_type(*{pyramid.dtype for pyramid, _ in pyramids})
    low, high = np.full((2, len(rows), columns), np.nan, precision)
    for (pyramid, reference_ns), lows, highs in zip(pyramids, low, high, strict=True):
        pyramid.fill(reference_ns + offset_ns, frame.span_s, lows, highs)
    fit = _fit(low, high, held.zero if held else None, frame.common_scale)
    scales = _scales(frame, rows, held or fit)
    rates = [s.rate_hz for pyramid, _ in pyramids for s in pyramid.trace.segments[:1]]
    samples = max(rates, default=0) * frame.span_s
    if samples < columns / 2 and len(rows) <= _MOST_LINES and all(row.trace for row in rows):
        for place, row in enumerate(rows):
            _paint_line(painter, frame, row, scales, place)
    else:
        _paint_image(painter, frame, low, high, scales, ratio)
    return fit


def _fit(low: Samples, high: Samples, zero: Floats | None, common: bool) -> Fit:
    """Each trace is centred on the mean of what is in sight."""
    if zero is None:
        middles = low + high
        gaps = np.isnan(middles)
        middles[gaps] = 0
        counts = np.maximum(low.shape[1] - np.count_nonzero(gaps, axis=1), 1)
        zero = middles.sum(axis=1, dtype=float) / (2 * counts)
    peak = np.nan_to_num(
        np.fmax(np.fmax.reduce(high, axis=1) - zero, zero - np.fmin.reduce(low, axis=1))
    )
    if common:
        peak[:] = peak.max()
    return Fit(zero, peak)


def _scales(frame: Frame, rows: list[TraceRow], fit: Fit) -> _Scales:
    flat = fit.peak <= 1e-12 * np.abs(fit.zero)
    factor = np.where(flat, 0, frame.gain * _FILL * frame.row_pixels / np.where(flat, 1, fit.peak))
    return _Scales(np.array([frame.y_of(row.position) for row in rows]), fit.zero, factor)


def _paint_image(
    painter: QPainter, frame: Frame, low: Samples, high: Samples, scales: _Scales, ratio: float
) -> None:
    """`low` and `high` are used up."""
    height, fine = math.ceil(frame.plot_height * ratio), ratio * _LEVELS
    reach, floor = _REACH * frame.row_pixels * fine, height * _LEVELS
    whole = np.int16 if floor + 3 * reach < 2**15 else np.int32
    most = np.finfo(low.dtype).max
    factor = np.minimum(scales.pixels_per_unit * fine, most).astype(low.dtype)[:, None]
    zero, gaps = scales.zero.astype(low.dtype)[:, None], np.isnan(low)

    def levels(y: Samples, edge: float, in_gap: int) -> np.ndarray:
        y -= zero
        with np.errstate(over="ignore", invalid="ignore"):
            y *= -factor
            steps: np.ndarray = y.clip(-reach, reach, out=y).astype(whole)
        steps += (scales.middle * fine + edge).astype(whole)[:, None]
        steps.clip(whole(0), whole(floor), out=steps)
        steps[gaps] = in_gap
        return steps

    half_line = line_width(max(ratio * 0.8, 1)) * _LEVELS / 2
    top, bottom = levels(high, -half_line, floor), levels(low, half_line, 0)
    # Each column reaches to the one before, or a steep flank would fall apart into dots.
    np.minimum(top[:, 1:], np.where(gaps, floor, bottom)[:, :-1], out=top[:, 1:])
    np.maximum(bottom[:, 1:], np.where(gaps, 0, top)[:, :-1], out=bottom[:, 1:])
    for _ in range(round(line_width() * ratio) - 1):  # a flank is as thick as a level stretch
        np.minimum(top[:, :-1], top[:, 1:], out=top[:, :-1])
        np.maximum(bottom[:, :-1], bottom[:, 1:], out=bottom[:, :-1])
    top[gaps], bottom[gaps] = floor, 0

    ink = np.zeros((height, low.shape[1]), dtype=whole)
    upper = (np.arange(height, dtype=whole) * _LEVELS)[:, None]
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
    # Qt blends an indexed image three times more slowly than it converts it and blends that.
    image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    painter.drawImage(QPointF(frame.left, 0), image)


def _paint_line(
    painter: QPainter, frame: Frame, row: TraceRow, scales: _Scales, place: int
) -> None:
    assert row.pyramid
    start_ns, end_ns = frame.time_at(row, frame.left), frame.time_at(row, frame.width)
    reach = _REACH * frame.row_pixels
    # Qt strokes a wide line very slowly, so one is made of hairlines side by side.
    ratio = painter.device().devicePixelRatioF()
    count = round(line_width() * ratio)
    steps = [(n - (count - 1) / 2) / ratio for n in range(count)]
    shifts = [QPointF(0, s) for s in steps] + [QPointF(s, 0) for s in steps if count > 1]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for segment in row.pyramid.segments_between(start_ns, end_ns):
        first = max(math.floor(segment.position(start_ns)), 0)
        values = segment.samples[first : math.ceil(segment.position(end_ns)) + 1].astype(float)
        step = frame.plot_width / (frame.span_s * segment.rate_hz)
        x = frame.x_of_seconds((segment.time_ns(first) - row.reference_ns) / NS)
        rise = (values - scales.zero[place]) * scales.pixels_per_unit[place]
        y = scales.middle[place] - np.clip(rise, -reach, reach)
        points = painting.polygon(x + step * np.arange(values.size, dtype=np.float64), y)
        painter.setPen(QPen(colour("trace"), 0))
        for shift in shifts:
            painter.drawPolyline(points.translated(shift))
        if step >= _DOTS_FROM_PIXELS or values.size == 1:
            painter.setPen(QPen(colour("trace"), line_width(3.5), c=Qt.PenCapStyle.RoundCap))
            painter.drawPoints(points)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
