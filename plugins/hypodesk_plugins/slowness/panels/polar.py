"""The disc of slownesses, with a cursor that the mouse drags."""

import math

from PySide6.QtCore import QEvent, QLineF, QPointF, Qt, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from hypodesk.methods.array import Slowness
from hypodesk.ui import colour
from hypodesk.ui.theme import scaled_font
from hypodesk_plugins.slowness.panels.disc import Dial, Disc, paint_backdrop, paint_cursor


class PolarPlot(QWidget):
    """`steered` carries a `Slowness`, or None for the peak; `zoomed` a factor for the limit."""

    steered = Signal(object)
    hovered = Signal(object)
    zoomed = Signal(float)
    accepted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.disc: Disc | None = None
        self.wave: Slowness | None = None
        self._held: Slowness | None = None
        self._before: Slowness | None = None
        self.is_dragging = False
        self._backdrop: QPixmap | None = None
        self.setMinimumSize(190, 150)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setAccessibleName("Power over slowness")

    def show_disc(self, disc: Disc) -> None:
        self.disc, self._backdrop = disc, None
        self.update()

    def show_cursor(self, wave: Slowness | None, held: bool) -> None:
        self.wave, self._held = wave, wave if held else None
        self.update()

    @property
    def radius(self) -> float:
        return self._dial.radius

    @property
    def centre(self) -> QPointF:
        return self._dial.centre

    def pixel_of(self, wave: Slowness) -> QPointF:
        return self._dial.pixel_of(wave)

    def wave_at(self, pixel: QPointF) -> Slowness:
        """Beyond the rim, the nearest slowness on it."""
        offset = pixel - self.centre
        shrink = max(math.hypot(offset.x(), offset.y()) / self.radius, 1) * self._dial.scale
        return Slowness(offset.x() / shrink, -offset.y() / shrink)

    @property
    def _dial(self) -> Dial:
        return Dial(self.width(), self.height(), self.disc.limit if self.disc else 1)

    def _is_inside(self, pixel: QPointF) -> bool:
        return self.disc is not None and QLineF(pixel, self.centre).length() <= self.radius + 4

    # Mouse and keys

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._is_inside(event.position()):
            self.is_dragging, self._before = True, self._held
            self.steered.emit(self.wave_at(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        wave = self.wave_at(event.position())
        self.hovered.emit(wave if self.is_dragging or self._is_inside(event.position()) else None)
        if self.is_dragging:
            self.steered.emit(wave)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.is_dragging = False

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.steered.emit(None)

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoomed.emit(1.25 ** (-event.angleDelta().y() / 120))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.steered.emit(self._before if self.is_dragging else None)
            self.is_dragging = False
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accepted.emit()
        else:
            super().keyPressEvent(event)

    # Drawing

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (disc := self.disc):
            return
        size = self.size() * self.devicePixelRatioF()
        if self._backdrop is None or self._backdrop.size() != size:
            self._backdrop = QPixmap(size)
            self._backdrop.setDevicePixelRatio(self.devicePixelRatioF())
            self._backdrop.fill(colour("base"))
            with QPainter(self._backdrop) as painter:
                painter.setFont(scaled_font(self.font(), 0.82))
                paint_backdrop(painter, self._dial, disc)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop)
            if self.wave and self.wave.s_per_deg <= 1.02 * disc.limit:
                paint_cursor(painter, self._dial, self.wave)
