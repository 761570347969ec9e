"""A panel's row of controls."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from hypodesk.ui.theme import colour

_MARGIN, _GAP, _SEPARATOR = 2, 3, 7
_LEAST_LETTERS = 12  # of a control that takes the room there is


class WrappingBar(QWidget):
    """What does not fit goes on to another row.

    A QToolBar would hide it, behind a button that works only in a main window. The methods keep
    that class's names.
    """

    def __init__(self) -> None:
        super().__init__()
        self._separators: list[QWidget] = []
        self.setOrientation(Qt.Orientation.Horizontal)

    def addWidget(self, widget: QWidget) -> QWidget:
        """Delete what this returns to take the control away again."""
        widget.setParent(self)
        if self.isVisible():
            widget.show()
        return widget

    def addSeparator(self) -> None:
        self._separators.append(self.addWidget(QWidget()))
        self._separators[-1].setFixedSize(_SEPARATOR, self.fontMetrics().height())

    def setOrientation(self, orientation: Qt.Orientation) -> None:
        self._upright = orientation == Qt.Orientation.Vertical
        kinds = QSizePolicy.Policy
        policy = QSizePolicy(kinds.Fixed if self._upright else kinds.Preferred, kinds.Preferred)
        policy.setHeightForWidth(not self._upright)
        self.setSizePolicy(policy)

    def heightForWidth(self, width: int) -> int:
        return max((box.bottom() for _, box in self._places(width)), default=0) + _MARGIN + 2

    def minimumSizeHint(self) -> QSize:
        sizes = [self._size_of(widget) for widget in self._controls()] or [QSize(0, 0)]
        widest, tallest = max(s.width() for s in sizes), max(s.height() for s in sizes)
        height = self.heightForWidth(0) if self._upright else tallest + 2 * _MARGIN + 1
        return QSize(widest + 2 * _MARGIN, height)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Show):
            self._arrange()
            self.updateGeometry()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not self._upright:
                painter.fillRect(0, self.height() - 1, self.width(), 1, colour("grid"))
            for box in (separator.geometry() for separator in self._separators):
                painter.fillRect(box.center().x(), box.top(), 1, box.height(), colour("line"))

    def _controls(self) -> list[QWidget]:
        return [
            child
            for child in self.children()
            if isinstance(child, QWidget) and not child.isWindow() and child.isVisibleTo(self)
        ]

    def _size_of(self, widget: QWidget) -> QSize:
        size = widget.sizeHint().expandedTo(widget.minimumSize()).boundedTo(widget.maximumSize())
        if _stretches(widget):
            size.setWidth(_LEAST_LETTERS * self.fontMetrics().averageCharWidth())
        return size

    def _places(self, width: int) -> Iterator[tuple[QWidget, QRect]]:
        room = 0 if self._upright else width - 2 * _MARGIN + _GAP
        rows: list[list[tuple[QWidget, QSize]]] = []
        spare: list[int] = []
        for widget in self._controls():
            size = self._size_of(widget)
            if not rows or spare[-1] < size.width() + _GAP:
                rows.append([])
                spare.append(room)
            rows[-1].append((widget, size))
            spare[-1] -= size.width() + _GAP
        top = _MARGIN
        for row, free in zip(rows, spare, strict=True):
            left, height = _MARGIN, max(size.height() for _, size in row)
            share = max(free, 0) // max(sum(_stretches(widget) for widget, _ in row), 1)
            for widget, size in row:
                own = size.width() + share * _stretches(widget)
                yield widget, QRect(left, top + (height - size.height()) // 2, own, size.height())
                left += own + _GAP
            top += height + _GAP

    def _arrange(self) -> None:
        for widget, box in self._places(self.width()):
            widget.setGeometry(box)


def _stretches(widget: QWidget) -> bool:
    return bool(widget.sizePolicy().expandingDirections() & Qt.Orientation.Horizontal)
