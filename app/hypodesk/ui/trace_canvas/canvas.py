"""The trace widget: it draws, pans and zooms, and leaves the rest to a tool."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QEnterEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QLineEdit, QWidget

from hypodesk.ui.painting import is_direct
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.trace_canvas import backdrop
from hypodesk.ui.trace_canvas.frame import Frame, TraceRow
from hypodesk.ui.trace_canvas.picture import Picture

_SPAN_S = (0.002, 4e8)
_FURTHEST_S = 4e9
_GAIN = (1 / 64, 1e6)
_LEAST_ROW_PIXELS = 3.0
_USUAL_ROW_PIXELS = (26.0, 150.0)
_CLICK_PIXELS = 3
_REST_MS = 120  # after a pan, until the traces are fitted to what is now in sight
_Keys = Qt.KeyboardModifier


class TraceTool:
    """What the left button does, and what is drawn over the traces."""

    def press(self, at: QPointF, keys: _Keys) -> bool:
        """Return True to have the drag, or False to let the canvas pan."""
        return False

    def drag(self, at: QPointF) -> None:
        """The mouse has moved far enough for a press not to be a click."""

    def release(self) -> None:
        """The end of a press that the tool took."""

    def click(self, at: QPointF) -> None:
        """A press that the tool left, without movement."""

    def double_click(self, at: QPointF) -> None:
        """It follows a press and its release."""

    def hover(self, at: QPointF | None) -> None:
        """The mouse has moved, or left."""

    def paint(self, painter: QPainter, frame: Frame) -> None:
        """Draw over the traces. The painter is clipped to the plot."""


class TraceCanvas(QWidget):
    """The wheel zooms time; with Ctrl it sets the gain, with Shift it scrolls the rows."""

    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.frame, self.axes, self.tool = Frame(), backdrop.Axes(), TraceTool()
        self.pointer: QPointF | None = None
        self._lit = ""
        self._rows_on_page: float | None = None
        self._picture: Picture | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._fit_again)
        self._pressed_at: QPointF | None = None
        self._tool_drags = self._dragging = False
        self.setMouseTracking(True)
        self.setMinimumSize(240, 100)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFont(scaled_font(self.font(), 0.9))
        self.change(axis_pixels=max(self.frame.axis_pixels, self.fontMetrics().height() + 8))

    @property
    def is_sliding(self) -> bool:
        return self._rest.isActive()

    def set_rows(self, rows: Sequence[TraceRow], axes: backdrop.Axes) -> None:
        if axes != self.axes:
            self.axes, self._picture = axes, None
        width = self.fontMetrics().horizontalAdvance
        longest = max((row.title for row in rows), key=len, default="")
        widest = max((f"{row.title}{row.detail}" for row in rows), key=len, default="")
        left = max(
            width(f"{longest}W") + width("0000 km") + 22,
            width(f"{widest}W") + 18,
            width("0000-00-00 UTC") + 12,
        )
        self.change(rows=tuple(rows), left=left)

    def light(self, group_or_key: str) -> None:
        if group_or_key != self._lit:
            self._lit = group_or_key
            self.redraw()

    def change(self, **values: Any) -> None:
        """Set fields of the frame, within their limits."""
        frame = dataclasses.replace(self.frame, **values)
        fitting = frame.plot_height / frame.extent_rows
        if self._rows_on_page is None:
            row_pixels = _within(fitting, *_USUAL_ROW_PIXELS)
        else:
            row_pixels = max(frame.plot_height / self._rows_on_page, _LEAST_ROW_PIXELS)
        overflow = max(frame.extent_rows * row_pixels - frame.plot_height, 0)
        frame = dataclasses.replace(
            frame,
            start_s=_within(frame.start_s, -_FURTHEST_S, _FURTHEST_S),
            span_s=_within(frame.span_s, *_SPAN_S),
            gain=_within(frame.gain, *_GAIN),
            row_pixels=row_pixels,
            scroll_pixels=_within(frame.scroll_pixels, 0, overflow),
        )
        if frame != self.frame:
            if frame.start_s != self.frame.start_s:
                self._rest.start()
            self.frame = frame
            self.update()
            self.moved.emit()

    def zoom_time(self, factor: float, x: float | None = None) -> None:
        """About a pixel; by default the pointer's, or the middle."""
        frame = self.frame
        if x is None:
            x = self.pointer.x() if self.pointer else frame.left + frame.plot_width / 2
        anchor, span = frame.seconds_at(x), _within(frame.span_s / factor, *_SPAN_S)
        self.change(start_s=anchor - (anchor - frame.start_s) * span / frame.span_s, span_s=span)

    def zoom_rows(self, factor: float) -> None:
        frame = self.frame
        y = self.pointer.y() if self.pointer else 0.0
        position = (y + frame.scroll_pixels) / frame.row_pixels
        wanted = frame.plot_height / frame.row_pixels / factor
        self.show_rows(_within(wanted, 1, frame.extent_rows))
        self.change(scroll_pixels=position * self.frame.row_pixels - y)

    def show_rows(self, count: float | None) -> None:
        """Fit so many rows on the page; None goes back to a comfortable height."""
        self._rows_on_page = count
        self.change()

    def scroll_to(self, row: TraceRow) -> None:
        frame = self.frame
        top = row.position * frame.row_pixels
        self.change(
            scroll_pixels=_within(
                frame.scroll_pixels, top + frame.row_pixels - frame.plot_height, top
            )
        )

    def abandon_drag(self) -> None:
        self._pressed_at, self._tool_drags = None, False

    def redraw(self) -> None:
        self._picture = None
        self.update()

    def _ready_picture(self) -> Picture:
        picture, ratio = self._picture, self.devicePixelRatioF()
        if not (picture and picture.ratio == ratio and picture.slide_to(self.frame)):
            picture = self._picture = Picture(self.frame, self.axes, self._lit, self.font(), ratio)
            self._rest.stop()
        return picture

    def _fit_again(self) -> None:
        if self._picture and self._picture.frame != self.frame:
            self.redraw()

    # Qt's events

    def paintEvent(self, event: QPaintEvent) -> None:
        frame = self.frame
        plot = QRectF(frame.left, 0, frame.plot_width, frame.plot_height)
        with QPainter(self) as painter:
            if is_direct.get():
                backdrop.paint_frame(painter, frame, self.axes, self._lit)
            else:
                self._ready_picture().paint(painter, frame)
            painter.setClipRect(plot)
            self.tool.paint(painter, frame)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.change(width=self.width(), height=self.height())

    def wheelEvent(self, event: QWheelEvent) -> None:
        frame, keys, self.pointer = self.frame, event.modifiers(), event.position()
        across, up = event.angleDelta().x() / 120, event.angleDelta().y() / 120
        if _Keys.ControlModifier in keys and _Keys.ShiftModifier in keys:
            self.zoom_rows(1.2 ** (up + across))
        elif _Keys.ControlModifier in keys:
            self.change(gain=frame.gain * 1.3**up)
        elif _Keys.ShiftModifier in keys or self.pointer.x() < frame.left:
            self.change(scroll_pixels=frame.scroll_pixels - (up + across) * 70)
        elif abs(across) > abs(up):
            self.change(start_s=frame.start_s - across * frame.span_s / 10)
        else:
            self.zoom_time(1.35**up)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pointer = event.position()
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            left = event.button() == Qt.MouseButton.LeftButton
            self._pressed_at, self._dragging = event.position(), False
            self._tool_drags = left and self.tool.press(event.position(), event.modifiers())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self.pointer = event.position()
        if self._pressed_at is not None:
            self._dragging |= (at - self._pressed_at).manhattanLength() > _CLICK_PIXELS
            if self._dragging and self._tool_drags:
                self.tool.drag(at)
            elif self._dragging:
                frame, step, self._pressed_at = self.frame, at - self._pressed_at, at
                self.change(
                    start_s=frame.start_s - step.x() / frame.plot_width * frame.span_s,
                    scroll_pixels=frame.scroll_pixels - step.y(),
                )
        self.tool.hover(at)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None or event.button() == Qt.MouseButton.RightButton:
            return
        taken = self._tool_drags
        self.abandon_drag()
        if taken:
            self.tool.release()
        elif not self._dragging and event.button() == Qt.MouseButton.LeftButton:
            self.tool.click(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.pointer = event.position()
        if event.button() == Qt.MouseButton.LeftButton:
            self.tool.double_click(event.position())

    def enterEvent(self, event: QEnterEvent) -> None:
        # The keys should act where the mouse is, unless the user is typing somewhere.
        if not isinstance(QApplication.focusWidget(), QLineEdit | QAbstractSpinBox | QComboBox):
            self.setFocus()

    def leaveEvent(self, event: QEvent) -> None:
        if QApplication.activePopupWidget() is None:  # a context menu acts where it was opened
            self.pointer = None
            self.tool.hover(None)
            self.update()


def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
