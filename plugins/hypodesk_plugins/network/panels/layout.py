"""The designs, the one in view, and the recipe that laid it out."""

from dataclasses import fields

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from hypodesk.core import Session, Topic, Update
from hypodesk.errors import HypodeskError
from hypodesk.model import Setting, Station
from hypodesk.ui import PanelWidget, ParameterForm
from hypodesk.ui.widgets import (
    Choice,
    IconButton,
    column_of,
    command_button,
    label,
    narrow,
    rule,
    say,
    scrolling,
    tool_bar,
)
from hypodesk_plugins.network import edits, state, wording
from hypodesk_plugins.network.generators import Icosahedron, Placed, Recipe, recipe_of
from hypodesk_plugins.network.panels.common import command_menu
from hypodesk_plugins.network.records import Design, arrays_of
from hypodesk_plugins.network.scoring import outcome_of

_FACTS = {
    "Stations": "Those that are on",
    "Edges": "The shortest and the longest side of the triangles between neighbours",
    "J1": "Burmin's ‖K⁺‖ for the whole network, and its bound √(3/n)",
    "det(KᵀK)": "The sum of the squared volumes that triples of stations span",
}
_GESTURES = (
    "On the map, drag a station to move it, or double-click to add one. "
    "Shift and a click locks it; Ctrl and a click switches it off."
)


def _own_rows_first(form: ParameterForm, inherited: int) -> None:
    for _ in range(inherited):
        row = form.rows.takeRow(0)
        name, editor = row.labelItem.widget(), row.fieldItem.widget()
        if name and editor:
            form.rows.insertRow(form.rows.rowCount() - 1, name, editor)


class LayoutPanel(PanelWidget):
    watches = (Design, Setting, Station, Topic.DERIVED)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.choice = narrow(Choice("The design in view", {}, self._choose))
        self.new = IconButton("mdi6.plus", "New design")
        self.export = IconButton("mdi6.export-variant", "Export")
        for button, path in ((self.new, "Design/New design"), (self.export, "Design/Export")):
            button.setMenu(command_menu(self, session, path))
            button.setPopupMode(IconButton.ToolButtonPopupMode.InstantPopup)
        run = session.run_command
        buttons = (
            self.new,
            IconButton("mdi6.content-duplicate", "Duplicate", lambda: run("design.duplicate")),
            self.export,
            IconButton("mdi6.delete-outline", "Delete the design", lambda: run("design.delete")),
        )
        self._bar = tool_bar(self.choice, *buttons)

        self.name = QLineEdit()
        self.name.editingFinished.connect(self._renamed)
        self.facts = {name: label() for name in _FACTS}
        facts = QFormLayout()
        facts.setVerticalSpacing(2)
        facts.setHorizontalSpacing(10)
        facts.addRow(label("Name", "muted"), self.name)
        for name, value in self.facts.items():
            value.setToolTip(_FACTS[name])
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            facts.addRow(label(name, "muted"), value)
        self.warning = label(role="warning", wrap=True)
        self._rule = rule()
        self.form: ParameterForm | None = None
        self._form_class: type | None = None
        self._form_place = QVBoxLayout()
        self._rotations = QWidget()
        turns = QHBoxLayout(self._rotations)
        turns.setContentsMargins(0, 0, 0, 0)
        for text, id, tip in (
            ("Turn to sites", "nearest", "Find the rotation nearest to the project's stations"),
            ("Turn onto land", "land", "Find the rotation with most stations on land"),
        ):
            turns.addWidget(command_button(session, text, f"design.rotate_{id}", tip))
        content = column_of(
            facts,
            self.warning,
            self._rule,
            self._form_place,
            self._rotations,
            label(_GESTURES, "muted", wrap=True),
        )
        self._details = scrolling(content)

        self.from_project = command_button(session, "The project's stations", "design.new.project")
        self.generate = QPushButton("A generator")
        self.generate.setMenu(self.new.menu())
        self._start: QWidget = column_of(
            label(
                "A design is a network to try out, kept apart from real stations.", "muted", True
            ),
            label("Start from", "muted"),
            self.from_project,
            command_button(session, "A file of stations…", "design.new.file"),
            self.generate,
        )
        for widget in (self._bar, self._details, self._start):
            self.body.addWidget(widget)
        self.setMinimumWidth(
            self.fontMetrics().horizontalAdvance("Stations 0,000 (000 land, 0,000 sea)") + 44
        )

    def refresh(self, update: Update) -> None:
        session, design = self.session, state.current(self.session)
        self._start.setVisible(design is None)
        self._bar.setVisible(design is not None)
        self._details.setVisible(design is not None)
        if design is None:
            self.from_project.setEnabled(bool(edits.real_stations(session)))
            return
        self.choice.offer({each.id: each.name for each in state.designs(session)})
        self.choice.show_value(design.id)
        if not self.name.isModified() and self.name.text() != design.name:
            self.name.setText(design.name)
            self.name.setCursorPosition(0)
        texts, warning = {}, ""
        if outcome := outcome_of(session):
            texts = wording.layout_facts(outcome.layout, len(arrays_of(outcome.own.design).rows))
            warning = wording.degeneracy(outcome.layout)
        for name, value in self.facts.items():
            value.setText(texts.get(name, wording.NONE))
        say(self.warning, warning)
        if update.touches(Design, Setting):
            self._show_recipe(recipe_of(design))

    def rename(self) -> None:
        self.name.setFocus()
        self.name.selectAll()

    def _show_recipe(self, recipe: Recipe | None) -> None:
        cls = type(recipe) if recipe else None
        if cls is not self._form_class:
            if self.form:
                self.form.hide()
                self.form.deleteLater()
            self._form_class, self.form = cls, ParameterForm(cls) if cls else None
            if self.form:
                _own_rows_first(
                    self.form, len(fields(Placed if isinstance(recipe, Placed) else Recipe))
                )
                self.form.setToolTip("A change here lays the stations out afresh")
                self.form.edited.connect(self._lay_out)
                self._form_place.addWidget(self.form)
        if self.form:
            self.form.set_value(recipe)
        self._rule.setVisible(recipe is not None)
        self._rotations.setVisible(isinstance(recipe, Icosahedron))

    def _lay_out(self, recipe: Recipe) -> None:
        try:
            edits.lay_out_again(self.session, recipe)
        except HypodeskError as error:
            self._show_recipe(recipe_of(state.required(self.session)))
            say(self.warning, str(error))

    def _choose(self, id: str) -> None:
        """Choosing the design that is compared with makes the two change places."""
        session, old = self.session, state.required(self.session)
        compared = state.compared_id(session)
        session.remember(state.VIEW, current=id, other=old.id if compared == id else compared)
        if not compared:
            session.run_command("map.fit")

    def _renamed(self) -> None:
        if self.name.isModified() and (design := state.current(self.session)):
            self.name.setModified(False)
            typed = self.name.text()
            self.name.setText(design.name)
            edits.rename(self.session, typed)
