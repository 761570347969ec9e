"""Rings around the controls that a step speaks of, found by what the student can read on them."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QObject, QPoint, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QAbstractButton,
    QDockWidget,
    QMainWindow,
    QMenu,
    QMenuBar,
    QScrollArea,
    QWidget,
)

from hypodesk.core import Session
from hypodesk.ui.theme import colour, line_width
from hypodesk_plugins.lessons.course import MENU, panel_named

_FOLLOW_MS = 120
_MARGIN = 3


class Ring(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def paintEvent(self, event: QPaintEvent) -> None:
        width = 1 + line_width(1.5)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colour("other"), width))
            inner = QRectF(self.rect()).adjusted(width / 2, width / 2, -width / 2, -width / 2)
            painter.drawRoundedRect(inner, 5, 5)


class Pointer(QObject):
    """It looks again several times a second, since panels move and menus open."""

    def __init__(self, owner: QWidget, session: Session) -> None:
        super().__init__(owner)
        self._owner, self._session = owner, session
        self._points: Sequence[tuple[str, ...]] = ()
        self._scrolled: set[tuple[str, ...]] = set()
        self.rings: dict[tuple[str, ...], Ring] = {}
        self._timer = QTimer(self, interval=_FOLLOW_MS)
        self._timer.timeout.connect(self.follow)

    def point_at(self, points: Sequence[tuple[str, ...]], anew: bool = False) -> None:
        if anew or points != self._points:
            self._points, self._scrolled = points, set()
            self._timer.start() if points else self._timer.stop()
        self.follow()

    def follow(self) -> None:
        points = self._points if self._owner.isVisible() else ()
        places = {point: place for point in points if (place := self._place(point))}
        for point, ring in list(self.rings.items()):
            if point not in places or ring.parentWidget() is not places[point][0].window():
                self.rings.pop(point).hide()
                ring.deleteLater()
        for point, (widget, part) in places.items():
            top = widget.window()
            ring = self.rings[point] = self.rings.get(point) or Ring(top)
            box = QRect(widget.mapTo(top, part.topLeft()), part.size())
            ring.setGeometry(box.adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN) & top.rect())
            if ring.isHidden():
                ring.show()
                ring.raise_()

    def control(self, point: tuple[str, ...]) -> QWidget | None:
        """A panel, or the control in it whose name, text or tool tip begins with the words."""
        panel = panel_named(self._session, point[0])
        dock = self._window().findChild(QDockWidget, panel.id) if panel else None
        if dock is None or len(point) == 1:
            return dock
        wanted, widgets = (
            point[1].casefold(),
            [w for w in dock.findChildren(QWidget) if w.isVisible()],
        )
        named = [(name.casefold(), w) for w in widgets for name in _names(w)]
        exact = (widget for name, widget in named if name == wanted)
        return next(exact, None) or next((w for name, w in named if name.startswith(wanted)), None)

    def _window(self) -> QMainWindow:
        """Not `window()`, which is the lesson's dock when that floats."""
        widget = self._owner
        while parent := widget.parentWidget():
            widget = parent
        assert isinstance(widget, QMainWindow)
        return widget

    def _place(self, point: tuple[str, ...]) -> tuple[QWidget, QRect] | None:
        if point[0].lower() == MENU:
            return _menu_entry(self._window().menuBar(), point[1:])
        if not ((widget := self.control(point)) and widget.isVisible()):
            return None
        if point not in self._scrolled:
            self._scrolled.add(point)
            _scroll_to(widget)
        seen = widget.visibleRegion().boundingRect()
        if isinstance(widget, QDockWidget):  # its children cover it, and a hidden tab is far off
            in_sight = widget.mapTo(widget.window(), QPoint()).x() >= 0
            seen = (
                widget.rect().adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
                if in_sight
                else QRect()
            )
        return None if seen.isEmpty() else (widget, seen)


def _names(widget: QWidget) -> Iterator[str]:
    yield widget.accessibleName()
    if isinstance(widget, QAbstractButton):
        yield widget.text()
    yield widget.toolTip()


def _scroll_to(widget: QWidget) -> None:
    above = widget.parentWidget()
    while above and not isinstance(above, QScrollArea):
        above = above.parentWidget()
    if isinstance(above, QScrollArea):
        above.ensureWidgetVisible(widget, 0, 12)


def _menu_entry(bar: QMenuBar, titles: Sequence[str]) -> tuple[QWidget, QRect] | None:
    """The next entry to take, in the last menu of the way that is open."""
    menus = {menu.menuAction(): menu for menu in bar.window().findChildren(QMenu)}
    holder: QMenuBar | QMenu | None = bar
    found = None
    for title in titles:
        if not (holder and holder.isVisible() and (action := _entry(holder.actions(), title))):
            break
        found, holder = (holder, holder.actionGeometry(action)), menus.get(action)
    return found


def _entry(actions: Sequence[QAction], title: str) -> QAction | None:
    texts = ((action.text().replace("&", "").casefold(), action) for action in actions)
    return next((action for text, action in texts if text.startswith(title.casefold())), None)
