"""Selecting a stretch of time with the mouse."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from hypodesk.core import Session, TimeWindow
from hypodesk.model import NS
from hypodesk.ui import colour
from hypodesk.ui.trace_canvas import Frame, TraceCanvas, TraceRow

_REACH_PIXELS = 4
_HANDLE_PIXELS, _BAR_PIXELS = 12, 4  # the bar is thin, so as not to hide the first row


class WindowTool:
    """Ctrl and a drag make the window. Its edges resize it, and the bar at its top moves it."""

    def __init__(self, session: Session, canvas: TraceCanvas) -> None:
        self._session, self._canvas = session, canvas
        self._row: TraceRow | None = None
        self._anchor_ns, self._moving = 0, False
        self._before: TimeWindow | None = None

    @property
    def is_dragging(self) -> bool:
        return self._row is not None

    def part_at(self, at: QPointF) -> str:
        """Which of "start", "end" and "bar" is under a pixel, if any."""
        frame, window = self._canvas.frame, self._session.window
        if not (window and at.x() >= frame.left and (row := self._row_near(at))):
            return ""
        left, right = frame.x_of(row, window.start_ns), frame.x_of(row, window.end_ns)
        if at.y() <= _HANDLE_PIXELS and left - _REACH_PIXELS <= at.x() <= right + _REACH_PIXELS:
            return "bar"
        away, part = min((abs(at.x() - left), "start"), (abs(at.x() - right), "end"))
        return part if away <= _REACH_PIXELS else ""

    def press(self, at: QPointF, anew: bool) -> bool:
        part, self._before = "" if anew else self.part_at(at), self._session.window
        self._row = self._row_near(at) if part or anew else None
        if self._row:
            self._anchor_ns, self._moving = self._time(self._row, at), part == "bar"
            if self._before and part in ("start", "end"):
                self._anchor_ns = self._before.start_ns if part == "end" else self._before.end_ns
        return self.is_dragging

    def drag(self, at: QPointF) -> None:
        if not self._row:
            return
        now_ns, old = self._time(self._row, at), self._before
        if self._moving and old:
            shift = now_ns - self._anchor_ns
            self._session.select_window(TimeWindow(old.start_ns + shift, old.end_ns + shift))
        elif now_ns != self._anchor_ns:
            self._session.select_window(TimeWindow(*sorted((self._anchor_ns, now_ns))))

    def release(self) -> None:
        self._row = None

    def cancel(self) -> None:
        if self.is_dragging:
            self._session.select_window(self._before)
        self.release()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if not (window := self._session.window) or not frame.visible:
            return
        aligned = len({row.reference_ns for row in frame.visible}) > 1
        painter.setPen(QPen(colour("accent", 0.7), 0))
        for place, row in enumerate(frame.visible if aligned else frame.visible[:1]):
            ends = (frame.x_of(row, time) for time in (window.start_ns, window.end_ns))
            left, right = (min(max(x, -10), frame.width + 10) for x in ends)
            top = frame.y_of(row.position - 0.5) if aligned else 0
            band = QRectF(
                left, top, right - left, frame.row_pixels if aligned else frame.plot_height
            )
            painter.fillRect(band, colour("accent", 0.1))
            painter.drawLines([QLineF(x, band.top(), x, band.bottom()) for x in (left, right)])
            if place == 0:
                bar = QRectF(left, 0, right - left, _BAR_PIXELS)
        painter.fillRect(bar, colour("accent"))
        text = f"{(window.end_ns - window.start_ns) / NS:.4g} s"
        metrics = painter.fontMetrics()
        tag = QRectF(0, 0, metrics.horizontalAdvance(text) + 6, metrics.ascent() + 2)
        before = bar.left() - tag.width()
        tag.moveLeft(before if before > frame.left else bar.right())
        if bar.right() > frame.left and bar.left() < frame.width:
            painter.fillRect(tag, colour("accent"))
            painter.setPen(colour("base"))
            painter.drawText(tag, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

    def _row_near(self, at: QPointF) -> TraceRow | None:
        frame = self._canvas.frame
        return frame.row_at(at.y()) or next(iter(frame.visible), None)

    def _time(self, row: TraceRow, at: QPointF) -> int:
        return round(self._canvas.frame.time_at(row, at.x()), -6)
