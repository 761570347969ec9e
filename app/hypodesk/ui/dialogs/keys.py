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

from hypodesk.core import KeyMap, Session
from hypodesk.ui.commands import Commands
from hypodesk.ui.dialogs.palette import command_columns, matching
from hypodesk.ui.tables import RowTable
from hypodesk.ui.widgets import Choice, label


class KeysDialog(QDialog):
    def __init__(self, parent: QWidget, commands: Commands, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keys")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._commands, self._session = commands, session
        self.query = QLineEdit(placeholderText="Search")
        self.table = RowTable(command_columns(commands), key=lambda command: command.id)
        self.table.setSelectionMode(RowTable.SelectionMode.SingleSelection)
        self.editor = QKeySequenceEdit(maximumSequenceLength=1)
        self.note = label("Choose a command, then press its new key in the box.", "muted")
        row = QHBoxLayout()
        row.addWidget(label("New key"))
        row.addWidget(self.editor, 1)
        unbind = QPushButton("No key", autoDefault=False)
        unbind.clicked.connect(lambda: self._bind([]))
        maps = {keys.id: keys.title for keys in session.registry.all(KeyMap)}
        self.key_map = Choice("Replace all keys", {"": "Hypodesk's keys", **maps}, self._adopt)
        self.key_map.show_value(session.settings.get("key_map", ""))
        row.addWidget(unbind)
        row.addWidget(self.key_map)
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

    def _adopt(self, id: str) -> None:
        session, commands = self._session, self._commands
        session.settings.set("keys", {})
        session.settings.set("key_map", id)
        commands.bind_keys()
        if chosen := session.registry.get(KeyMap, id):
            with session.guard(chosen):
                for command, keys in session.call(chosen).items():
                    if command in commands.commands:
                        commands.rebind(command, keys)
        self.note.setText(f"All keys are now {self.key_map.currentText()}.")
        self._show()
