"""The band, the stacks and the rows to show."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QVBoxLayout

from hypodesk.core import Session, Stack, Topic, Update
from hypodesk.core.contributions import resolve
from hypodesk.model import Setting
from hypodesk.ui import PanelWidget, ParameterForm
from hypodesk.ui.widgets import column_of, label, scrolling
from hypodesk_plugins.slowness.edits import toggle_row
from hypodesk_plugins.slowness.options import ROWS, as_setting, saved, view
from hypodesk_plugins.slowness.records import Processing


class ProcessingPanel(PanelWidget):
    watches = (Setting, Topic.PLUGINS)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.form = ParameterForm(Processing)
        self.form.edited.connect(
            lambda given: session.edit("Change the array's processing", as_setting(given))
        )
        self.rows: dict[str, QCheckBox] = {}
        self.stack_forms: dict[str, ParameterForm] = {}
        self._stacks: list[Stack] = []
        self._list = QVBoxLayout()
        self._list.setSpacing(3)
        heading = label("Shown in the traces", "muted")
        self.body.addWidget(scrolling(column_of(self.form, heading, self._list)))
        self.setMinimumWidth(self.form.minimumSizeHint().width() + 34)

    def refresh(self, update: Update) -> None:
        session = self.session
        if (stacks := list(session.registry.all(Stack))) != self._stacks or not self.rows:
            self._list_rows(stacks)
        self.form.set_value(given := saved(session, Processing))
        self.form.rows.setRowVisible(self.form.editor("rock_km_s"), given.elevations)
        for id, box in self.rows.items():
            box.setChecked(id in view(session).rows)
        for stack in stacks:
            if form := self.stack_forms.get(stack.id):
                form.set_value(session.parameters(stack))

    def _list_rows(self, stacks: list[Stack]) -> None:
        for widget in (*self.rows.values(), *self.stack_forms.values()):
            widget.deleteLater()
        self._stacks, self.rows, self.stack_forms = stacks, {}, {}
        for id, title in ({stack.id: stack.title for stack in stacks} | ROWS).items():
            self.rows[id] = QCheckBox(title)
            self.rows[id].clicked.connect(partial(self._toggle, id))
            self._list.addWidget(self.rows[id])
        for stack in stacks:
            with self.session.guard(stack):
                if stack.parameters:
                    form = self.stack_forms[stack.id] = ParameterForm(resolve(stack.parameters))
                    form.edited.connect(partial(self._store, stack))
                    self._list.addWidget(form)

    def _toggle(self, id: str, *_: object) -> None:
        toggle_row(self.session, id)

    def _store(self, stack: Stack, given: object) -> None:
        self.session.edit(
            f"Change the stack {stack.title}", self.session.parameters_setting(stack, given)
        )
