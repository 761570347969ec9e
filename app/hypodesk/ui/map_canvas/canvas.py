"""The map widget."""

import dataclasses
import operator
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from hypodesk.core import MapGesture, MapHandler, Points
from hypodesk.earth.geodesy import Floats, spherical, unit_vector
from hypodesk.ui.map_canvas import furniture, scene
from hypodesk.ui.map_canvas.close_up import CloseUp
from hypodesk.ui.map_canvas.drawing import paint_legends, paint_shapes
from hypodesk.ui.map_canvas.preparing import Prepared, prepare
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.painting import blank_pixmap, is_direct
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import plain_tip

_CLICK_PIXELS = 4
_REACH_PIXELS = 9
_TOOL_KEYS = {
    Qt.Key.Key_Return: "Enter",
    Qt.Key.Key_Enter: "Enter",
    Qt.Key.Key_Delete: "Delete",
    Qt.Key.Key_Backspace: "Delete",
}


class MapCanvas(QWidget):
    """Dragging pans and the wheel zooms, unless the tool takes the drag.

    Until the user moves the map, it keeps the shapes marked `in_fit` in sight by itself.
    """

    hovered = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.view = View().bounded()
        self.following = True
        self.shapes: Sequence[Prepared] = ()
        self.close_up = CloseUp()
        self._tool = MapHandler()
        self._cursor = Qt.CursorShape.ArrowCursor
        self._ground: QPixmap | None = None
        self._scene: QPixmap | None = None
        self._position = ""
        self._pressed_at: QPointF | None = None
        self._last = QPointF()
        self._tool_drags = self._panned = False
        self.setMouseTracking(True)
        self.setMinimumSize(160, 120)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def set_shapes(self, shapes: Sequence[Prepared]) -> None:
        if len(shapes) != len(self.shapes) or any(map(operator.is_not, shapes, self.shapes)):
            self.shapes, self._scene = shapes, None
        self.update()

    def set_tool(self, tool: MapHandler | None) -> None:
        self._tool.cancel()
        self._tool, self._tool_drags = tool or MapHandler(), False
        self._cursor = Qt.CursorShape.CrossCursor if tool else Qt.CursorShape.ArrowCursor
        self.setCursor(self._cursor)
        self.update()

    def set_view(self, view: View, following: bool = False) -> None:
        self.following = following
        if view != self.view:
            self.view = view
            self.redraw()

    def set_projection(self, kind: str) -> None:
        middle = self.view.vector_at(self.width() / 2, self.height() / 2)
        view = dataclasses.replace(self.view, kind=kind)
        view = view.bounded() if np.isnan(middle).any() else view.centred_on(middle)
        # The other two are chosen to see the whole Earth.
        self.set_view(view if kind == "equidistant" else view.fitted(np.empty((0, 3))))

    def fit(self, only_if_needed: bool = False) -> None:
        """Show all that is marked `in_fit`; `only_if_needed` leaves a view that does so well."""
        wanted = scene.points_to_fit(self.shapes)
        if only_if_needed and (not len(wanted) or self._is_filled_by(wanted)):
            return
        view = self.view.fitted(wanted)
        good = self.view.place(wanted)[2].all() and 0.6 < view.scale / self.view.scale < 1.7
        self.set_view(self.view if only_if_needed and good else view, following=True)

    def redraw(self) -> None:
        self._ground = self._scene = None
        self.update()

    def pixel_of(self, latitude: float, longitude: float) -> QPointF:
        x, y, _ = self.view.place(unit_vector([latitude], [longitude]))
        return QPointF(x[0], y[0])

    def gesture_at(self, at: QPointF, keys: Qt.KeyboardModifier | None = None) -> MapGesture | None:
        """What lies under a pixel, or None off the Earth."""
        view, at = self._view_under(at)
        latitude, longitude = map(float, spherical(view.vector_at(at.x(), at.y())))
        if np.isnan(latitude + longitude):
            return None
        held = keys or Qt.KeyboardModifier.NoModifier
        shift, control = held.ShiftModifier in held, held.ControlModifier in held
        return MapGesture(latitude, longitude, view.km_per_pixel, shift, control)

    # Qt's events

    def paintEvent(self, event: QPaintEvent) -> None:
        font = scaled_font(self.font(), 0.85)
        if is_direct.get():
            with QPainter(self) as painter:
                painter.setFont(font)
                scene.paint_map(painter, self.view, self.shapes)
            return
        if self._ground is None or self._ground.devicePixelRatio() != self.devicePixelRatioF():
            self._ground, self._scene = blank_pixmap(self), None
            with QPainter(self._ground) as painter:
                painter.setFont(font)
                scene.paint_ground(painter, self.view)
        if self._scene is None:
            self._scene = self._ground.copy()
            with QPainter(self._scene) as painter:
                painter.setFont(font)
                scene.paint_layers(painter, self.view, self.shapes, self.close_up)
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.drawPixmap(0, 0, self._scene)
            in_hand = [prepare(shape) for shape in self._tool.shapes()]
            paint_shapes(painter, self.view, in_hand)
            paint_legends(painter, self.view, [*self.shapes, *in_hand])
            if self._position:
                furniture.paint_corner_text(painter, self.view, self._position)

    def resizeEvent(self, event: QResizeEvent) -> None:
        view = dataclasses.replace(self.view, width=self.width(), height=self.height())
        self.set_view(view.bounded(), self.following)
        if self.following:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        at = event.position()
        self.set_view(self.view.zoomed(1.3 ** (event.angleDelta().y() / 120), at.x(), at.y()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._cursor == Qt.CursorShape.CrossCursor:  # what a tool places must stay where it is
            self.following = False
        if event.button() not in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            return
        self._pressed_at = self._last = event.position()
        gesture = self.gesture_at(event.position(), event.modifiers())
        left = event.button() == Qt.MouseButton.LeftButton
        self._tool_drags, self._panned = bool(left and gesture and self._tool.press(gesture)), False
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if self._pressed_at is not None and not self._tool_drags:
            self._panned |= (at - self._pressed_at).manhattanLength() > _CLICK_PIXELS
            if self._panned:
                self.set_view(self.view.dragged(*(at - self._last).toTuple()))
                self._last = at
        gesture = self.gesture_at(at, event.modifiers())
        self._show_position(gesture)
        if self._tool_drags and gesture:
            self._last = at
            self._tool.drag(gesture)
        elif gesture and self._pressed_at is None:
            over = self._tool.hover(gesture)
            self.setCursor(Qt.CursorShape.PointingHandCursor if over else self._cursor)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        gesture = self.gesture_at(event.position(), event.modifiers())
        if gesture and event.button() == Qt.MouseButton.LeftButton:
            self._tool.double_click(gesture)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None:
            return
        self._pressed_at, dragged, self._tool_drags = None, self._tool_drags, False
        if dragged:
            gesture = self.gesture_at(event.position(), event.modifiers()) or self.gesture_at(
                self._last
            )
            if gesture:
                self._tool.release(gesture)
        elif not self._panned and (hit := self._point_at(event.position(), "clicked")):
            assert hit[0].clicked
            hit[0].clicked(hit[1])
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._pressed_at, self._tool_drags = None, False
            self._tool.cancel()
            self.update()
        elif name := _TOOL_KEYS.get(Qt.Key(event.key())):
            self._tool.key(name)
            self.update()
        else:
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._show_position(None)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            hit = self._point_at(QPointF(event.pos()), "tip")
            text = hit[0].tip(hit[1]) if hit and hit[0].tip else ""
            QToolTip.showText(event.globalPos(), plain_tip(text), self)
            return True
        return super().event(event)

    def _is_filled_by(self, vectors: Floats) -> bool:
        x, y, seen = self.view.place(vectors)
        return bool(seen.all() and max(np.ptp(x) / self.width(), np.ptp(y) / self.height()) > 0.5)

    def _view_under(self, at: QPointF) -> tuple[View, QPointF]:
        """The map or its close-up, and the pixel within that."""
        inset = self.close_up
        if inset.view and inset.box.contains(at):
            return inset.view, at - inset.box.topLeft()
        return self.view, at

    def _show_position(self, at: MapGesture | None) -> None:
        self._position = ""
        if at:
            digits = int(np.clip(np.ceil(np.log10(111 / at.km_per_pixel)), 1, 5))
            latitude = furniture.format_latitude(at.latitude, digits)
            self._position = f"{latitude}  {furniture.format_longitude(at.longitude, digits)}"
        self.hovered.emit(self._position)
        self.update()

    def _point_at(self, at: QPointF, able: str) -> tuple[Points, int] | None:
        """The nearest marker in reach that has a `tip` or a `clicked`; the topmost of equals."""
        view, at = self._view_under(at)
        best, found = float(_REACH_PIXELS), None
        for item in self.shapes:
            if isinstance(item.shape, Points) and getattr(item.shape, able) and len(item.vectors):
                x, y, seen = view.place(item.vectors)
                away = np.where(seen, np.hypot(x - at.x(), y - at.y()), np.inf)
                if away.min() <= best:
                    best, found = away.min(), (item.shape, int(away.argmin()))
        return found
