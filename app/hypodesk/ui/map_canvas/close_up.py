"""A magnified corner of the map, for an ellipse that is too small to see among its stations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPen

from hypodesk.earth.geodesy import Floats
from hypodesk.ui.map_canvas.drawing import paint_shapes
from hypodesk.ui.map_canvas.furniture import paint_scale_bar, scale_bar_box
from hypodesk.ui.map_canvas.labels import Labels
from hypodesk.ui.map_canvas.preparing import Prepared
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.theme import colour
from hypodesk.ui.widgets import symbol_size

_PLAIN_TO_SEE_PIXELS = 30
_SIDE_SHARE, _LEAST_SIDE, _MOST_SIDE = 0.33, 90, 200
_ROOM = 1.9  # around the shapes, so that they can be seen to move before the frame has to


class CloseUp:
    """It shows the shapes marked `close_up`, and holds still as long as they stay inside."""

    def __init__(self) -> None:
        self.view: View | None = None
        self.box = QRectF()

    def place(self, whole: View, shapes: Sequence[Prepared]) -> None:
        side = round(min(_SIDE_SHARE * min(whole.width, whole.height), symbol_size(_MOST_SIDE)))
        wanted = np.vstack([np.empty((0, 3)), *(s.vectors for s in shapes if s.shape.close_up)])
        if side < _LEAST_SIDE or len(wanted) < 2 or not _is_tiny(whole, wanted):
            self.view, self.box = None, QRectF()
            return
        fitted = View(width=side, height=side).fitted(wanted, least_km=0.01)
        fitted = replace(fitted, scale=fitted.scale / _ROOM)
        view = self.view if self.view and self.view.width == side else fitted
        if not (view.place(wanted)[2].all() and 0.4 < view.scale / fitted.scale < 2.5):
            view = fitted
        self.view, self.box = view, _emptiest_corner(whole, side, shapes)

    def paint(self, painter: QPainter, shapes: Sequence[Prepared]) -> None:
        if not (view := self.view):
            return
        painter.save()
        painter.fillRect(self.box, colour("base"))
        painter.setPen(QPen(colour("coast"), 0))
        painter.drawRect(self.box)
        painter.setClipRect(self.box)
        painter.translate(self.box.topLeft())
        paint_shapes(painter, view, shapes, Labels(view, [scale_bar_box(view)]))
        paint_scale_bar(painter, view, view.width / symbol_size(5))
        painter.restore()


def _is_tiny(view: View, vectors: Floats) -> bool:
    x, y, seen = view.place(vectors)
    return bool(seen.any() and max(np.ptp(x), np.ptp(y)) < _PLAIN_TO_SEE_PIXELS)


def _emptiest_corner(view: View, side: int, shapes: Sequence[Prepared]) -> QRectF:
    """The lower corners are raised clear of the scale bar and the cursor's position."""
    right, bottom = view.width - side - 5.5, view.height - side - 30.5
    corners = ((right, 5.5), (5.5, 5.5), (right, bottom), (5.5, bottom))
    x, y, _ = view.place(
        np.vstack([np.empty((0, 3)), *(s.vectors for s in shapes if s.shape.in_fit)])
    )

    def hidden(corner: tuple[float, float]) -> int:
        reach = side / 2 + 8
        across, down = np.abs(x - corner[0] - side / 2), np.abs(y - corner[1] - side / 2)
        return int(((across < reach) & (down < reach)).sum())

    return QRectF(*min(corners, key=hidden), side, side)
