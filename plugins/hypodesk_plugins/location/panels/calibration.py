"""The table of ground truths."""

from hypodesk.core import Session, Topic, Update
from hypodesk.earth.geodesy import RADIUS_KM
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.model import Event, Origin
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk.ui.widgets import IconButton, note, tool_bar
from hypodesk_plugins.location.panels.tables import bounded_number, command_button, setter
from hypodesk_plugins.location.records import GroundTruth


class CalibrationPanel(PanelWidget):
    watches = (GroundTruth, Event, Origin, Topic.SELECTION)

    def __init__(self, session: Session) -> None:
        super().__init__(session)

        def number(
            title: str, field: str, places: int, low: float, high: float
        ) -> TableColumn[GroundTruth]:
            return TableColumn(
                title,
                lambda truth: getattr(truth, field),
                f"{{:.{places}f}}".format,
                f"{-high:.{places}f}",
                numeric=True,
                edit=setter(session, field, bounded_number(low, high)),
            )

        self.table: RowTable[GroundTruth] = RowTable(
            [
                TableColumn("Use", lambda t: t.in_use, edit=setter(session, "in_use", bool)),
                number("Lat (°)", "latitude", 4, -90, 90),
                number("Lon (°)", "longitude", 4, -180, 360),
                number("Z (km)", "depth_km", 1, 0, MAX_DEPTH_KM),
                number("Reach (km)", "reach_km", 0, 0, RADIUS_KM),
                TableColumn("Event", self._name, sample="Ground truth"),
            ],
            key=lambda truth: truth.id,
        )
        add = command_button(
            session, "plus", "Take this event's origin as ground truth", "origin.calibrate"
        )
        self.summary = note(wrap=False)
        delete = IconButton(
            "mdi6.delete-outline", "Delete the selected ground truths", self._delete
        )
        self.body.addWidget(tool_bar(add, delete, self.summary))
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        truths = [truth for truth in self.session.project.all(GroundTruth) if self._name(truth)]
        origin = self.session.origin()
        notes = [text for text in origin.warnings if "calibrated by" in text] if origin else []
        self.table.set_rows(truths)
        self.summary.setText(notes[0] if notes else "This origin is not calibrated.")
        hint = (
            "The residuals of an event at its true place correct the times of its neighbours. "
            "Select its true origin first."
        )
        self.show_hint("" if truths else hint, "Take as ground truth", "origin.calibrate")

    def _name(self, truth: GroundTruth) -> str:
        event = self.session.project.get(Event, truth.id)
        return event.name if event else ""

    def _delete(self) -> None:
        self.session.edit("Delete the ground truth", delete=tuple(self.table.selected_rows()))
