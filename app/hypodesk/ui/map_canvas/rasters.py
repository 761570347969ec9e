"""Grids of values on the map: their colours, contours and colour bars."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPen

from hypodesk import lazy
from hypodesk.core import Raster
from hypodesk.earth.geodesy import Floats, floats, spherical
from hypodesk.errors import HypodeskError
from hypodesk.ui.colour_maps import lookup_table
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.painting import round_step
from hypodesk.ui.theme import colour
from hypodesk.ui.widgets import symbol_size

MOST_CELLS = 25_000_000
_SAMPLE_PIXELS = 3
_BAR_WIDTH = 190


@dataclass(frozen=True, eq=False)
class Field:
    """A raster, checked. `shares` run from 0 to 1 between the `limits`."""

    raster: Raster
    latitude: Floats
    longitude: Floats
    values: Floats
    shares: NDArray[np.float32]
    limits: tuple[float, float]

    @property
    def steps_deg(self) -> tuple[float, float]:
        north, east = (float(axis[1] - axis[0]) for axis in (self.latitude, self.longitude))
        return north, east


def field_of(raster: Raster) -> Field:
    latitude, longitude = floats(raster.latitude), floats(raster.longitude)
    values = floats(raster.values)
    if values.shape != (latitude.size, longitude.size) or min(values.shape) < 2:
        raise ValueError(f"a raster's values are {values.shape}, not (latitudes, longitudes)")
    if values.size > MOST_CELLS:
        raise HypodeskError(f"{raster.title}: a map of over {MOST_CELLS:,} cells is not drawn")
    usable = np.isfinite(values) & ((values > 0) | (not raster.logarithmic))
    values = np.where(usable, values, np.nan)
    known = values[usable]
    low, high = raster.limits or ((known.min(), known.max()) if known.size else (1.0, 2.0))
    if not high > low:
        high = low + (abs(low) * 0.01 or 1)
    limits = float(low), float(high)
    shares = np.clip(_share(values, limits, raster.logarithmic), 0, 1).astype(np.float32, order="C")
    return Field(raster, latitude, longitude, values, shares, limits)


def _share(values: Floats, limits: tuple[float, float], logarithmic: bool) -> Floats:
    ends = floats(limits)
    if logarithmic:
        values, ends = np.log(values), np.log(ends)
    return floats((values - ends[0]) / (ends[1] - ends[0]))


def contour_lines(field: Field) -> list[tuple[float, Floats]]:
    """Each line's value, and its rows of longitude and latitude."""
    if not field.raster.contours:
        return []
    grid = field.longitude, field.latitude, np.ma.masked_invalid(field.values)
    tracer = lazy.load("contourpy").contour_generator(*grid, line_type="Separate")
    return [(level, line) for level in field.raster.contours for line in tracer.lines(level)]


@lru_cache(maxsize=4)
def _places(view: View) -> tuple[Floats, Floats]:
    x, y = (np.arange(0, side, _SAMPLE_PIXELS) for side in (view.width, view.height))
    return spherical(view.vector_at(*np.meshgrid(x + _SAMPLE_PIXELS / 2, y + _SAMPLE_PIXELS / 2)))


def _cover(view: View, field: Field, row: Floats, column: Floats) -> Floats:
    """From 1 within the grid to 0 at its edges, which would else show the samples as steps."""
    rows, columns = field.shares.shape
    north_step, east_step = field.steps_deg
    inwards = np.full_like(row, np.inf)  # in degrees of arc
    if field.latitude[0] - north_step > -90:
        inwards = (row + 0.5) * north_step
    if field.latitude[-1] + north_step < 90:
        inwards = np.minimum(inwards, (rows - 0.5 - row) * north_step)
    if (columns + 1) * east_step < 360:
        step = east_step * np.cos(math.radians(field.latitude[0]) + row * math.radians(north_step))
        inwards = np.minimum(inwards, np.minimum(column + 0.5, columns - 0.5 - column) * step)
    return (inwards * math.radians(view.scale / (2 * _SAMPLE_PIXELS))).clip(0, 1)


@lru_cache(maxsize=4)
def _picture(view: View, field: Field) -> NDArray[np.uint8]:
    """Kept, since a station is dragged over one field for several frames."""
    latitude, longitude = _places(view)
    rows, columns = field.shares.shape
    north_step, east_step = field.steps_deg
    row = (latitude - field.latitude[0]) / north_step
    turns = (longitude - (field.longitude[0] - east_step / 2)) / 360
    column = (turns - np.floor(turns)) * (360 / east_step) - 0.5
    inside = np.flatnonzero((row >= -0.501) & (row <= rows - 0.499) & (column <= columns - 0.499))
    # Single precision is enough from here on, and twice as quick.
    row, column = (values.take(inside).astype(np.float32) for values in (row, column))
    share = _between(field.shares, row.clip(0, rows - 1), column.clip(0, columns - 1))
    unknown, opacity = np.isnan(share), 255 * _cover(view, field, row, column)
    share[unknown] = opacity[unknown] = 0

    shades = lookup_table(field.raster.colours).take((share * 255).astype(np.intp), axis=0)
    shades[:, 3] = opacity
    picture = np.zeros((*latitude.shape, 4), dtype=np.uint8)
    picture.view(np.uint32).put(inside, shades.view(np.uint32))
    return picture


def _between(grid: NDArray[np.float32], row: Floats, column: Floats) -> Floats:
    """Bilinear, or from the nearest node beside one that is NaN."""
    rows, columns = grid.shape
    i, j = np.minimum(np.floor(row), rows - 2), np.minimum(np.floor(column), columns - 2)
    up, right, corner = row - i, column - j, i.astype(np.intp) * columns + j.astype(np.intp)
    a, b, c, d = (grid.take(corner + step) for step in (0, 1, columns, columns + 1))
    below, above = a + (b - a) * right, c + (d - c) * right
    value: Floats = below + (above - below) * up
    gaps = np.flatnonzero(np.isnan(value))
    value[gaps] = grid.take(corner[gaps] + columns * (up[gaps] > 0.5) + (right[gaps] > 0.5))
    return value


def paint_field(painter: QPainter, view: View, field: Field) -> None:
    picture = _picture(view, field)
    height, width, _ = picture.shape
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    target = QRectF(0, 0, width * _SAMPLE_PIXELS, height * _SAMPLE_PIXELS)
    painter.drawImage(target, QImage(picture.data, width, height, QImage.Format.Format_RGBA8888))


def _ticks(field: Field) -> list[float]:
    low, high = field.limits
    if field.raster.logarithmic and high > 5 * low:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        leads = (1, 2, 5) if high < 100 * low else (1,)
        return [v for p in powers for n in leads if low <= (v := n * 10.0**p) <= high]
    step = round_step((high - low) / 5)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def colour_bar_box(painter: QPainter, view: View, field: Field, place: int) -> QRectF:
    """Above the scale bar, and above the bars of the `place` rasters before it."""
    metrics = painter.fontMetrics()
    line, title = metrics.height(), metrics.horizontalAdvance(field.raster.title) + 16
    width = min(max(symbol_size(_BAR_WIDTH), title), view.width - 12)
    return QRectF(6, view.height - line - 16 - (2 * line + 20) * (place + 1), width, 2 * line + 17)


def paint_colour_bar(painter: QPainter, view: View, field: Field, place: int) -> None:
    metrics, raster = painter.fontMetrics(), field.raster
    box = colour_bar_box(painter, view, field, place)
    line, width = metrics.height(), box.width()
    bar = QRectF(box.left() + 12, box.top() + line + 4, width - 24, 9)
    painter.fillRect(box, colour("base", 0.9))
    shades = lookup_table(raster.colours)
    painter.setOpacity(raster.opacity)  # the same colours as on the map
    painter.drawImage(bar, QImage(shades.data, 256, 1, QImage.Format.Format_RGBA8888))
    painter.setOpacity(1)
    painter.setPen(QPen(colour("text"), 0))
    title = metrics.elidedText(raster.title, Qt.TextElideMode.ElideRight, int(width) - 12)
    painter.drawText(box.topLeft() + QPointF(6, line - 1), title)
    free_from = box.left()
    for value in _ticks(field):
        x = bar.left() + bar.width() * float(
            _share(floats(value), field.limits, raster.logarithmic)
        )
        text = f"{value:zg}".replace("-", "−")
        half = metrics.horizontalAdvance(text) / 2
        painter.drawLine(QLineF(x, bar.bottom(), x, bar.bottom() + 2))
        if free_from <= x - half <= box.right() - 2 * half:
            painter.drawText(QPointF(x - half, box.bottom() - 3), text)
            free_from = x + half + 5
