"""Warnings and errors, in a strip that stays until it is dismissed and never blocks work."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QListWidget, QListWidgetItem

from hypodesk.core.session import Level
from hypodesk.ui.theme import icon
from hypodesk.ui.widgets import IconButton, plain_tip

_VISIBLE_LINES = 4
_MOST_MESSAGES = 500


class MessageStrip(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("messages")
        self.entries: list[tuple[str, Level]] = []
        self._list = QListWidget()
        self._list.setStyleSheet("background: transparent")
        self._list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._list.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 4, 3)
        row.addWidget(self._list, 1)
        for button in (
            IconButton("mdi6.content-copy", "Copy the messages", self._copy),
            IconButton("mdi6.close", "Dismiss", self.dismiss),
        ):
            row.addWidget(button, alignment=Qt.AlignmentFlag.AlignTop)
        self.hide()

    @property
    def texts(self) -> list[str]:
        return [text for text, _ in self.entries]

    def add(self, text: str, level: Level) -> None:
        if text in self.texts or self._list.count() >= _MOST_MESSAGES:
            return
        item = QListWidgetItem(
            icon("mdi6.alert-circle" if level == "error" else "mdi6.alert", level), text
        )
        item.setToolTip(plain_tip(text))
        self._list.addItem(item)
        self.entries.append((text, level))
        lines = min(self._list.count(), _VISIBLE_LINES)
        self._list.setFixedHeight(self._list.sizeHintForRow(0) * lines + 4)
        self.setFixedHeight(max(self._list.height(), 24) + 7)
        self.show()

    def dismiss(self) -> None:
        self.entries = []
        self._list.clear()
        self.hide()

    def _copy(self) -> None:
        QApplication.clipboard().setText("\n".join(self.texts))
