"""The list of keys, where they can be changed."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QKeySequenceEdit,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from hypodesk.core.settings import Settings
from hypodesk.ui.commands import Commands
from hypodesk.ui.dialogs.palette import command_columns, matching
from hypodesk.ui.tables import RowTable
from hypodesk.ui.widgets import label


class KeysDialog(QDialog):
    def __init__(self, parent: QWidget, commands: Commands, settings: Settings) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keys")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._commands, self._settings = commands, settings
        self.query = QLineEdit(placeholderText="Search")
        self.table = RowTable(command_columns(commands), key=lambda command: command.id)
        self.table.setSelectionMode(RowTable.SelectionMode.SingleSelection)
        self.editor = QKeySequenceEdit(maximumSequenceLength=1)
        self.note = label("Choose a command, then press its new key in the box.", "muted")
        row = QHBoxLayout()
        row.addWidget(label("New key"))
        row.addWidget(self.editor, 1)
        for title, action in (("No key", lambda: self._bind([])), ("Reset all", self._reset)):
            button = QPushButton(title, autoDefault=False)
            button.clicked.connect(action)
            row.addWidget(button)
        column = QVBoxLayout(self)
        column.addWidget(self.query)
        column.addWidget(self.table)
        column.addLayout(row)
        column.addWidget(self.note)
        self.query.textChanged.connect(self._show)
        self.editor.keySequenceChanged.connect(self._typed)
        self.resize(720, 560)
        self._show()

    def _show(self) -> None:
        found = matching(self._commands, self.query.text())
        self.table.set_rows(sorted(found, key=lambda command: not command.keys))

    def _typed(self, sequence: QKeySequence) -> None:
        if not sequence.isEmpty():
            self._bind([sequence.toString()])

    def _bind(self, keys: list[str]) -> None:
        for command in self.table.selected_rows():
            if command.id in self._commands.commands:
                losers = ", ".join(c.title for c in self._commands.rebind(command.id, keys))
                text = f"{command.title}: {keys[0] if keys else 'no key'}"
                self.note.setText(text + (f", taken from {losers}" if losers else ""))
        self._show()

    def _reset(self) -> None:
        self._settings.set("keys", {})
        self._commands.bind_keys()
        self.note.setText("All keys are as they came.")
        self._show()
