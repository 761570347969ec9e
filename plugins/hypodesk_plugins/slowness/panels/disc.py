"""Drawing the disc of slownesses: power in colour, rings, phases and the cursor."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
)

from hypodesk.earth import KM_PER_DEG
from hypodesk.earth.geodesy import Floats
from hypodesk.methods.array import Mislocation, Slowness, Uncertainty
from hypodesk.ui import colour
from hypodesk.ui.colour_maps import lookup_table
from hypodesk.ui.theme import line_width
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


@dataclass(frozen=True)
class Dial:
    """Where the slownesses up to `limit` lie in a widget, beside the colour bar."""

    width: int
    height: int
    limit: float

    @property
    def radius(self) -> float:
        side = min(self.width - symbol_size(_BAR_ROOM), self.height)
        return max(side / 2 - symbol_size(_RIM), 10)

    @property
    def centre(self) -> QPointF:
        return QPointF((self.width - symbol_size(_BAR_ROOM)) / 2, self.height / 2)

    @property
    def scale(self) -> float:
        return self.radius / self.limit

    def pixel_of(self, wave: Slowness) -> QPointF:
        return self.centre + QPointF(wave.east, -wave.north) * self.scale


def paint_backdrop(painter: QPainter, dial: Dial, disc: Disc) -> None:
    """All that stands still while the cursor moves."""
    painter.setRenderHints(
        painter.RenderHint.Antialiasing | painter.RenderHint.SmoothPixmapTransform
    )
    for paint in (_paint_bar, _paint_disc, _paint_marks):
        paint(painter, dial, disc)


def paint_cursor(painter: QPainter, dial: Dial, wave: Slowness) -> None:
    at = dial.pixel_of(wave)
    spoke, ring = QLineF(dial.centre, at), symbol_size(8)
    painter.setRenderHint(painter.RenderHint.Antialiasing)
    for ink, width in ((_HALO, 3.6), (_CURSOR, 1.8)):
        painter.setPen(QPen(ink, line_width(width)))
        painter.drawEllipse(at, ring, ring)
        if spoke.length() > ring:
            painter.drawLine(dial.centre, spoke.pointAt(1 - ring / spoke.length()))


def _paint_disc(painter: QPainter, dial: Dial, disc: Disc) -> None:
    low, high = disc.levels
    levels = (np.clip((disc.values[::-1] - low) / (high - low), 0, 1) * 255).astype(np.uint8)
    centre, radius, outline = dial.centre, dial.radius, QPainterPath()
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
        painter.drawLine(centre, dial.pixel_of(Slowness.towards(azimuth, disc.limit)))
        at = dial.pixel_of(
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
        painter.drawEllipse(centre, s_per_deg * dial.scale, s_per_deg * dial.scale)
        unit = (" km/s" if disc.velocity_rings else " s/deg") * (place == len(rings) - 1)
        _write(
            painter,
            dial.pixel_of(Slowness.towards(side, s_per_deg)) + QPointF(0, 3),
            text + unit,
        )


def _paint_marks(painter: QPainter, dial: Dial, disc: Disc) -> None:
    for arrow in disc.arrows:
        shaft = QLineF(dial.pixel_of(arrow.measured), dial.pixel_of(arrow.expected))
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
        at = dial.pixel_of(wave)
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
                + QPointF(aside.east * (width / 2 + 11 * grown), -aside.north * 16 * grown) * sign
            )
            box = QRectF(middle.x() - width / 2, middle.y() - 5 * grown, width, 10 * grown)
            if not any(box.intersects(other) for other in taken):
                taken.append(box)
                _write(painter, QPointF(box.left(), middle.y() + 4 * grown), name)
                break
    painter.setBrush(Qt.BrushStyle.NoBrush)
    variances, axes = np.linalg.eigh(disc.uncertainty.matrix)
    angle = np.linspace(0, 2 * np.pi, 49)
    ring = axes @ (
        np.sqrt(4.605 * np.maximum(variances, 0))[:, None] * [np.cos(angle), np.sin(angle)]
    )
    at, inside = dial.pixel_of(disc.peak), QPainterPath()
    inside.addEllipse(dial.centre, dial.radius, dial.radius)
    painter.setClipPath(inside)
    painter.setPen(QPen(QColor(0, 0, 0, 210), line_width()))
    painter.drawPolygon(QPolygonF([at + QPointF(x, -y) * dial.scale for x, y in ring.T.tolist()]))
    painter.drawLines([QLineF(at - arm, at + arm) for arm in (QPointF(3, 0), QPointF(0, 3))])


def _paint_bar(painter: QPainter, dial: Dial, disc: Disc) -> None:
    height = min(2 * dial.radius, symbol_size(200))
    left = min(
        dial.centre.x() + dial.radius + symbol_size(_RIM + 14),
        dial.width - symbol_size(_BAR_ROOM - 3),
    )
    bar = QRectF(left, dial.centre.y() - height / 2, _BAR_WIDTH, height)
    painter.drawImage(bar, _image(np.arange(256)[::-1, None]))
    painter.setPen(colour("muted"))
    for share in (0, 1):  # the title stands between them
        value = disc.levels[0] + share * (disc.levels[1] - disc.levels[0])
        painter.drawText(
            QPointF(bar.right() + 3, bar.bottom() - share * height + 4), f"{value:.2g}"
        )
    painter.save()
    painter.translate(bar.right() + symbol_size(12), bar.center().y())
    painter.rotate(-90)
    painter.drawText(QRectF(-150, -20, 300, 40), Qt.AlignmentFlag.AlignCenter, disc.title)
    painter.restore()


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
