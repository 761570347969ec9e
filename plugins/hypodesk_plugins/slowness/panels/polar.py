"""The disc of slownesses: power in colour, with a cursor that the mouse drags."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPixmap,
    QPolygonF,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from hypodesk.earth import KM_PER_DEG
from hypodesk.earth.geodesy import Floats
from hypodesk.methods.array import Mislocation, Slowness, Uncertainty
from hypodesk.ui import colour
from hypodesk.ui.colour_maps import lookup_table
from hypodesk.ui.theme import line_width, scaled_font
from hypodesk.ui.widgets import symbol_size

_BAR_ROOM, _BAR_WIDTH, _RIM = 52, 9, 15
_VELOCITIES_KM_S = (0.35, 0.5, 1, 2, 3, 4, 6, 8, 10, 15, 25, 50, 100)
# On the colour map, which is the same in both themes.
_INK, _HALO, _CURSOR = QColor("#ffffff"), QColor(0, 0, 0, 150), QColor("#ff6a3d")


@dataclass(frozen=True, eq=False)
class Disc:
    """`values` is (north, east) on a square that reaches `limit`, in the units of `title`.

    Each of `phases` is a name, a slowness and whether it is due in the window.
    """

    values: Floats
    limit: float
    levels: tuple[float, float]
    title: str
    peak: Slowness
    uncertainty: Uncertainty
    velocity_rings: bool = False
    phases: Sequence[tuple[str, Slowness, bool]] = ()
    arrows: Sequence[Mislocation] = ()


def _image(levels: np.ndarray) -> QImage:
    rgba = np.ascontiguousarray(lookup_table("viridis")[levels])
    return QImage(rgba.data, rgba.shape[1], rgba.shape[0], QImage.Format.Format_RGBA8888).copy()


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
        return max(
            min(self.width() - symbol_size(_BAR_ROOM), self.height()) / 2 - symbol_size(_RIM), 10
        )

    @property
    def centre(self) -> QPointF:
        return QPointF((self.width() - symbol_size(_BAR_ROOM)) / 2, self.height() / 2)

    def pixel_of(self, wave: Slowness) -> QPointF:
        return self.centre + QPointF(wave.east, -wave.north) * self._scale

    def wave_at(self, pixel: QPointF) -> Slowness:
        """Beyond the rim, the nearest slowness on it."""
        offset = pixel - self.centre
        shrink = max(math.hypot(offset.x(), offset.y()) / self.radius, 1) * self._scale
        return Slowness(offset.x() / shrink, -offset.y() / shrink)

    @property
    def _scale(self) -> float:
        return self.radius / (self.disc.limit if self.disc else 1)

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
                painter.setRenderHints(
                    painter.RenderHint.Antialiasing | painter.RenderHint.SmoothPixmapTransform
                )
                painter.setFont(scaled_font(self.font(), 0.82))
                self._paint_bar(painter, disc)
                self._paint_disc(painter, disc)
                self._paint_marks(painter, disc)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop)
            painter.setRenderHint(painter.RenderHint.Antialiasing)
            if self.wave and self.wave.s_per_deg <= 1.02 * disc.limit:
                at = self.pixel_of(self.wave)
                spoke, ring = QLineF(self.centre, at), symbol_size(8)
                for ink, width in ((_HALO, 3.6), (_CURSOR, 1.8)):
                    painter.setPen(QPen(ink, line_width(width)))
                    painter.drawEllipse(at, ring, ring)
                    if spoke.length() > ring:
                        painter.drawLine(self.centre, spoke.pointAt(1 - ring / spoke.length()))

    def _paint_disc(self, painter: QPainter, disc: Disc) -> None:
        low, high = disc.levels
        levels = (np.clip((disc.values[::-1] - low) / (high - low), 0, 1) * 255).astype(np.uint8)
        centre, radius, outline = self.centre, self.radius, QPainterPath()
        outline.addEllipse(centre, radius, radius)
        reach = radius * len(levels) / (len(levels) - 1)  # the nodes are the middles of pixels
        painter.setClipPath(outline)
        painter.drawImage(
            QRectF(centre.x() - reach, centre.y() - reach, 2 * reach, 2 * reach), _image(levels)
        )
        painter.setClipping(False)
        painter.setPen(QPen(colour("line"), 1.5))
        painter.drawPath(outline)
        for azimuth in range(0, 360, 30):
            painter.setPen(QPen(QColor(255, 255, 255, 35), 1))
            painter.drawLine(centre, self.pixel_of(Slowness.towards(azimuth, disc.limit)))
            at = self.pixel_of(
                Slowness.towards(
                    azimuth, disc.limit * (1 + symbol_size(14 if azimuth % 90 else 9) / radius)
                )
            )
            painter.setPen(colour("muted" if azimuth % 90 else "text"))
            text = f"{azimuth}°" if azimuth % 90 else "NESW"[azimuth // 90]
            painter.drawText(
                QRectF(at.x() - 40, at.y() - 20, 80, 40), Qt.AlignmentFlag.AlignCenter, text
            )
        rings = _rings(disc)
        # The rings are named on the side away from the peak.
        side = 195 if disc.peak.north >= 0 else 15
        for place, (s_per_deg, text) in enumerate(rings):
            painter.setPen(QPen(QColor(255, 255, 255, 70), line_width()))
            painter.drawEllipse(centre, s_per_deg * self._scale, s_per_deg * self._scale)
            unit = (" km/s" if disc.velocity_rings else " s/deg") * (place == len(rings) - 1)
            self._write(
                painter,
                self.pixel_of(Slowness.towards(side, s_per_deg)) + QPointF(0, 3),
                text + unit,
            )

    def _paint_marks(self, painter: QPainter, disc: Disc) -> None:
        for arrow in disc.arrows:
            shaft = QLineF(self.pixel_of(arrow.measured), self.pixel_of(arrow.expected))
            if max(arrow.measured.s_per_deg, arrow.expected.s_per_deg) <= disc.limit:
                painter.setPen(QPen(QColor("#ffd2ec"), line_width(1.1)))
                painter.drawLine(shaft)
                for turn in (155, 205):
                    barb = QLineF.fromPolar(min(5, 2 + shaft.length() / 2), shaft.angle() + turn)
                    painter.drawLine(barb.translated(shaft.p2()))
        taken: list[QRectF] = []
        grown = symbol_size(1)
        for name, wave, due in sorted(disc.phases, key=lambda phase: not phase[2]):
            if wave.s_per_deg > disc.limit:
                continue
            at = self.pixel_of(wave)
            painter.setPen(QPen(_HALO if due else _INK, 1))
            painter.setBrush(_INK if due else _HALO)
            painter.drawPolygon(
                QPolygonF([at + QPointF(*c) * grown for c in ((0, -4), (4, 0), (0, 4), (-4, 0))])
            )
            # Beside the line that the phases lie along, on whichever side is free.
            aside = Slowness.towards((wave.backazimuth_deg or 0) + 90, 1)
            width = painter.fontMetrics().horizontalAdvance(name)
            for sign in (1, -1):
                middle = (
                    at
                    + QPointF(aside.east * (width / 2 + 11 * grown), -aside.north * 16 * grown)
                    * sign
                )
                box = QRectF(middle.x() - width / 2, middle.y() - 5 * grown, width, 10 * grown)
                if not any(box.intersects(other) for other in taken):
                    taken.append(box)
                    self._write(painter, QPointF(box.left(), middle.y() + 4 * grown), name)
                    break
        painter.setBrush(Qt.BrushStyle.NoBrush)
        variances, axes = np.linalg.eigh(disc.uncertainty.matrix)
        angle = np.linspace(0, 2 * np.pi, 49)
        ring = axes @ (
            np.sqrt(4.605 * np.maximum(variances, 0))[:, None] * [np.cos(angle), np.sin(angle)]
        )
        at, inside = self.pixel_of(disc.peak), QPainterPath()
        inside.addEllipse(self.centre, self.radius, self.radius)
        painter.setClipPath(inside)
        painter.setPen(QPen(QColor(0, 0, 0, 210), line_width()))
        painter.drawPolygon(
            QPolygonF([at + QPointF(x, -y) * self._scale for x, y in ring.T.tolist()])
        )
        painter.drawLines([QLineF(at - arm, at + arm) for arm in (QPointF(3, 0), QPointF(0, 3))])

    def _paint_bar(self, painter: QPainter, disc: Disc) -> None:
        height = min(2 * self.radius, symbol_size(200))
        left = min(
            self.centre.x() + self.radius + symbol_size(_RIM + 14),
            self.width() - symbol_size(_BAR_ROOM - 3),
        )
        bar = QRectF(left, self.centre.y() - height / 2, _BAR_WIDTH, height)
        painter.drawImage(bar, _image(np.arange(256)[::-1, None]))
        painter.setPen(colour("muted"))
        for share in (0, 0.5, 1):
            value = disc.levels[0] + share * (disc.levels[1] - disc.levels[0])
            painter.drawText(
                QPointF(bar.right() + 3, bar.bottom() - share * height + 4), f"{value:.2g}"
            )
        painter.save()
        painter.translate(bar.right() + symbol_size(33), bar.center().y())
        painter.rotate(-90)
        painter.drawText(QRectF(-150, -20, 300, 40), Qt.AlignmentFlag.AlignCenter, disc.title)
        painter.restore()

    @staticmethod
    def _write(painter: QPainter, at: QPointF, text: str) -> None:
        path = QPainterPath()
        path.addText(at, painter.font(), text)
        painter.strokePath(path, QPen(_HALO, 2.2, j=Qt.PenJoinStyle.RoundJoin))
        painter.setPen(_INK)
        painter.drawText(at, text)


def _rings(disc: Disc) -> list[tuple[float, str]]:
    """Each ring's slowness and its label, from the inside out."""
    if not disc.velocity_rings:
        step = next(
            s for s in (0.25, 0.5, 1, 2, 4, 5, 10, 20, 50, 100, 200) if disc.limit / s <= 4.5
        )
        return [(n * step, f"{n * step:g}") for n in range(1, 5) if n * step < 0.95 * disc.limit]
    rings = [(0.0, "")]
    for velocity in reversed(_VELOCITIES_KM_S):
        if rings[-1][0] + 0.15 * disc.limit < KM_PER_DEG / velocity < 0.95 * disc.limit:
            rings.append((KM_PER_DEG / velocity, f"{velocity:g}"))
    return rings[1:]
