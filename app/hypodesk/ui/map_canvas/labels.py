"""Names on the map, kept clear of each other, of symbols and of the map's furniture."""

from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QPainter,
    QPainterPath,
    QPen,
    QPixmap,
    QRegion,
)

from hypodesk.earth.geodesy import Floats
from hypodesk.ui import painting
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.theme import colour

_HALO_PIXELS = 2
_ONE_PLACE_PIXELS = 4


class Labels:
    """The room that is left on a map. What is written first has the first choice."""

    def __init__(self, view: View, reserved: Iterable[QRectF] = ()) -> None:
        self._whole, self._taken = QRect(0, 0, view.width, view.height), QRegion()
        for box in reserved:
            self._taken += box.toAlignedRect()
        self._named: list[complex] = []

    def avoid(self, x: Floats, y: Floats, size: float) -> None:
        """Keep clear of symbols of a size."""
        side = round(0.8 * size)
        for left, top in zip((x - side / 2).tolist(), (y - side / 2).tolist(), strict=True):
            self._taken += QRect(round(left), round(top), side, side)

    def beside(self, painter: QPainter, text: str, x: float, y: float, size: float) -> None:
        """On the first side of a symbol that is free. Symbols that coincide get one name."""
        at = complex(x, y)
        if any(abs(at - other) < _ONE_PLACE_PIXELS for other in self._named):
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
            self._named.append(at)

    def write(
        self, painter: QPainter, text: str, corners: list[tuple[float, float]], role: str = "text"
    ) -> bool:
        """With its top left at the first of the corners where there is room, if any."""
        width, height = _extent(painter, text)
        for left, top in corners:
            box = QRect(round(left), round(top), width, height)
            if self._whole.contains(box) and not self._taken.intersects(box):
                self._taken += box.adjusted(-2, 0, 2, 0)
                paint_haloed(painter, QPointF(box.left(), box.top() + height - 2), text, role)
                return True
        return False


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
