"""The graticule, the scale bar and the cursor's position."""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from hypodesk.earth.geodesy import Floats, floats, spherical, unit_vector, wrap_longitude
from hypodesk.ui.map_canvas.basemap import clip_to_earth, screen_path
from hypodesk.ui.map_canvas.labels import Labels, paint_haloed
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.painting import round_step
from hypodesk.ui.theme import colour, line_width
from hypodesk.ui.widgets import symbol_size

_SPACING_PIXELS, _BAR_PIXELS = 75, 45
_SAMPLES = 181


def format_latitude(degrees: float, digits: int) -> str:
    """
    >>> format_latitude(-12.5, 1), format_longitude(190, 0), format_longitude(-180, 0)
    ('12.5°S', '170°W', '180°')
    """
    value = round(degrees, digits)
    return f"{abs(value):.{digits}f}°{'N' if value > 0 else 'S' if value else ''}"


def format_longitude(degrees: float, digits: int) -> str:
    value = round(float(wrap_longitude(degrees)), digits)
    side = "" if abs(value) in (0, 180) else "E" if value > 0 else "W"
    return f"{abs(value):.{digits}f}°{side}"


def _ticks(low: float, high: float, rough: float) -> tuple[Floats, int]:
    step = round_step(rough) if rough <= 10 else 15.0 if rough <= 15 else 30.0
    values = np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
    return floats(values), max(0, -math.floor(math.log10(step)))


@lru_cache(maxsize=4)
def _graticule(view: View, spacing: float) -> tuple[Floats, list[tuple[str, bool, float]]]:
    """Its lines, and their names: each with whether it is a parallel's, and its pixel."""
    centre, reach = view.cap
    latitude, longitude = map(float, spherical(centre))
    south, north = max(latitude - math.degrees(reach), -90), min(latitude + math.degrees(reach), 90)
    half = 180.0
    if south > -90 and north < 90:
        half = math.degrees(math.asin(min(math.sin(reach) / math.cos(math.radians(latitude)), 1)))
    rough = math.degrees(spacing / view.scale)
    parallels, north_digits = _ticks(max(south, -89.9999), min(north, 89.9999), rough)
    stretch = half / math.degrees(reach) if reach < 1 else 1.0
    meridians, east_digits = _ticks(longitude - half, longitude + half - 1e-9, rough * stretch)
    across = np.linspace(longitude - half, longitude + half, _SAMPLES)
    upwards = np.linspace(max(south, -89.9999), min(north, 89.9999), _SAMPLES)
    lines = [unit_vector(parallels[:, None], across), unit_vector(upwards, meridians[:, None])]

    vectors = np.vstack(lines).reshape(-1, 3)
    texts = [format_latitude(value, north_digits) for value in parallels]
    texts += [format_longitude(value, east_digits) for value in meridians]
    x, y, facing = view.projection.points(vectors)
    x, y = (values.reshape(-1, _SAMPLES) for values in view.pixels(x, y))
    # Parallels are named where they cross the left edge, and meridians the top.
    count = parallels.size
    over, along = np.vstack([x[:count], y[count:]]), np.vstack([y[:count], x[count:]])
    rise = np.diff(over)
    crossing = (over[:, :-1] * over[:, 1:] <= 0) & (rise != 0) & (np.abs(rise) < view.width)
    line, i = np.nonzero(crossing & facing.reshape(-1, _SAMPLES)[:, 1:])
    at = along[line, i] - (along[line, i + 1] - along[line, i]) * over[line, i] / rise[line, i]
    places = zip(line.tolist(), at.tolist(), strict=True)
    return vectors, [(texts[number], number < count, pixel) for number, pixel in places]


def paint_graticule(painter: QPainter, view: View) -> None:
    vectors, _ = _graticule(view, symbol_size(_SPACING_PIXELS))
    if len(vectors):
        painter.save()
        clip_to_earth(painter, view)
        painter.setPen(QPen(colour("coast", 0.35), 0))
        joined = np.arange(len(vectors)) % _SAMPLES > 0
        painter.drawPath(screen_path(view, view.projection.lines(vectors, joined), smooth=True))
        painter.restore()


def name_graticule(painter: QPainter, view: View, labels: Labels, role: str) -> None:
    height = painter.fontMetrics().height()
    for text, is_parallel, at in _graticule(view, symbol_size(_SPACING_PIXELS))[1]:
        labels.write(painter, text, [(5, at - height) if is_parallel else (at + 3, 2)], role)


def scale_bar_box(view: View) -> QRectF:
    return QRectF(
        0,
        view.height - symbol_size(26),
        14 + max(_bar(view, _BAR_PIXELS)[1], symbol_size(60)),
        symbol_size(26),
    )


def _bar(view: View, least_pixels: float) -> tuple[float, float]:
    """A round length in km, and in pixels."""
    km = round_step(symbol_size(least_pixels) * view.km_per_pixel)
    return km, km / view.km_per_pixel


def paint_scale_bar(painter: QPainter, view: View, least_pixels: float = _BAR_PIXELS) -> None:
    """True across the middle of the map."""
    km, pixels = _bar(view, least_pixels)
    left, right, y = 10.0, 10 + pixels, view.height - 9.0
    painter.setPen(QPen(colour("text"), line_width(1.2)))
    painter.drawLines([QLineF(left, y, right, y), *(QLineF(x, y, x, y - 4) for x in (left, right))])
    text = f"{km:,.0f} km" if km >= 1 else f"{km * 1000:.0f} m"
    paint_haloed(painter, QPointF(left + 4, y - 5), text)


def paint_corner_text(painter: QPainter, view: View, text: str) -> None:
    metrics = painter.fontMetrics()
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 10, metrics.height() + 4)
    box.moveBottomRight(QPointF(view.width - 3, view.height - 3))
    painter.fillRect(box, colour("base", 0.85))
    painter.setPen(colour("text"))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
