"""What surrounds the seismograms: stripes, the names of rows, and the axes."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from hypodesk.model import NS, format_time
from hypodesk.ui.theme import colour
from hypodesk.ui.trace_canvas.axis import Tick, relative_ticks, utc_ticks
from hypodesk.ui.trace_canvas.frame import Frame
from hypodesk.ui.trace_canvas.raster import Fit, paint_traces

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Ruler:
    """A quantity that grows with the rows' positions, such as distance in a record section."""

    at_zero: float
    per_row: float
    unit: str


@dataclass(frozen=True)
class Axes:
    """With a `title` the time axis is in seconds from each row's reference; without, in UTC."""

    title: str = ""
    ruler: Ruler | None = None


def paint_frame(painter: QPainter, frame: Frame, axes: Axes, lit: str = "") -> None:
    """The seismograms with all that surrounds them."""
    ticks = time_ticks(painter, frame, axes)
    paint_rows(painter, frame, axes, ticks, lit)
    paint_labels(painter, frame, axes)
    paint_remarks(painter, frame)
    paint_time_axis(painter, frame, axes, ticks)


def paint_rows(
    painter: QPainter,
    frame: Frame,
    axes: Axes,
    ticks: Sequence[Tick],
    lit: str,
    held: Fit | None = None,
) -> Fit:
    """The seismograms on their ground: all that moves in a pan."""
    paint_ground(painter, frame, axes, ticks, lit)
    painter.save()
    plot = QRectF(frame.left, 0, frame.plot_width, frame.plot_height)
    painter.setClipRect(plot, Qt.ClipOperation.IntersectClip)
    fit = paint_traces(painter, frame, held)
    painter.restore()
    return fit


def time_ticks(painter: QPainter, frame: Frame, axes: Axes) -> list[Tick]:
    sample = "−000.000" if axes.title else "00:00:00.000" if frame.span_s < 5 else "0000-00-00"
    most = max(frame.plot_width / (painter.fontMetrics().horizontalAdvance(sample) + 14), 1)
    if axes.title or not frame.rows:
        return relative_ticks(frame.start_s, frame.span_s, most)
    return utc_ticks(frame.rows[0].reference_ns, frame.start_s, frame.span_s, most)


def paint_ground(
    painter: QPainter, frame: Frame, axes: Axes, ticks: Sequence[Tick], lit: str
) -> None:
    """Stripes by group, a tint on the group or row `lit`, and the grid."""
    painter.fillRect(0, 0, frame.width, frame.height, colour("base"))
    odd = {group: n % 2 for n, group in enumerate(dict.fromkeys(row.group for row in frame.rows))}
    stripe, tint = colour("stripe"), colour("selected", 0.55)
    for row in frame.visible:
        band = QRectF(0, frame.y_of(row.position - 0.5), frame.width, frame.row_pixels)
        if lit in (row.group, row.key):
            painter.fillRect(band, tint)
        elif odd[row.group] and not axes.ruler:
            painter.fillRect(band, stripe)
    painter.setPen(QPen(colour("grid"), 0))
    across = (frame.x_of_seconds(tick.seconds) for tick in ticks)
    painter.drawLines([QLineF(x, 0, x, frame.plot_height) for x in across])


def paint_labels(painter: QPainter, frame: Frame, axes: Axes) -> None:
    """Rows are named as long as there is room; in a crowd, only some of them."""
    height, free_from, last_group = painter.fontMetrics().ascent(), -1e9, None
    text, muted = colour("text"), colour("muted")
    margin = 6 if axes.ruler is None else painter.fontMetrics().horizontalAdvance("0000 km") + 12
    for row in sorted(frame.visible, key=lambda row: row.position):
        y = frame.y_of(row.position)
        if y - height / 2 < free_from:
            continue
        free_from, box = (
            y + height / 2,
            QRectF(margin, y - height, frame.left - margin - 6, 2 * height),
        )
        painter.setPen(text)
        painter.drawText(box, _LEFT, row.title)
        painter.setPen(muted)
        if (row.group, row.detail) != last_group and not axes.ruler:
            painter.drawText(box, _RIGHT, row.detail)
        last_group = row.group, row.detail
    if ruler := axes.ruler:
        top = ruler.at_zero + (frame.scroll_pixels / frame.row_pixels - 0.5) * ruler.per_row
        span = frame.plot_height / frame.row_pixels * ruler.per_row
        painter.setPen(muted)
        for tick in relative_ticks(top, span, max(frame.plot_height / 45, 1)):
            y = frame.y_of((tick.seconds - ruler.at_zero) / ruler.per_row)
            if tick.seconds >= 0:
                painter.drawText(
                    QRectF(0, y - height, margin - 10, 2 * height), _RIGHT, tick.text + ruler.unit
                )
                painter.drawLine(QLineF(margin - 8, y, margin - 4, y))


def paint_time_axis(painter: QPainter, frame: Frame, axes: Axes, ticks: Sequence[Tick]) -> None:
    top = frame.plot_height
    painter.fillRect(0, top, frame.width, frame.axis_pixels, colour("base"))
    painter.setPen(QPen(colour("line"), 0))
    painter.drawLines([QLineF(0, top, frame.width, top), QLineF(frame.left, 0, frame.left, top)])
    painter.setPen(colour("muted"))
    title = axes.title
    if not title and frame.rows:
        start_ns = frame.rows[0].reference_ns + round(frame.start_s * NS)
        title = f"{format_time(start_ns, 9)[:10]} UTC"
    painter.drawText(QRectF(6, top + 4, frame.width, frame.axis_pixels - 4), _LEFT, title)
    free_from = painter.fontMetrics().horizontalAdvance(title) + 14
    for tick in ticks:
        x, half = (
            frame.x_of_seconds(tick.seconds),
            painter.fontMetrics().horizontalAdvance(tick.text) / 2,
        )
        painter.drawLine(QLineF(x, top, x, top + 4))
        if x - half >= free_from and x + half <= frame.width:
            painter.drawText(
                QRectF(x - half, top + 4, 2 * half + 2, frame.axis_pixels - 4), _LEFT, tick.text
            )


def paint_remarks(painter: QPainter, frame: Frame) -> None:
    """Over the traces, at the late end, where they are least likely to hide an onset."""
    metrics = painter.fontMetrics()
    painter.setPen(colour("warning"))
    for row in frame.visible if frame.row_pixels >= metrics.ascent() else ():
        if row.remark:
            text = metrics.elidedText(
                row.remark, Qt.TextElideMode.ElideMiddle, frame.plot_width - 20
            )
            box = QRectF(0, 0, metrics.horizontalAdvance(text) + 8, metrics.height())
            box.moveTopRight(QPointF(frame.width - 2, frame.y_of(row.position - 0.5)))
            painter.fillRect(box, colour("base", 0.85))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
