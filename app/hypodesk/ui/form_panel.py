"""The panel that is generated for a contribution's parameters."""

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from hypodesk.core import Command, MapLayer, MapTool, Panel, Picker, Session, Update
from hypodesk.core.contributions import Contribution, resolve
from hypodesk.core.registry import Registry
from hypodesk.model import Setting
from hypodesk.ui.forms import ParameterForm
from hypodesk.ui.panel import PanelWidget
from hypodesk.ui.widgets import scrolling


def form_id(contribution: Contribution) -> str:
    return f"form.{type(contribution).__name__.lower()}.{contribution.id}"


def with_forms(registry: Registry) -> list[Contribution]:
    """The contributions that get a panel for their parameters."""
    every = registry.all(Contribution)
    return [
        c
        for c in every
        if c.parameters and isinstance(c, Command | MapLayer | MapTool | Panel | Picker)
    ]


class FormPanel(PanelWidget):
    """Each change is an edit of the project, so it shows at once and can be undone."""

    watches = (Setting,)

    def __init__(self, session: Session, contribution: Contribution) -> None:
        super().__init__(session)
        assert contribution.parameters is not None
        self._contribution = contribution
        self.form = ParameterForm(resolve(contribution.parameters))
        self.form.edited.connect(self._store)
        content = QWidget()
        column = QVBoxLayout(content)
        column.addWidget(self.form)
        if isinstance(contribution, Command):
            run = QPushButton(contribution.title)
            run.clicked.connect(lambda: session.run_command(contribution.id))
            column.addWidget(run)
        column.addStretch()
        self.body.addWidget(scrolling(content))

    def refresh(self, update: Update) -> None:
        self.form.set_value(self.session.parameters(self._contribution))

    def _store(self, parameters: object) -> None:
        setting = self.session.parameters_setting(self._contribution, parameters)
        self.session.edit(f"Change {self._contribution.title}", setting)
