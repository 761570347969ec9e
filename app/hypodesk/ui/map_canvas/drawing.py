"""Drawing the shapes of layers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from hypodesk.core import Line, Points, Polygon, Shape
from hypodesk.earth.geodesy import Floats, floats, normalised, unit_vector
from hypodesk.ui import painting
from hypodesk.ui.map_canvas.basemap import clip_to_earth, screen_path
from hypodesk.ui.map_canvas.projections import Mask
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.theme import colour

_LONGEST_STEP = np.radians(2.0)
_MOST_SYMBOLS = 3000
_MOST_LABELS = 150
_CORNERS = {"triangle": [1.15] * 3, "square": [1.0] * 4, "star": [1.25, 0.52] * 5}


@dataclass(frozen=True)
class Prepared:
    """A shape as unit vectors, with its lines cut into short great-circle steps."""

    shape: Shape
    vectors: Floats
    joined: Mask


def prepare(shape: Shape) -> Prepared:
    if not isinstance(shape, Points | Line | Polygon):
        raise TypeError(f"a map layer gave {shape!r}, which is not Points, a Line or a Polygon")
    vectors = unit_vector(floats(shape.latitude).ravel(), floats(shape.longitude).ravel())
    real = np.isfinite(vectors.sum(axis=1))
    if isinstance(shape, Points):
        if shape.labels and len(shape.labels) != len(vectors):
            raise ValueError(f"{len(shape.labels)} labels for {len(vectors)} points")
        return Prepared(shape, vectors, np.zeros(len(vectors), dtype=bool))
    if isinstance(shape, Polygon):
        vectors = np.vstack([vectors[real], vectors[real][:1]])
        real = np.ones(len(vectors), dtype=bool)
    joined = np.append(False, real[:-1])[: real.size][real]
    return Prepared(shape, *_in_steps(vectors[real], joined))


def _in_steps(vectors: Floats, joined: Mask) -> tuple[Floats, Mask]:
    before = np.roll(vectors, 1, axis=0)
    arc = np.arccos(np.clip((vectors * before).sum(axis=1), -1, 1)) * joined
    arc[arc > np.pi - 1e-6] = 0  # no one great circle joins antipodes
    parts = (arc // _LONGEST_STEP).astype(np.intp) + 1
    point = np.repeat(np.arange(len(vectors)), parts)
    back = ((np.cumsum(parts)[point] - 1 - np.arange(point.size)) / parts[point])[:, None]
    whole = np.maximum(arc[point], 1e-9)[:, None]
    between = np.sin((1 - back) * whole) * vectors[point] + np.sin(back * whole) * before[point]
    return normalised(between), joined[point]


def paint_shapes(painter: QPainter, view: View, shapes: Sequence[Prepared]) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    taken: list[QRectF] = []
    labels: list[tuple[Points, int, float, float]] = []
    for item in shapes:
        if not len(item.vectors):
            continue
        painter.save()
        painter.setOpacity(item.shape.opacity)
        if isinstance(item.shape, Points):
            x, y, seen = view.place(item.vectors)
            _paint_points(painter, item.shape, x[seen], y[seen])
            if item.shape.labels and seen.sum() <= _MOST_LABELS:
                labels[:0] = [(item.shape, i, x[i], y[i]) for i in np.flatnonzero(seen).tolist()]
        else:
            _paint_outline(painter, view, item)
        painter.restore()
    for shape, _, across, down in labels:
        taken.append(
            QRectF(
                across - shape.size / 3, down - shape.size / 3, shape.size / 1.5, shape.size / 1.5
            )
        )
    for shape, index, across, down in labels:
        _paint_label(painter, view, shape.labels[index], QPointF(across, down), shape.size, taken)


def _paint_outline(painter: QPainter, view: View, item: Prepared) -> None:
    shape = item.shape
    assert isinstance(shape, Line | Polygon)
    clip_to_earth(painter, view)
    if isinstance(shape, Polygon):
        inside = screen_path(view, view.projection.rings(item.vectors, item.joined))
        painter.fillPath(inside, colour(shape.colour, shape.fill))
    pen = QPen(colour(shape.colour), shape.width)
    pen.setCosmetic(shape.width <= 1)  # Qt's fast path
    if isinstance(shape, Line) and shape.dashed:
        pen.setStyle(Qt.PenStyle.DashLine)
    painter.setPen(pen)
    painter.drawPath(screen_path(view, view.projection.lines(item.vectors, item.joined)))


def _paint_points(painter: QPainter, shape: Points, x: Floats, y: Floats) -> None:
    if shape.symbol == "dot" or x.size > _MOST_SYMBOLS:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QPen(colour(shape.colour), min(shape.size, 2.0 if x.size > 1000 else 4.0)))
        painter.drawPoints(painting.polygon(x, y))
        return
    ratio = painter.device().devicePixelRatioF()
    inks = colour(shape.colour).name(), colour("base").name()
    sprite = _sprite(shape.symbol, shape.size, shape.filled, *inks, ratio)
    half = sprite.width() / ratio / 2
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    for left, top in zip((x - half).tolist(), (y - half).tolist(), strict=True):
        painter.drawPixmap(QPointF(left, top), sprite)


@lru_cache(maxsize=256)
def _sprite(symbol: str, size: float, filled: bool, ink: str, paper: str, ratio: float) -> QPixmap:
    side = 2 * round((0.65 * size + 2) * ratio)
    sprite = QPixmap(side, side)
    sprite.setDevicePixelRatio(ratio)
    sprite.fill(Qt.GlobalColor.transparent)
    with QPainter(sprite) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(side / ratio / 2, side / ratio / 2)
        solid = filled and symbol != "cross"
        painter.setPen(QPen(QColor(paper if solid else ink), 0.8 if solid else 1.4))
        # A hollow circle is a ring around something else; other hollow symbols hide what is below.
        inside = ink if solid else "transparent" if symbol == "circle" else paper
        painter.setBrush(QColor(inside))
        radius = size / 2
        if symbol == "cross":
            painter.drawLines([QLineF(-radius, 0, radius, 0), QLineF(0, -radius, 0, radius)])
        elif symbol in _CORNERS:
            reach = radius * np.array(_CORNERS[symbol])
            angle = (np.arange(reach.size) + 0.5 * (symbol == "square")) * 2 * np.pi / reach.size
            painter.drawPolygon(painting.polygon(reach * np.sin(angle), -reach * np.cos(angle)))
        else:
            painter.drawEllipse(QPointF(0, 0), radius, radius)
    return sprite


def _paint_label(
    painter: QPainter, view: View, text: str, at: QPointF, size: float, taken: list[QRectF]
) -> None:
    """Beside its point, on the first side that is free; not at all if none is."""
    width, height = (
        painter.fontMetrics().horizontalAdvance(text),
        painter.fontMetrics().ascent() + 1,
    )
    gap = size / 2 + 2
    sides = (
        (gap, -height / 2),
        (-gap - width, -height / 2),
        (-width / 2, gap),
        (-width / 2, -gap - height),
    )
    for right, down in sides:
        box = QRectF(at.x() + right, at.y() + down, width, height)
        if QRectF(0, 0, view.width, view.height).contains(box) and not any(
            map(box.intersects, taken)
        ):
            painter.setPen(colour("text"))
            painter.drawText(box.bottomLeft() - QPointF(0, 2), text)
            taken.append(box)
            return
