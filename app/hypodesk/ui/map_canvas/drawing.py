"""Drawing the shapes of layers."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from hypodesk.core import Areas, Caption, Line, Points, Polygon, Shape
from hypodesk.earth.geodesy import Floats
from hypodesk.ui import painting
from hypodesk.ui.map_canvas.basemap import clip_to_earth, paint_lines, screen_path
from hypodesk.ui.map_canvas.labels import Labels
from hypodesk.ui.map_canvas.preparing import Prepared, with_lines_merged
from hypodesk.ui.map_canvas.rasters import paint_colour_bar, paint_field
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.theme import colour, is_presenting, line_width
from hypodesk.ui.widgets import symbol_size

_MOST_SYMBOLS = 3000
_MOST_LABELS = 150
_CROWD = 1500  # vertices of thin lines, beyond which thickening them would slow a drag
_CORNERS = {"triangle": [1.15] * 3, "square": [1.0] * 4, "star": [1.25, 0.52] * 5}


def paint_shapes(
    painter: QPainter, view: View, shapes: Sequence[Prepared], labels: Labels | None = None
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    labels = labels or Labels(view)
    names: list[tuple[str, float, float, float]] = []
    for item in with_lines_merged(part for whole in shapes for part in (whole, *whole.parts)):
        shape = item.shape
        if isinstance(shape, Caption) or not len(item.vectors):
            continue
        painter.save()
        painter.setOpacity(shape.opacity)
        if item.field:
            paint_field(painter, view, item.field)
            painter.setOpacity(0.6)
            paint_lines(painter, view, "coast", "text")
        elif isinstance(shape, Points):
            x, y, seen = view.place(item.vectors)
            if size := symbol_size(shape.size):
                _paint_points(painter, shape, x[seen], y[seen])
            if len(places := np.flatnonzero(seen)) <= _MOST_LABELS:
                if len(shape.labels):
                    names[:0] = [
                        (shape.labels[i], float(x[i]), float(y[i]), size) for i in places.tolist()
                    ]
                if len(shape.labels) or shape.symbol == "star":
                    labels.avoid(x[seen], y[seen], size)
        else:
            _paint_outline(painter, view, shape, item)
        painter.restore()
    for name in names:
        if name[0]:
            labels.beside(painter, *name)


def paint_legends(painter: QPainter, view: View, shapes: Sequence[Prepared]) -> None:
    """The colour bars of rasters, and the captions."""
    for place, field in enumerate(item.field for item in shapes if item.field):
        paint_colour_bar(painter, view, field, place)
    top, wrap = symbol_size(18), Qt.TextFlag.TextWordWrap
    for caption in (item.shape for item in shapes if isinstance(item.shape, Caption)):
        box = painter.boundingRect(
            QRectF(12, top, view.width - 24, view.height), wrap, caption.text
        )
        painter.fillRect(box.adjusted(-5, -2, 5, 2), colour("base", 0.9))
        painter.setPen(colour(caption.colour))
        painter.drawText(box, wrap, caption.text)
        top = box.bottom() + 6


def _paint_outline(painter: QPainter, view: View, shape: Shape, item: Prepared) -> None:
    clip_to_earth(painter, view)
    if isinstance(shape, Areas) or (isinstance(shape, Polygon) and shape.fill):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        inside = screen_path(view, view.projection.rings(item.vectors, item.joined))
        painter.fillPath(inside, colour(shape.colour, getattr(shape, "fill", 1.0)))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if not isinstance(shape, Line | Polygon) or not shape.width:
        return
    pen = QPen(colour(shape.colour), line_width(shape.width))
    # Qt's fast path draws one pixel of the screen, too faint on a dense one or a projector.
    is_dense = painter.device().devicePixelRatioF() > 1
    if shape.width <= 1 and (len(item.vectors) > _CROWD or not (is_dense or is_presenting())):
        pen.setWidthF(shape.width)
        pen.setCosmetic(True)
    if isinstance(shape, Line) and shape.dashed:
        pen.setStyle(Qt.PenStyle.DashLine)
    painter.setPen(pen)
    painter.drawPath(
        screen_path(view, view.projection.lines(item.vectors, item.joined), smooth=True)
    )


def _paint_points(painter: QPainter, shape: Points, x: Floats, y: Floats) -> None:
    if shape.symbol == "dot" or x.size > _MOST_SYMBOLS:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        side = symbol_size(min(shape.size, 2.0 if x.size > 1000 else 4.0))
        painter.setPen(QPen(colour(shape.colour), side))
        painter.drawPoints(painting.polygon(x, y))
        return
    ratio = 4.0 if painting.is_direct.get() else painter.device().devicePixelRatioF()
    inks = colour(shape.colour).name(), colour("base").name()
    sprite = _sprite(
        shape.symbol, symbol_size(shape.size), line_width(1.4), shape.filled, *inks, ratio
    )
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painting.stamp(painter, sprite, x, y)


@lru_cache(maxsize=256)
def _sprite(
    symbol: str, size: float, stroke: float, filled: bool, ink: str, paper: str, ratio: float
) -> QPixmap:
    side = 2 * round((0.65 * size + stroke + 0.6) * ratio)
    sprite = QPixmap(side, side)
    sprite.setDevicePixelRatio(ratio)
    sprite.fill(Qt.GlobalColor.transparent)
    with QPainter(sprite) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(side / ratio / 2, side / ratio / 2)
        solid = filled and symbol != "cross"
        painter.setPen(QPen(QColor(paper if solid else ink), 0.8 if solid else stroke))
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
