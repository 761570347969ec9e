"""The command palette: type a few words, press Enter."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QVBoxLayout, QWidget

from hypodesk.core import Command
from hypodesk.ui.commands import Commands
from hypodesk.ui.tables import RowTable, TableColumn


def command_columns(commands: Commands) -> list[TableColumn[Command]]:
    return [
        TableColumn("Command", lambda c: c.title, sample="x" * 44),
        TableColumn("Menu", lambda c: c.menu.replace("/", " › "), sample="x" * 20),
        TableColumn("Keys", lambda c: ",  ".join(commands.keys(c.id)), sample="x" * 14),
    ]


def matching(commands: Commands, query: str) -> list[Command]:
    """The commands that have every word of a query, those with it in their title first."""
    words = query.lower().split()

    def has_words(text: str) -> bool:
        return all(word in text.lower() for word in words)

    found = [c for c in commands.commands.values() if has_words(f"{c.menu} {c.title}")]
    return sorted(found, key=lambda command: not has_words(command.title))


class Palette(QDialog):
    def __init__(self, parent: QWidget, commands: Commands) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._commands = commands
        self.query = QLineEdit(placeholderText="Type a command")
        self.table = RowTable(command_columns(commands), key=lambda command: command.id)
        self.table.horizontalHeader().hide()
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 6, 6)
        column.addWidget(self.query)
        column.addWidget(self.table)
        self.query.textChanged.connect(self._search)
        self.query.returnPressed.connect(self._run)
        self.table.clicked.connect(self._run)
        self.resize(660, 360)
        self.move(parent.geometry().center().x() - 330, parent.geometry().top() + 50)
        self.query.setFocus()
        self._search("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self.table.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _search(self, query: str) -> None:
        found = [c for c in matching(self._commands, query) if self._commands.is_enabled(c.id)]
        self.table.set_rows(found)
        self.table.set_current(found[0].id if found else "")

    def _run(self) -> None:
        chosen = self.table.selected_rows()
        self.hide()
        for command in chosen[:1]:
            self._commands.run(command.id)
        self.close()
