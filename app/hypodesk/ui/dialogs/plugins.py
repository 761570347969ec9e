"""The list of plugins: what they add, a switch for each, and why one failed."""

from collections import Counter
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from hypodesk.core.registry import Installed, Registry
from hypodesk.folders import plugin_folder
from hypodesk.ui.tables import RowTable, TableColumn
from hypodesk.ui.widgets import label


def _is_on(plugin: Installed) -> bool:
    return plugin.enabled and not plugin.error


def _summary(plugin: Installed) -> str:
    if not _is_on(plugin):
        return plugin.error or "Switched off"
    return plugin.plugin.description if plugin.plugin else ""


class PluginsDialog(QDialog):
    def __init__(self, parent: QWidget, registry: Registry) -> None:
        super().__init__(parent)
        self.setWindowTitle("Plugins")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._registry = registry
        self.table: RowTable[Installed] = RowTable(
            [
                TableColumn("On", _is_on, edit=lambda p, on: registry.set_enabled(p.name, on)),
                TableColumn("Plugin", lambda plugin: plugin.title, sample="x" * 24),
                TableColumn("About", _summary),
            ],
            key=lambda plugin: plugin.name,
            tint=lambda plugin: "error" if plugin.error else "text" if plugin.enabled else "muted",
        )
        self.details = QPlainTextEdit(readOnly=True, placeholderText="Choose a plugin to see more.")
        folder = QPushButton("Open the folder", autoDefault=False)
        folder.clicked.connect(self._open_folder)
        row = QHBoxLayout()
        hint = f"A .py file in {plugin_folder()} is loaded at once, and again whenever it is saved."
        row.addWidget(label(hint, "muted", wrap=True), 1)
        row.addWidget(folder)
        column = QVBoxLayout(self)
        column.addWidget(self.table, 3)
        column.addWidget(self.details, 2)
        column.addLayout(row)
        self.table.chosen.connect(self._describe)
        stop = registry.changed.connect(self._show)
        self.destroyed.connect(lambda: stop())
        self.resize(720, 480)
        self._show()

    def _show(self) -> None:
        plugins = list(self._registry.installed.values())
        self.table.set_rows(plugins)
        for plugin in self.table.selected_rows() or [p for p in plugins if p.error][:1]:
            self.table.set_current(plugin.name)
            self._describe(plugin)

    def _describe(self, plugin: Installed) -> None:
        source = plugin.source if isinstance(plugin.source, Path) else plugin.source.value
        items = plugin.plugin.contributions if plugin.plugin else ()
        counts = Counter(type(item).__name__ for item in items)
        adds = "\n".join(f"{kind}: {count}" for kind, count in counts.items())
        self.details.setPlainText(f"From {source}\n\n{plugin.details or adds}")

    @staticmethod
    def _open_folder() -> None:
        plugin_folder().mkdir(parents=True, exist_ok=True)
        QDesktopServices.openUrl(QUrl.fromLocalFile(plugin_folder()))
