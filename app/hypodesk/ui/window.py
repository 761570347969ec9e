"""The main window."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEventLoop, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QMainWindow,
    QMessageBox,
    QScrollArea,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from hypodesk.core import Command, Example, Session, Topic, Update, Workspace
from hypodesk.core.documents import Documents
from hypodesk.core.importing import Question
from hypodesk.core.log import start_log
from hypodesk.core.session import Level
from hypodesk.ui.commands import Commands
from hypodesk.ui.dialogs.question import QuestionDialog
from hypodesk.ui.docks import DockArea
from hypodesk.ui.messages import MessageStrip
from hypodesk.ui.start_page import start_page
from hypodesk.ui.status_bar import StatusBar
from hypodesk.ui.theme import PRESENTED_TYPE, THEMES, apply_theme, present
from hypodesk.ui.widgets import IconButton
from hypodesk.ui.window_commands import window_commands

_PLUGIN_POLL_MS = 700


class Window(QMainWindow):
    """It owns the session, and closes it. With `scratch`, no project file is ever changed."""

    _woken = Signal()

    def __init__(self, session: Session, scratch: bool = False) -> None:
        super().__init__()
        self.session, self.documents = session, Documents(session, scratch)
        self.workspaces: list[Workspace] = []
        self._wanted_workspace = session.settings.get("workspace", "")
        self._plugins_stale = False
        self.set_theme(session.settings.get("theme", _system_theme()), remember=False)

        self.messages, self.status = MessageStrip(), StatusBar(self.documents)
        self.docks, self.start_page = DockArea(session), QScrollArea(widgetResizable=True)
        self.commands = Commands(self, self.docks, session)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.docks)
        middle = QWidget()
        self.setCentralWidget(middle)
        centre = QVBoxLayout(middle)
        centre.setContentsMargins(0, 0, 0, 0)
        centre.setSpacing(0)
        centre.addWidget(self.messages)
        centre.addWidget(self._pages, 1)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.resize(_first_size())
        self.restoreGeometry(QByteArray.fromBase64(session.settings.get("geometry", "").encode()))

        self._woken.connect(session.jobs.deliver, Qt.ConnectionType.QueuedConnection)
        session.jobs.wake = self._woken.emit
        self._releases = [
            start_log(lambda text: session.jobs.call_soon(partial(self._notified, text, "error"))),
            session.updated.connect(self._updated),
            session.notified.connect(self._notified),
            session.readout.connect(self.status.readout.setText),
            session.command_requested.connect(self.commands.run),
            session.example_requested.connect(self.open_example),
            session.jobs.changed.connect(self.status.jobs_changed),
            session.registry.changed.connect(self._plugins_changed),
        ]
        if not scratch:  # or there is nobody to ask
            self._releases.append(self.documents.importer.asked.connect(self._ask))
        self._plugin_poll = QTimer(self, interval=_PLUGIN_POLL_MS)
        self._plugin_poll.timeout.connect(session.registry.rescan)
        self._plugin_poll.start()
        self.docks.rearranged.connect(self._mark_workspace)
        self._sync_plugins(force=True)
        for plugin in session.registry.installed.values():
            if plugin.error:
                session.report_plugin(plugin)
        session.start_services()
        self.show_start_page()
        self._show_title()

    # What commands do

    def show_start_page(self) -> None:
        self.docks.save_layout()
        if self.start_page.widget():  # later, because one of its buttons may be the caller
            self.start_page.takeWidget().deleteLater()
        self.start_page.setWidget(start_page(self.documents, self.width()))
        self._pages.setCurrentWidget(self.start_page)
        self._mark_workspace()

    def enter(self, workspace: Workspace | None = None) -> None:
        """Show the docks: in a workspace, or as they last were."""
        self._pages.setCurrentWidget(self.docks)
        if workspace:
            self._wanted_workspace = workspace.id
            self.session.settings.set("workspace", workspace.id)
        wanted = [w for w in self.workspaces if w.id == self._wanted_workspace] or self.workspaces
        # A preset is laid out in shares of the window, so it waits until that has its size.
        if wanted and self.isVisible() and wanted[0] is not self.docks.workspace:
            self.docks.enter(wanted[0])
        self._mark_workspace()

    def reveal(self, panel_id: str) -> None:
        self.enter()
        self.docks.reveal(panel_id)

    def open_example(self, example: Example, workspace: Workspace | None = None) -> None:
        workspace = workspace or self.session.registry.get(Workspace, example.workspace)
        self._wanted_workspace = workspace.id if workspace else ""
        self.documents.open_example(example)

    def set_theme(self, name: str, remember: bool = True) -> None:
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        apply_theme(application, name if name in THEMES else THEMES[0])
        if remember:
            self.session.settings.set("theme", name)
        for button in self.findChildren(IconButton):
            button.retheme()
        self.session.announce(Topic.THEME)

    def set_presenting(self, on: bool) -> None:
        """Panels measure their type when they are made, so they are made again."""
        bar, usual_size = self.menuBar(), self.font().pointSizeF()
        is_tight = bar.sizeHint().width() * PRESENTED_TYPE > self.width()
        present(on)
        bar.setStyleSheet(f"font-size: {usual_size}pt" if on and is_tight else "")
        self.docks.remake_panels()
        if self._pages.currentWidget() is self.start_page:
            self.show_start_page()
        self.session.announce(Topic.THEME)

    @property
    def is_idle(self) -> bool:
        """Whether every job has ended and every panel shows its result."""
        panels = (dock.panel for dock in self.docks.docks.values())
        behind = any(panel.is_behind for panel in panels if panel)
        return not (self.session.jobs.active or behind or self._plugins_stale)

    def settle(self) -> None:
        """Run the event loop until the window is idle."""
        calm, loop = 0, QEventLoop()
        while calm < 2:
            QTimer.singleShot(5, loop.quit)
            loop.exec()
            calm = calm + 1 if self.is_idle else 0

    # Qt's events

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._pages.currentWidget() is self.docks:
            self.enter()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the source would delete
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.documents.open_files([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._releases:
            return
        self.session.project.flush()
        if self.documents.save_error and not self._may_lose_edits():
            event.ignore()
            return
        self.docks.save_layout()
        self.session.settings.set("geometry", bytes(self.saveGeometry().toBase64().data()).decode())
        self._plugin_poll.stop()
        self.session.jobs.wake = lambda: None
        while self._releases:
            self._releases.pop()()
        self.docks.dispose()
        self.documents.close()

    # Keeping up with the session

    def _may_lose_edits(self) -> bool:
        buttons = QMessageBox.StandardButton
        box = QMessageBox(QMessageBox.Icon.Warning, "Edits are not saved", "", parent=self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(f"{self.documents.save_error}\n\nSave the project somewhere else?")
        box.setStandardButtons(buttons.Save | buttons.Discard | buttons.Cancel)
        answer = box.exec()
        if answer == buttons.Save:
            self.commands.run("file.save_as")
        return answer == buttons.Discard or not self.documents.save_error

    def _updated(self, update: Update) -> None:
        self._show_title()
        if Topic.PROJECT in update.subjects:
            self.messages.dismiss()
            if self.docks.workspace:
                self.session.choose_tool(self.docks.workspace.tool)
        if error := self.documents.save_error:
            self.messages.add(f"{error}. Your edits are in memory: use Save As.", "error")
        edited = self.session.project.undo_label and update.subjects - set(Topic)
        if Topic.PROJECT in update.subjects or (edited and self.start_page.isVisible()):
            self.enter()

    def _ask(self, question: Question) -> None:
        QuestionDialog(self, self.session, question).show()

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.documents.title} – Hypodesk")
        self.status.show_saved()

    def _notified(self, text: str, level: Level) -> None:
        if level == "info":
            self.status.tell(text)
        else:
            self.messages.add(text, level)

    def _plugins_changed(self) -> None:
        # Not at once: the plugin that failed may be the caller, and its widgets are about to go.
        self._plugins_stale = True
        QTimer.singleShot(0, self, self._sync_plugins)

    def _sync_plugins(self, force: bool = False) -> None:
        if not (force or (self._plugins_stale and self._releases)):
            return
        self._plugins_stale = False
        registry = self.session.registry
        self.workspaces = sorted(registry.all(Workspace), key=lambda workspace: workspace.order)
        self.docks.sync()
        self.commands.rebuild([*window_commands(self), *registry.all(Command)])
        self._switcher = QWidget(self)
        switcher = QHBoxLayout(self._switcher)
        switcher.setContentsMargins(0, 2, 6, 1)
        switcher.setSpacing(2)
        for workspace in self.workspaces:
            button = QToolButton()
            button.setObjectName("workspace")
            button.setText(workspace.title)
            button.setCheckable(True)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(partial(lambda chosen, *_: self.enter(chosen), workspace))
            switcher.addWidget(button)
        if old := self.menuBar().cornerWidget():
            old.deleteLater()
        self.menuBar().setCornerWidget(self._switcher)
        self._switcher.show()
        self._mark_workspace()
        self.session.announce(Topic.PLUGINS)

    def _mark_workspace(self) -> None:
        current = self.docks.workspace if self._pages.currentWidget() is self.docks else None
        for button, workspace in zip(
            self._switcher.findChildren(QToolButton), self.workspaces, strict=True
        ):
            button.setChecked(workspace is current)


def _first_size() -> QSize:
    """With room for the frame on a small screen."""
    usual, room = QSize(1366, 768), QApplication.primaryScreen().availableSize() - QSize(4, 36)
    return usual if QApplication.platformName() == "offscreen" else usual.boundedTo(room)


def _system_theme() -> str:
    return "dark" if QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else "light"
