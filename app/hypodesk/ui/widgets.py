"""Small pieces that several panels use."""

import html
from collections.abc import Callable

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QToolButton,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from hypodesk.core import Session
from hypodesk.ui.theme import icon, is_presenting
from hypodesk.ui.wrapping_bar import WrappingBar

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


class _Line(QLabel):
    """It ends in an ellipsis where it has no room, and then its tool tip has the whole."""

    def _shown(self) -> str:
        room = self.contentsRect().width()
        return self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, room)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), self.alignment(), self._shown())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._shown() != self.text():
            QToolTip.showText(event.globalPos(), plain_tip(self.text()), self)
            return True
        return super().event(event)


def note(role: str = "muted", wrap: bool = True) -> QLabel:
    """Text that never makes its panel wider: it wraps, or else is cut short with an ellipsis."""
    text = label(role=role, wrap=True) if wrap else _Line(textFormat=Qt.TextFormat.PlainText)
    text.setProperty("role", role)
    text.setContentsMargins(7, 2, 7, 2)
    text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    if wrap:
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return text


def say(text: QLabel, *lines: str) -> None:
    """Show the lines that are not empty. With none, the label takes no room."""
    text.setText("\n".join(filter(None, lines)))
    text.setVisible(any(lines))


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


def column_of(*parts: QWidget | QLayout) -> QWidget:
    """Controls one above another, with the margins that every side panel has."""
    content = QWidget()
    column = QVBoxLayout(content)
    column.setContentsMargins(9, 6, 9, 6)
    column.setSpacing(4)
    for part in parts:
        if isinstance(part, QWidget):
            column.addWidget(part)
        else:
            column.addLayout(part)
    column.addStretch()
    return content


def rule() -> QFrame:
    line = QFrame()
    line.setObjectName("rule")
    return line


def command_button(session: Session, text: str, command: str, tip: str = "") -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(tip)
    button.clicked.connect(lambda: session.run_command(command))
    return button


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

    def paintEvent(self, event: QPaintEvent) -> None:
        """As Qt's own, but a title that is too long ends in an ellipsis."""
        style, option, box = self.style(), QStyleOptionComboBox(), QStyle.ComplexControl.CC_ComboBox
        self.initStyleOption(option)
        field = style.subControlRect(box, option, QStyle.SubControl.SC_ComboBoxEditField, self)
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, field.width() - 2
        )
        with QPainter(self) as painter:
            style.drawComplexControl(box, option, painter, self)
            style.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)


def narrow(choice: Choice) -> Choice:
    """A drop-down that takes the room there is, however long its entries."""
    choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    choice.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return choice


def tool_bar(*widgets: QWidget) -> WrappingBar:
    bar = WrappingBar()
    for widget in widgets:
        bar.addWidget(widget)
    return bar
