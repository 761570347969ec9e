"""Picks and predicted arrivals, drawn over the traces."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from hypodesk.earth.phases import wave_type
from hypodesk.methods.signal.instruments import UNITS
from hypodesk.model import Origin, Pick, Suggestion
from hypodesk.ui.theme import colour, line_width, scaled_font
from hypodesk.ui.trace_canvas import Frame, TraceRow
from hypodesk_plugins.traces.sites import Site

_LABELS_FROM_PIXELS = 15
_MARGIN = 60


def flag_text(pick: Pick) -> str:
    """
    >>> flag_text(Pick(station="A", phase="Pg", time_ns=0, onset="impulsive", polarity="positive"))
    'iPg↑'
    """
    onset = {"impulsive": "i", "emergent": "e", "questionable": "q"}.get(pick.onset, "")
    return onset + (pick.phase or "?") + {"positive": "↑", "negative": "↓"}.get(pick.polarity, "")


def describe(pick: Pick, origin: Origin | None) -> str:
    arrivals = [a for a in origin.arrivals if a.pick_id == pick.id] if origin else []
    parts = ["suggested" * isinstance(pick, Suggestion), flag_text(pick)]
    parts += [f"± {pick.uncertainty_s:g} s"] if pick.uncertainty_s else []
    parts += [f"residual {a.residual_s:+.2f} s" for a in arrivals if a.residual_s is not None]
    return "   ".join(filter(None, parts))


def value_at(row: TraceRow, time_ns: int) -> str:
    """The sample at a time, with the unit that the trace's log gives."""
    if not row.trace or not (pieces := row.trace.cut(time_ns - 500, time_ns + 500).segments):
        return ""
    units = (UNITS[motion] for line in row.trace.log if (motion := line.split()[0]) in UNITS)
    return f"{pieces[0].samples[0]:.6g} {next(units, '')}"


def paint_cursor(painter: QPainter, frame: Frame, x: float, phase: str) -> None:
    if frame.left <= x <= frame.width:
        painter.setPen(QPen(colour("text"), line_width(), Qt.PenStyle.DashDotLine))
        painter.drawLine(QLineF(x, 0, x, frame.plot_height))
        painter.drawText(QPointF(x + 4, painter.fontMetrics().ascent() + 1), f"{phase} ⏎")


def half_width(frame: Frame, pick: Pick) -> float:
    """The pick's uncertainty in pixels."""
    return (pick.uncertainty_s or 0) / frame.span_s * frame.plot_width


def paint_predictions(
    painter: QPainter, frame: Frame, row: TraceRow, site: Site, named: dict[str, QPointF] | None
) -> None:
    """`named` has where each phase was last named: a column of like times needs few names."""
    y, half = frame.y_of(row.position), min(frame.row_pixels, 200) / 2
    painter.setPen(QPen(colour("predicted"), line_width(), Qt.PenStyle.DotLine))
    free_from = 0.0
    for phase, time_ns in sorted(site.predicted.items(), key=lambda item: item[1]):
        x = frame.x_of(row, time_ns)
        if frame.left <= x <= frame.width:
            painter.drawLine(QLineF(x, y - half, x, y + half))
            width = painter.fontMetrics().horizontalAdvance(phase)
            if named is None or frame.row_pixels < _LABELS_FROM_PIXELS or x - width - 3 < free_from:
                continue
            at, last = QPointF(x - width - 3, y + half - 2), named.get(phase)
            if last is None or abs(at.x() - last.x()) > 25 or abs(at.y() - last.y()) > 150:
                painter.drawText(at, phase)
                named[phase] = at
            free_from = x


def paint_marks(painter: QPainter, frame: Frame, row: TraceRow, site: Site, named: bool) -> None:
    top, height = frame.y_of(row.position - 0.5), frame.row_pixels
    painter.setPen(QPen(colour("other"), line_width(), Qt.PenStyle.DotLine))
    free_from = -1e9
    for mark in sorted(site.marks, key=lambda mark: mark.time_ns):
        ends = (frame.x_of(row, time) for time in (mark.time_ns, mark.end_ns or mark.time_ns))
        left, right = (min(max(x, -_MARGIN), frame.width + _MARGIN) for x in ends)
        painter.fillRect(QRectF(left, top, right - left, height), colour("other", 0.12))
        painter.drawLine(QLineF(left, top, left, top + height))
        if named and height >= _LABELS_FROM_PIXELS and left >= free_from:
            painter.drawText(QPointF(left + 3, top + height - 2), mark.label)
            free_from = left + painter.fontMetrics().horizontalAdvance(mark.label) + 3


def paint_pick(
    painter: QPainter, frame: Frame, row: TraceRow, pick: Pick, chosen: bool, flagged: bool
) -> None:
    """A pick shows on all rows of its station, and is `flagged` on its own channel."""
    x, reach = frame.x_of(row, pick.time_ns), half_width(frame, pick)
    if x + reach < frame.left - _MARGIN or x - reach > frame.width:
        return
    top, height = frame.y_of(row.position - 0.5), frame.row_pixels
    role = {"P": "p", "S": "s"}.get(wave_type(pick.phase), "other") if pick.use_time else "muted"
    left, right = max(x - reach, -_MARGIN), min(x + reach, frame.width + _MARGIN)
    proposed = isinstance(pick, Suggestion)  # dashed, unshaded, and with a question mark
    if reach and (chosen or not proposed):
        painter.fillRect(
            QRectF(left, top, right - left, height), colour(role, 0.28 if chosen else 0.16)
        )
    line = Qt.PenStyle.SolidLine if pick.use_time and not proposed else Qt.PenStyle.DashLine
    painter.setPen(QPen(colour(role), line_width(2 if chosen else 1), line, Qt.PenCapStyle.FlatCap))
    if not -_MARGIN < x < frame.width + _MARGIN:
        return
    painter.drawLine(QLineF(x, top, x, top + height))
    if chosen and reach:
        for edge in (left, right):
            painter.fillRect(QRectF(edge - 1.5, top + height / 2 - 4, 3, 8), colour(role))
    if flagged and height >= _LABELS_FROM_PIXELS:
        painter.save()
        painter.setFont(scaled_font(painter.font(), 1.0, bold=not proposed))
        text, metrics = flag_text(pick) + "?" * proposed, painter.fontMetrics()
        width = metrics.horizontalAdvance(text) + 5
        # To the left of the line, where it does not hide the onset.
        flag = QRectF(x - width, top, width, metrics.ascent() + 2)
        painter.fillRect(flag, colour(role) if chosen else colour("base", 0.75))
        painter.setPen(colour("base" if chosen else role))
        painter.drawText(flag.bottomLeft() + QPointF(2, -2), text)
        painter.restore()
