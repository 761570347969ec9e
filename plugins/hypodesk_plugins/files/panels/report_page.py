"""Drawing the page of an event's report: map, residuals, traces and origins."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPen
from PySide6.QtWidgets import QApplication

from hypodesk import __version__
from hypodesk.earth import KM_PER_DEG
from hypodesk.earth.phases import wave_type
from hypodesk.model import Event, Magnitude, Origin, Pick
from hypodesk.model.time import format_moment
from hypodesk.ui import colour
from hypodesk.ui.map_canvas.preparing import Prepared
from hypodesk.ui.map_canvas.scene import fitted_view, paint_map
from hypodesk.ui.pictures import save_picture
from hypodesk.ui.theme import on_paper
from hypodesk.ui.trace_canvas import Axes, Frame, TraceRow
from hypodesk.ui.trace_canvas.axis import relative_ticks
from hypodesk.ui.trace_canvas.backdrop import paint_frame

_A4 = QSize(794, 1123)
_MARGIN, _WIDTH = 42, 710
_MOST_ORIGINS = 7
_ROLES = {"P": "p", "S": "s", "": "other"}


@dataclass(frozen=True)
class Page:
    event: Event
    origin: Origin
    origins: Sequence[Origin]
    magnitudes: Sequence[Magnitude]
    shapes: Sequence[Prepared]
    picks: dict[str, list[Pick]]
    span_s: float
    rows: Sequence[TraceRow]


def save_page(page: Page, path: Path) -> None:
    with on_paper():
        save_picture(path, _A4, lambda painter: _paint(painter, page))


def _font(painter: QPainter, pixels: int, bold: bool = False) -> None:
    font = QFont(QApplication.font())
    font.setPixelSize(pixels)
    font.setBold(bold)
    painter.setFont(font)


def _text(
    painter: QPainter, x: float, y: float, text: str, width: float = _WIDTH, role: str = "text"
) -> None:
    painter.setPen(colour(role))
    painter.drawText(
        QPointF(x, y),
        painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, round(width)),
    )


def _paint(painter: QPainter, page: Page) -> None:
    event, origin = page.event, page.origin
    painter.translate(_MARGIN, _MARGIN)
    _font(painter, 20, bold=True)
    _text(painter, 0, 18, event.name + " (synthetic data)" * event.synthetic)
    _font(painter, 11)
    sizes = [f"{size.magnitude_type or 'M'} {size.value:.1f}" for size in page.magnitudes[:3]]
    _text(
        painter,
        0,
        38,
        "    ".join(
            filter(None, [f"{format_moment(origin.time_ns, 2)} UTC", event.description, *sizes])
        ),
    )
    _font(painter, 9)
    for box, paint in (
        (
            QRectF(0, 52, 400, 340),
            lambda: paint_map(painter, fitted_view(400, 340, page.shapes), page.shapes),
        ),
        (QRectF(412, 52, 298, 165), lambda: _paint_residuals(painter, origin, by_azimuth=False)),
        (QRectF(412, 227, 298, 165), lambda: _paint_residuals(painter, origin, by_azimuth=True)),
        (QRectF(0, 404, _WIDTH, 430), lambda: _paint_traces(painter, page)),
        (QRectF(0, 846, _WIDTH, 195), lambda: _paint_origins(painter, page)),
    ):
        painter.save()
        painter.setClipRect(box)
        painter.translate(box.topLeft())
        paint()  # type: ignore[no-untyped-call]
        painter.restore()
    _text(
        painter,
        0,
        1052,
        f"Hypodesk {__version__}. Map: Natural Earth. P is orange, S blue; hollow if not used.",
        role="muted",
    )


def _paint_residuals(painter: QPainter, origin: Origin, by_azimuth: bool) -> None:
    fits = [a for a in origin.arrivals if a.residual_s is not None and a.distance_deg is not None]
    if not fits:
        _text(painter, 40, 80, "This origin has no residuals.", role="muted")
        return
    local = max(a.distance_deg or 0 for a in fits) < 5
    x = np.array(
        [
            (a.azimuth_deg if by_azimuth else (a.distance_deg or 0) * (KM_PER_DEG if local else 1))
            or 0
            for a in fits
        ]
    )
    reach = 360 if by_azimuth else 1.05 * x.max() + 1e-3
    limit = max(
        1.2 * max(abs(a.residual_s or 0) for a in [a for a in fits if a.weight] or fits), 0.05
    )
    box = QRectF(36, 12, 254, 122)
    painter.setPen(QPen(colour("line"), 0))
    painter.drawRect(box)
    painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))
    _text(painter, 0, 8, "Residual (s)", role="muted")
    _text(
        painter,
        130,
        160,
        "Azimuth (°)" if by_azimuth else f"Distance ({'km' if local else '°'})",
        role="muted",
    )
    for tick in relative_ticks(0, reach, 6):
        _text(
            painter,
            box.left() + tick.seconds / reach * box.width() - 2.5 * len(tick.text),
            146,
            tick.text,
            role="muted",
        )
    for tick in relative_ticks(-limit, 2 * limit, 5):
        _text(
            painter,
            4,
            box.center().y() - tick.seconds / limit * box.height() / 2 + 3,
            tick.text,
            role="muted",
        )
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for across, arrival in zip(x, fits, strict=True):
        ink, up = (
            colour(_ROLES[wave_type(arrival.phase)]),
            np.clip((arrival.residual_s or 0) / limit, -1, 1),
        )
        painter.setPen(ink)
        painter.setBrush(ink if arrival.weight else Qt.BrushStyle.NoBrush)
        painter.drawEllipse(
            QPointF(
                box.left() + across / reach * box.width(), box.center().y() - up * box.height() / 2
            ),
            2.2,
            2.2,
        )


def _paint_traces(painter: QPainter, page: Page) -> None:
    frame = Frame(
        page.rows,
        0,
        page.span_s,
        min(406 / max(len(page.rows), 1), 60),
        left=135,
        width=_WIDTH,
        height=430,
    )
    paint_frame(painter, frame, Axes("s after origin"))
    for row in page.rows:
        for pick in page.picks[row.key]:
            x, top = frame.x_of(row, pick.time_ns), frame.y_of(row.position - 0.5)
            role = _ROLES[wave_type(pick.phase)] if pick.use_time else "muted"
            _text(
                painter,
                x - 2 - painter.fontMetrics().horizontalAdvance(pick.phase),
                top + 8,
                pick.phase,
                role=role,
            )
            painter.drawLine(QLineF(x, top + 1, x, top + frame.row_pixels - 1))


def _paint_origins(painter: QPainter, page: Page) -> None:
    def figure(value: float | None, form: str) -> str:
        return "" if value is None else format(value, form)

    table = [
        [
            "Origin",
            "Time (UTC)",
            "Latitude",
            "Longitude",
            "Depth (km)",
            "Ellipse (km)",
            "RMS (s)",
            "Used",
            "Gap (°)",
            "Model",
        ]
    ]
    for o in page.origins[:_MOST_ORIGINS]:
        ellipse = (
            f"{o.ellipse.major_km:.3g} × {o.ellipse.minor_km:.3g}, {o.ellipse.azimuth_deg:.0f}°"
            if o.ellipse
            else ""
        )
        depth = figure(o.depth_km, ".1f") + " fixed" * o.depth_fixed
        fit = figure(o.rms_s, ".2f"), figure(o.n_used, "d"), figure(o.gap_deg, ".0f")
        table.append(
            [
                o.label,
                format_moment(o.time_ns, 2)[11:],
                f"{o.latitude:.4f}",
                f"{o.longitude:.4f}",
                depth,
                ellipse,
                *fit,
                o.model,
            ]
        )
    widths = (90, 78, 58, 64, 66, 112, 50, 38, 48, 106)
    for line, cells in enumerate(table):
        _font(painter, 10, bold=line == 1)
        for left, width, cell in zip(np.cumsum((0, *widths)), widths, cells, strict=False):
            _text(painter, left, 12 + 16 * line, cell, width - 4, "text" if line else "muted")
    _font(painter, 9)
    for line, warning in enumerate(page.origin.warnings[:4]):
        _text(painter, 0, 20 + 16 * len(table) + 12 * line, warning, role="warning")
