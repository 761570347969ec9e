"""How near an origin and its picks are to a scenario's truth."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from hypodesk.core import Session
from hypodesk.methods.location import ellipse_holds
from hypodesk.model import NS, Origin
from hypodesk.ui import RowTable, TableColumn
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import command_button, label
from hypodesk_plugins.scenario.truth import PickError, Truth, answer_to, miss_km, pick_errors

_NONE = "This event is no scenario. Make one under Recipe."
_HIDDEN = (
    "Pick and locate it as you would a real one. When you trust the origin in view, commit to it: "
    "that ends the mystery, and shows how near you came."
)
_SIGNED = "{:+.2f}".format


class ResultPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.headline, self.facts = label(wrap=True), label(wrap=True)
        self.headline.setFont(scaled_font(self.font(), 1.25, bold=True))
        self.commit = command_button(session, "Commit, and show the truth", "scenario.commit")
        self.table: RowTable[PickError] = RowTable(
            [
                TableColumn("Pick", lambda r: f"{r.pick.station} {r.pick.phase}", sample="WWWW P"),
                TableColumn(
                    "Error (s)",
                    lambda row: row.error_s,
                    _SIGNED,
                    numeric=True,
                    tip="The pick, less the true onset in the record",
                ),
                TableColumn(
                    "Clock (s)",
                    lambda row: row.clock_s or None,
                    _SIGNED,
                    numeric=True,
                    tip="How late the station's clock was",
                ),
            ],
            key=lambda row: row.pick.id,
        )
        self.table.chosen.connect(lambda row: session.select(pick_id=row.pick.id))
        column = QVBoxLayout(self)
        for widget in (self.headline, self.facts, self.commit):
            column.addWidget(widget)
        column.addWidget(self.table, 1000)
        column.addStretch(1)

    def show_truth(self, truth: Truth | None) -> None:
        self.commit.setVisible(bool(truth and truth.hidden))
        self.table.setVisible(bool(truth and not truth.hidden))
        if not truth or truth.hidden:
            self.headline.setText("Where was it?" if truth else "")
            self.facts.setText(_HIDDEN if truth else _NONE)
            self.table.set_rows([])
            return
        answer = answer_to(self._session, truth)
        who = "You" if truth.answer else "The origin"
        verb = "missed" if truth.answer else "misses"
        self.headline.setText(
            f"{who} {verb} by {_km(miss_km(answer, truth))}" if answer else "No origin yet"
        )
        self.facts.setText("\n".join([*(_errors(answer, truth) if answer else ()), *_facts(truth)]))
        self.table.set_rows(pick_errors(self._session, truth))
        self.table.set_current(self._session.selection.pick_id)


def _km(length: float) -> str:
    return f"{length:,.{2 if length < 10 else 1}f} km"


def _errors(answer: Origin, truth: Truth) -> list[str]:
    true = truth.origin
    late_s, deep_km = (
        (answer.time_ns - true.time_ns) / NS,
        (answer.depth_km or 0) - (true.depth_km or 0),
    )
    lines = [
        f"{_km(abs(deep_km))} too {'deep' if deep_km > 0 else 'shallow'}, "
        f"{abs(late_s):.2f} s too {'late' if late_s > 0 else 'early'}"
    ]
    if answer.ellipse:
        inside = ellipse_holds(answer, true.latitude, true.longitude)
        lines.append(f"The truth is {'inside' if inside else 'outside'} the ellipse")
    return lines


def _facts(truth: Truth) -> list[str]:
    true, percent = truth.origin, truth.faster_percent
    speed = f", {abs(percent):g}% {'faster' if percent > 0 else 'slower'}" if percent else ""
    return [
        f"Truth: {true.latitude:.3f}°, {true.longitude:.3f}°, {true.depth_km:.1f} km",
        f"M {truth.magnitude:g} in {truth.model}{speed}",
    ]
