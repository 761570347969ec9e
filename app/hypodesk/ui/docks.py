"""The docks, and their arrangement in each workspace."""

from itertools import pairwise

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDockWidget,
    QHBoxLayout,
    QLineEdit,
    QMainWindow,
    QWidget,
)

from hypodesk.core import Panel, Session, Topic, Workspace
from hypodesk.core.contributions import Contribution, resolve
from hypodesk.errors import HypodeskError
from hypodesk.ui.form_panel import FormPanel, form_id, with_forms
from hypodesk.ui.panel import PanelWidget
from hypodesk.ui.theme import is_presenting, scaled_font
from hypodesk.ui.widgets import IconButton, label

_EDITING_KEYS = [Qt.Key[f"Key_{name}"] for name in ("Return", "Enter", "Up", "Down", "Tab")]
_HORIZONTAL, _VERTICAL = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class Dock(QDockWidget):
    """A frame whose panel is made when it is first shown."""

    def __init__(self, id: str, contribution: Contribution, session: Session) -> None:
        super().__init__(contribution.title)
        self.setObjectName(id)
        self.contribution, self._session = contribution, session
        self.panel: PanelWidget | None = None
        self._in_front = False
        self.setWidget(QWidget())
        bar = QWidget()
        title = self._title = label(contribution.title, role="muted")
        title.setFont(scaled_font(self.font(), 0.92, bold=True))
        close = IconButton("mdi6.close", f"Close {contribution.title}", self.close, role="muted")
        ask = IconButton("mdi6.help", f"Help on {contribution.title} (?)", self._ask, role="muted")
        ask.setIconSize(ask.iconSize() * 0.75)
        row = QHBoxLayout(bar)
        row.setContentsMargins(6, 1, 1, 1)
        row.addWidget(title, 1)
        for button in (ask, close):
            button.setFixedSize(18, 18)
            row.addWidget(button)
        row.setSpacing(0)
        bar.setObjectName("title")
        self.setTitleBarWidget(bar)
        self.visibilityChanged.connect(self._shown)

    @property
    def is_banner(self) -> bool:
        return isinstance(self.contribution, Panel) and self.contribution.banner

    def ensure_panel(self) -> PanelWidget | None:
        session, contribution = self._session, self.contribution
        if self.panel is None:
            with session.guard(contribution):
                if self.objectName() == form_id(contribution):
                    panel: PanelWidget = FormPanel(session, contribution)
                else:
                    panel = resolve(contribution.code)(session)
                if not isinstance(panel, PanelWidget):
                    raise TypeError(f"the panel {contribution.id} is not a PanelWidget")
                panel.on_failure = self._failed
                self.widget().deleteLater()
                self.setWidget(panel)
                self.panel = panel
        return self.panel

    def remake(self) -> None:
        self._title.setFont(scaled_font(QApplication.font(), 0.92, bold=True))
        if self.panel:
            self.panel.dispose()
            self.panel.deleteLater()
            self.panel = None
            self.setWidget(QWidget())
            self._shown(self._in_front)

    def event(self, event: QEvent) -> bool:
        """While a field is being typed in, plain keys belong to it and not to commands."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            typing = isinstance(
                QApplication.focusWidget(), QLineEdit | QAbstractSpinBox | QComboBox
            )
            if typing and event.key() in _EDITING_KEYS:
                event.accept()
                return True
        return super().event(event)

    def dispose(self) -> None:
        self.visibilityChanged.disconnect(self._shown)
        if self.panel:
            self.panel.dispose()

    def _ask(self) -> None:
        self.setFocus()  # help is on the panel in focus, and many have nothing that takes it
        self._session.run_command("help.panel")

    def _shown(self, visible: bool) -> None:
        self._in_front = visible
        if visible:
            self.ensure_panel()
        if self.panel:
            self.panel.set_in_front(visible)

    def _failed(self, error: BaseException) -> None:
        if isinstance(error, HypodeskError):
            self._session.report(error)
        else:
            self._session.registry.blame(self.contribution, error)


class DockArea(QMainWindow):
    """Each workspace starts from its preset, and then keeps what the user makes of it."""

    rearranged = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockOptions(self.DockOption.AllowNestedDocks | self.DockOption.AllowTabbedDocks)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._session = session
        self.docks: dict[str, Dock] = {}
        self.workspace: Workspace | None = None
        self._at_remaking: tuple[object, QByteArray] = None, QByteArray()

    def sync(self) -> None:
        """Add and remove docks to match the plugins that are on."""
        registry = self._session.registry
        wanted: dict[str, Contribution] = {panel.id: panel for panel in registry.all(Panel)}
        wanted |= {form_id(contribution): contribution for contribution in with_forms(registry)}
        reopen = []
        for id, dock in list(self.docks.items()):
            if wanted.get(id) is not dock.contribution:
                reopen += [id] * (not dock.isHidden())
                dock.dispose()
                self.removeDockWidget(self.docks.pop(id))
                dock.deleteLater()
        added = [id for id in wanted if id not in self.docks]
        for id in added:
            self.docks[id] = Dock(id, wanted[id], self._session)
            self._put_aside(self.docks[id])
            self.docks[id].hide()
        if self.workspace and set(added) & _panels_of(self.workspace):
            self.reset()
        for id in set(reopen) & set(added):
            self.reveal(id)

    def panel(self, id: str) -> PanelWidget | None:
        return self.docks[id].ensure_panel() if id in self.docks else None

    def reveal(self, id: str) -> None:
        dock = self.docks[id]
        opened = dock.isHidden()
        dock.show()
        dock.raise_()
        if opened and dock.is_banner:
            self.resizeDocks([dock], [dock.sizeHint().height()], _VERTICAL)
        elif opened and self.dockWidgetArea(dock) == Qt.DockWidgetArea.RightDockWidgetArea:
            self.resizeDocks([dock], [18 * self.fontMetrics().height()], _HORIZONTAL)
        elif opened and self.dockWidgetArea(dock) == Qt.DockWidgetArea.BottomDockWidgetArea:
            self.resizeDocks([dock], [11 * self.fontMetrics().height()], _VERTICAL)

    def enter(self, workspace: Workspace) -> None:
        self.save_layout()
        self.workspace = workspace
        self._session.workspace, self._session.map_tool = workspace.id, workspace.tool
        self._session.announce(Topic.WORKSPACE)
        self._lay_out(workspace, self._session.settings.get(f"layout.{workspace.id}", ""))
        self.rearranged.emit()

    def remake_panels(self) -> None:
        """Large type pushes docks wider. When it ends with the same ones open, they shrink."""
        shown = [(id, d.isHidden(), d.visibleRegion().isEmpty()) for id, d in self.docks.items()]
        (was_shown, state), self._at_remaking = self._at_remaking, (shown, self.saveState())
        for dock in self.docks.values():
            dock.remake()
        if shown == was_shown and not is_presenting():
            QTimer.singleShot(0, self, lambda: self.restoreState(state))

    def reset(self) -> None:
        if self.workspace:
            self._lay_out(self.workspace)

    def save_layout(self) -> None:
        if self.workspace and self.isVisible():
            state = bytes(self.saveState().toBase64().data()).decode()
            self._session.settings.set(f"layout.{self.workspace.id}", state)

    def dispose(self) -> None:
        for dock in self.docks.values():
            dock.dispose()

    def _put_aside(self, dock: Dock) -> None:
        areas = Qt.DockWidgetArea
        wide = isinstance(dock.contribution, Panel) and dock.contribution.wide
        side = areas.BottomDockWidgetArea if wide else areas.RightDockWidgetArea
        self.addDockWidget(areas.TopDockWidgetArea if dock.is_banner else side, dock)

    def _lay_out(self, workspace: Workspace, saved: str = "") -> None:
        """Whether a banner is open is no part of a layout."""
        banners = {id: dock.isHidden() for id, dock in self.docks.items() if dock.is_banner}
        self._arrange(workspace)
        if saved:
            self.restoreState(QByteArray.fromBase64(saved.encode()))
        for id, was_hidden in banners.items():
            self.docks[id].hide()
            if not was_hidden:
                self.reveal(id)

    def _arrange(self, workspace: Workspace) -> None:
        for dock in self.docks.values():
            dock.hide()
            dock.setFloating(False)
            self._put_aside(dock)
        columns = []
        for column in workspace.columns:
            rows = [
                (share, [self.docks[id] for id in ids if id in self.docks])
                for share, ids in column.rows
            ]
            if present := [(share, tabs) for share, tabs in rows if tabs]:
                columns.append((column.share, present))
        # Qt nests by the order of splitting: all the columns first, then their rows, then tabs.
        heads = [rows[0][1][0] for _, rows in columns]
        for head in heads:
            self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, head, _HORIZONTAL)
        for _, rows in columns:
            for (_, above), (_, below) in pairwise(rows):
                self.splitDockWidget(above[0], below[0], _VERTICAL)
            for _, tabs in rows:
                tabs[0].show()
                for tab in tabs[1:]:
                    self.tabifyDockWidget(tabs[0], tab)
                    tab.show()
                tabs[0].raise_()
        for _, rows in columns:
            heights = [round(share * self.height()) for share, _ in rows]
            self.resizeDocks([tabs[0] for _, tabs in rows], heights, _VERTICAL)
        self.resizeDocks(heads, [round(share * self.width()) for share, _ in columns], _HORIZONTAL)


def _panels_of(workspace: Workspace) -> set[str]:
    return {id for column in workspace.columns for _, ids in column.rows for id in ids}
