"""Names on the map, kept clear of each other, of symbols and of the map's furniture."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPainterPath, QPen, QPixmap

from hypodesk.earth.geodesy import Floats
from hypodesk.ui import painting
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.theme import colour

_HALO_PIXELS = 2
_ONE_PLACE_PIXELS = 4


class Labels:
    """The room that is left on a map. What is written first has the first choice."""

    def __init__(self, view: View, reserved: Iterable[QRectF] = ()) -> None:
        self._size = view.width, view.height
        self._taken = np.reshape(
            [(box.left(), box.top(), box.right(), box.bottom()) for box in reserved], (-1, 4)
        )
        self._named = np.empty(0, dtype=complex)

    def avoid(self, x: Floats, y: Floats, size: float) -> None:
        """Keep clear of symbols of a size."""
        boxes = np.column_stack([x, y, x, y]) + 0.4 * size * np.array([-1, -1, 1, 1])
        self._taken = np.vstack([self._taken, boxes])

    def beside(self, painter: QPainter, text: str, x: float, y: float, size: float) -> None:
        """On the first side of a symbol that is free. Symbols that coincide get one name."""
        if (np.abs(self._named - complex(x, y)) < _ONE_PLACE_PIXELS).any():
            return
        width, height = _extent(painter, text)
        corners = [
            corner
            for gap in (size / 2 + 2, size / 2 + 0.6 * height)
            for corner in (
                (x + gap, y - height / 2),
                (x - gap - width, y - height / 2),
                (x - width / 2, y + gap),
                (x - width / 2, y - gap - height),
            )
        ]
        if self.write(painter, text, corners):
            self._named = np.append(self._named, complex(x, y))

    def write(
        self, painter: QPainter, text: str, corners: list[tuple[float, float]], role: str = "text"
    ) -> bool:
        """With its top left at the first of the corners where there is room, if any."""
        starts = np.array(corners)
        ends = starts + _extent(painter, text)
        taken = self._taken[:, None]
        hits = ((starts < taken[..., 2:]) & (ends > taken[..., :2])).all(axis=2).any(axis=0)
        free = np.flatnonzero(~hits & ((starts >= 0) & (ends <= self._size)).all(axis=1))
        if free.size:
            start, end = starts[free[0]], ends[free[0]]
            self._taken = np.vstack([self._taken, [*start - (2, 0), *end + np.array([2, 0])]])
            paint_haloed(painter, QPointF(start[0], end[1] - 2), text, role)
        return bool(free.size)


def _extent(painter: QPainter, text: str) -> tuple[int, int]:
    metrics = painter.fontMetrics()
    return metrics.horizontalAdvance(text), metrics.ascent() + 1


def paint_haloed(painter: QPainter, at: QPointF, text: str, role: str = "text") -> None:
    """Text from its base line, with a rim that keeps it legible over lines and colours."""
    ink, rim = colour(role), colour("base", 0.85)
    if painting.is_direct.get():
        _paint_with_rim(painter, at, text, ink, rim)
        return
    ratio = painter.device().devicePixelRatioF()
    sprite = _sprite(text, painter.font(), ink.rgba(), rim.rgba(), ratio)
    corner = at - QPointF(_HALO_PIXELS, _HALO_PIXELS + painter.fontMetrics().ascent())
    # On whole pixels of the screen, or it would blur.
    on_screen = painter.worldTransform().map(corner) * ratio
    painter.drawPixmap(corner + (QPointF(on_screen.toPoint()) - on_screen) / ratio, sprite)


def _paint_with_rim(painter: QPainter, at: QPointF, text: str, ink: QColor, rim: QColor) -> None:
    outline = QPainterPath()
    outline.addText(at, painter.font(), text)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.strokePath(outline, QPen(rim, 1.5 * _HALO_PIXELS, j=Qt.PenJoinStyle.RoundJoin))
    painter.setPen(ink)
    painter.drawText(at, text)


@lru_cache(maxsize=1024)
def _sprite(text: str, font: QFont, ink: int, rim: int, ratio: float) -> QPixmap:
    metrics = QFontMetrics(font)
    sides = metrics.horizontalAdvance(text), metrics.height()
    sprite = QPixmap(*(round((side + 2 * _HALO_PIXELS) * ratio) for side in sides))
    sprite.setDevicePixelRatio(ratio)
    sprite.fill(Qt.GlobalColor.transparent)
    with QPainter(sprite) as painter:
        painter.setFont(font)
        at = QPointF(_HALO_PIXELS, _HALO_PIXELS + metrics.ascent())
        _paint_with_rim(painter, at, text, QColor.fromRgba(ink), QColor.fromRgba(rim))
    return sprite
