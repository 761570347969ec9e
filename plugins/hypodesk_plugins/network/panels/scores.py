"""The figures over the target, beside those of another design. A row chooses the map."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.network import SCORES
from hypodesk.methods.network.scores import Statistic
from hypodesk.model import Setting
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk.ui.widgets import Choice, label, narrow, tool_bar
from hypodesk_plugins.network import state, wording
from hypodesk_plugins.network.assessment import Assessment
from hypodesk_plugins.network.panels.common import outcome_or_hint
from hypodesk_plugins.network.records import Design, arrays_of
from hypodesk_plugins.network.scoring import Outcome

_OTHER_COLUMNS, _COVERS_COLUMN = (2, 4), 5


class ScoresPanel(PanelWidget):
    watches = (Design, Setting, Topic.DERIVED, Topic.WORKSPACE)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._outcome: Outcome | None = None
        self.other = narrow(Choice("Compare with", {}, lambda id: self._remember(other=id)))
        self.difference = QCheckBox("Difference ")
        self.difference.setToolTip("Map the change between the two, in place of the score")
        self.difference.clicked.connect(lambda on: self._remember(difference=on))

        def figures(title: str, statistic: Statistic, other: bool) -> TableColumn[str]:
            whose = "what it is compared with" if other else "this design"
            tip = f"The {statistic} over the target, for {whose}"
            cell: Callable[[str], str | None] = partial(self._figure, statistic, other)
            return TableColumn(title, cell, sample="0.0e-0", numeric=True, tip=tip)

        self.table: RowTable[str] = RowTable(
            [
                TableColumn("Score", lambda n: SCORES[n].heading, sample="Guaranteed error (km)"),
                figures("Worst", "worst", False),
                figures("vs", "worst", True),
                figures("Mean", "mean", False),
                figures("vs", "mean", True),
                TableColumn(
                    "Covers",
                    lambda name: self._outcome and self._outcome.own.figures[name].covered,
                    wording.share,
                    numeric=True,
                    tip="The share of the target that has a value; the figures are over that part",
                ),
            ],
            key=str,
            tint=self._tint,
        )
        self.table.horizontalHeader().setSectionsClickable(False)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 3)
        self.table.setSelectionMode(RowTable.SelectionMode.SingleSelection)
        self.table.chosen.connect(lambda name: self._remember(score=name))
        self.note = label(role="muted", wrap=True)
        self.note.setContentsMargins(6, 2, 6, 3)
        self.note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.body.addWidget(tool_bar(self.other, self.difference))
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.note)

    def refresh(self, update: Update) -> None:
        session = self.session
        if session.project.previewing and not update.touches(Topic.DERIVED):
            return
        outcome = self._outcome = outcome_or_hint(self)
        if not outcome:
            return
        others = (each for each in state.designs(session) if each.id != outcome.own.design.id)
        self.other.offer(
            {"": "Compare with…", state.FAILURE: "vs: the selected station fails"}
            | {each.id: f"vs {each.name}" for each in others}
        )
        compared, name = state.compared_id(session), state.shown_score(session)
        self.other.show_value(compared)
        self.difference.setEnabled(bool(compared))
        self.difference.setChecked(state.shows_difference(session))
        for column in _OTHER_COLUMNS:
            self.table.setColumnHidden(column, outcome.other is None)
        self.table.setColumnHidden(_COVERS_COLUMN, outcome.other is not None)
        self.table.set_rows(list(SCORES))
        self.table.set_current(name)
        self.table.setToolTip(f"{SCORES[name].title}. {wording.EXPLANATIONS[name]}.")
        self.note.setText(" ".join(self._notes(outcome, name)))

    def _notes(self, outcome: Outcome, name: str) -> list[str]:
        notes = []
        if outcome.request.zone is None:
            whole = outcome.frame.grid.rows != outcome.frame.grid.columns
            where = "the globe" if whole else "the circle around the stations"
            notes.append(f"Over {where}, until a target is drawn.")
        nearest = outcome.request.scenario.nearest
        if name != "threshold" and len(outcome.own.design.labels) > nearest:
            notes.append(f"From the {nearest} nearest stations.")
        if state.compared_id(self.session) == state.FAILURE and not outcome.other:
            notes.append("Select the station that is to fail.")
        sides = [each.figures[name].covered for each in (outcome.own, outcome.other) if each]
        if len(sides) > 1 and min(sides) < 1:
            notes.append("* Covers only {} vs {} of the target.".format(*map(wording.share, sides)))
        settled = outcome.own if outcome.own.losses else outcome.settled and outcome.settled.own
        return notes + (_failure_note(settled, name) if settled else [])

    def _figure(self, statistic: Statistic, other: bool, name: str) -> str | None:
        outcome = self._outcome
        if not outcome or not (source := outcome.other if other else outcome.own):
            return None
        figures = source.figures[name]
        partly = outcome.other is not None and 0 < figures.covered < 1
        return wording.score_value(name, figures.of(statistic)) + "*" * partly

    def _tint(self, name: str) -> str:
        return "text" if self._outcome and self._outcome.own.figures[name].covered else "muted"

    def _remember(self, **values: object) -> None:
        self.session.remember(state.VIEW, **values)


def _failure_note(assessment: Assessment, name: str) -> list[str]:
    if not (losses := assessment.losses.get(name)) or name == "count":
        return []
    needed, design = losses.most_needed, assessment.design
    station = design.labels[arrays_of(design).rows[needed]]
    if lost := float(losses.uncovered[needed]):
        return [f"Worst failure: {station}, which costs {wording.share(lost)} of the target."]
    if not losses.mean[needed] > 0:
        return []
    amount = f"{wording.number(float(losses.mean[needed]))} {SCORES[name].unit}".replace(" °", "°")
    return [f"Worst failure: {station}, which worsens the mean by {amount.strip()}."]
