"""The scenario maker's form, and beside it the page that tells the truth."""

from functools import partial

from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from hypodesk.core import Session, Topic, Update
from hypodesk.ui import PanelWidget, ParameterForm
from hypodesk.ui.widgets import Choice, column_of, command_button, label, narrow, scrolling
from hypodesk_plugins.scenario import recipe
from hypodesk_plugins.scenario.panels.result import ResultPage
from hypodesk_plugins.scenario.placing import TOOL
from hypodesk_plugins.scenario.truth import truth_of


class ScenarioPanel(PanelWidget):
    watches = None

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.source, self.faults = ParameterForm(recipe.Source), ParameterForm(recipe.Faults)
        for part, form in (("source", self.source), ("faults", self.faults)):
            form.edited.connect(partial(self._store, part))
        self.stations = Choice("Stations", {}, lambda name: self._change(stations=name))
        self.model = Choice("True model", {}, lambda name: self._change(model=name))
        for row, choice in enumerate((self.stations, self.model)):
            self.faults.rows.insertRow(row, label(choice.accessibleName()), narrow(choice))
        self.place = QPushButton("Place it on the map")
        self.place.setCheckable(True)
        self.place.clicked.connect(self._take_tool)
        self.source.rows.insertRow(0, self.place)
        self.make = command_button(session, "Make", "scenario.make", "With the truth on show")
        self.mystery = command_button(
            session, "Make a mystery", "scenario.mystery", "Hide the truth until you commit"
        )

        forms, maker, buttons = column_of(self.source, self.faults), QWidget(), QHBoxLayout()
        self._line_up()
        buttons.setContentsMargins(9, 0, 9, 6)
        buttons.addWidget(self.make)
        buttons.addWidget(self.mystery)
        page = QVBoxLayout(maker)
        page.setContentsMargins(0, 0, 0, 0)
        page.addWidget(scrolling(forms))
        page.addLayout(buttons)
        self.result, self.tabs = ResultPage(session), QTabWidget(documentMode=True)
        self.tabs.addTab(maker, "Recipe")
        self.tabs.addTab(self.result, "Result")
        self.body.addWidget(self.tabs)
        self.setMinimumWidth(forms.minimumSizeHint().width() + 4 * self.fontMetrics().height())

    def refresh(self, update: Update) -> None:
        if update.subjects <= {Topic.SAMPLES, Topic.DERIVED, Topic.STATUS, Topic.WINDOW}:
            return
        session, shown = self.session, recipe.recipe_of(self.session)
        self.source.set_value(shown.source)
        self.faults.set_value(shown.faults)
        self.stations.offer({n: n for n in (*recipe.station_sets(session), recipe.INVENTED)})
        self.stations.show_value(shown.stations)
        self.model.offer({name: name for name in session.models.names})
        self.model.show_value(shown.model)
        self.place.setChecked(session.map_tool == TOOL)
        truth = truth_of(session)
        self.result.show_truth(truth)
        if update.touches(Topic.EVENT) or (truth and update.touches(type(truth))):
            self.tabs.setCurrentIndex(truth is not None)

    def _line_up(self) -> None:
        """The two forms' fields start at one place."""
        role, forms = QFormLayout.ItemRole.LabelRole, (self.source.rows, self.faults.rows)
        items = (rows.itemAt(n, role) for rows in forms for n in range(rows.rowCount()))
        names = [widget for item in items if item and (widget := item.widget())]
        for name in names:
            name.setMinimumWidth(max(other.sizeHint().width() for other in names))

    def _take_tool(self) -> None:
        session = self.session
        if session.workspace not in ("pick", "locate", "design"):
            session.run_command("workspace.locate")
            session.run_command("panel.scenario")
        session.run_command("panel.map")
        session.run_command(f"tool.{TOOL}")

    def _store(self, part: str, value: object) -> None:
        self._change(**recipe.differences(getattr(recipe.recipe_of(self.session), part), value))

    def _change(self, **values: object) -> None:
        self.session.edit("Change the scenario", recipe.changed(self.session, **values))
