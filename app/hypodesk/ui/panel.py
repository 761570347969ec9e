"""The base of every docked panel."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QPushButton, QStackedLayout, QVBoxLayout, QWidget

from hypodesk.core import Session, Topic, Update
from hypodesk.model import Record
from hypodesk.ui.turns import turns
from hypodesk.ui.widgets import label


class PanelWidget(QWidget):
    """Put widgets in `body`, list what matters in `watches`, and redraw in `refresh`.

    Changes are gathered, so that `refresh` is called once for many, and not while it is
    hidden or behind a tab. A panel whose `watches` is None hears of every change.
    """

    watches: tuple[type[Record] | Topic, ...] | None = ()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.picture: QWidget | None = None  # what is exported, if not the whole panel
        self.on_failure: Callable[[BaseException], object] = session.report
        self._content, self._empty = QWidget(), QWidget()
        self.body = QVBoxLayout(self._content)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(0)

        self._hint, self._button = label(role="muted", wrap=True), QPushButton()
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._command = ""
        self._button.clicked.connect(lambda: session.run_command(self._command))
        empty = QVBoxLayout(self._empty)
        empty.addStretch()
        empty.addWidget(self._hint)
        empty.addWidget(self._button, alignment=Qt.AlignmentFlag.AlignCenter)
        empty.addStretch()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._content)
        self._pages.addWidget(self._empty)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)

        self._pending: set[str | Topic] = {Topic.PROJECT}
        self._in_front = True
        self._unwatch = session.updated.connect(self._note)

    def refresh(self, update: Update) -> None:
        """Bring the panel up to date. `update` holds all that changed since the last call."""

    def show_hint(self, text: str, button: str = "", command: str = "") -> None:
        """Say what the panel needs, in place of its content. With no text, the content is back."""
        self._hint.setText(text)
        self._button.setText(button)
        self._button.setVisible(bool(button))
        self._command = command
        self._pages.setCurrentWidget(self._empty if text else self._content)

    def command_actions(self, ids: Iterable[str]) -> list[QAction]:
        """The actions of this panel's own commands, for a context menu."""
        dock = self.parentWidget()
        actions = {action.data(): action for action in dock.actions()} if dock else {}
        return [actions[id] for id in ids if id in actions]

    @property
    def hint(self) -> str:
        return self._hint.text()

    @property
    def is_behind(self) -> bool:
        return self in turns()

    def catch_up(self) -> None:
        """Refresh now, if anything is pending."""
        turns().remove(self)
        if self._pending:
            update, self._pending = Update(frozenset(self._pending)), set()
            try:
                self.refresh(update)
            except Exception as error:
                self.on_failure(error)

    def set_in_front(self, in_front: bool) -> None:
        """Its dock calls this, since Qt counts a widget behind a tab as visible."""
        self._in_front = in_front
        if in_front and self._pending:
            turns().add(self, self.catch_up)

    def dispose(self) -> None:
        """Let go of the session. The window calls it before it deletes the panel."""
        self._unwatch()
        turns().remove(self)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        turns().add(self, self.catch_up)

    def _note(self, update: Update) -> None:
        if self.watches is None or update.touches(Topic.THEME, *self.watches):
            self._pending |= update.subjects
            if self._in_front and self.isVisible():
                turns().add(self, self.catch_up)
