"""Small pieces that several panels use."""

import html
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QLabel, QScrollArea, QToolBar, QToolButton, QWidget

from hypodesk.ui.theme import icon, is_presenting

ICON_SIZE = QSize(17, 17)
_PRESENTED_SYMBOLS = 1.4


def symbol_size(pixels: float) -> float:
    """The size to draw a marker, or to leave room for type: more for a projector."""
    return pixels * _PRESENTED_SYMBOLS if is_presenting() else pixels


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """A label in which a user's text stays text. `role` is "muted", "warning" or "error"."""
    result = QLabel(text)
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setWordWrap(wrap)
    result.setProperty("role", role)
    return result


def set_role(widget: QLabel, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().polish(widget)


def plain_tip(text: str) -> str:
    """A tool tip that Qt cannot take for markup."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    content.setAutoFillBackground(False)
    return area


class IconButton(QToolButton):
    """A flat button whose icon follows the theme once `retheme` is called."""

    def __init__(
        self, name: str, tip: str, clicked: Callable[[], object] | None = None, role: str = "text"
    ) -> None:
        super().__init__()
        self._name, self._role = name, role
        self.setToolTip(tip)
        self.setAccessibleName(tip)
        self.setIconSize(ICON_SIZE * symbol_size(1))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.retheme()
        if clicked:
            self.clicked.connect(lambda: clicked())

    def retheme(self) -> None:
        self.setIcon(icon(self._name, self._role))


class Choice(QComboBox):
    """A drop-down of values with titles. It tells only of the user's choices."""

    def __init__(self, tip: str, titles: dict[str, str], chosen: Callable[[str], object]) -> None:
        super().__init__()
        self.setToolTip(tip)
        self.setAccessibleName(tip)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._titles: dict[str, str] = {}
        self.offer(titles)
        self.activated.connect(lambda index: chosen(self.itemData(index)))

    def offer(self, titles: dict[str, str]) -> None:
        if titles != self._titles:
            self._titles = titles
            self.clear()
            for value, title in titles.items():
                self.addItem(title, value)

    def show_value(self, value: str) -> None:
        self.setCurrentIndex(self.findData(value))


def tool_bar(*widgets: QWidget) -> QToolBar:
    bar = QToolBar(iconSize=ICON_SIZE * symbol_size(1))
    for widget in widgets:
        bar.addWidget(widget)
    return bar
