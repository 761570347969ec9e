"""The table of the bisectors, hyperbolas and rays that are drawn on the map."""

from hypodesk.core import Session, Topic, Update
from hypodesk.model import Origin, Pick, Setting
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk.ui.widgets import note, tool_bar
from hypodesk_plugins.location import geometry, records, wording
from hypodesk_plugins.location.panels.tables import (
    bounded_number,
    command_button,
    crossing_summary,
    setter,
)
from hypodesk_plugins.location.records import DrawnLine
from hypodesk_plugins.location.studies import result


class LinesPanel(PanelWidget):
    watches = (DrawnLine, Setting, Pick, Origin, Topic.DERIVED, Topic.EVENT)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._passes: dict[str, float] = {}
        self._notes: dict[str, str] = {}
        self.summary = note(wrap=False)

        def of_ray(title: str, field: str, low: float, high: float) -> TableColumn[DrawnLine]:
            store = setter(session, field, bounded_number(low, high))
            return TableColumn(
                title,
                lambda line: getattr(line, field) if line.shape == "ray" else None,
                "{:.1f}".format,
                "000.0",
                numeric=True,
                edit=lambda line, text: line.shape == "ray" and store(line, text),
            )

        self.table: RowTable[DrawnLine] = RowTable(
            [
                TableColumn(
                    "Show",
                    lambda line: not line.hidden,
                    edit=setter(session, "hidden", lambda shown: not shown),
                ),
                TableColumn("Line", lambda line: line.name, sample="Hyperbola 0"),
                TableColumn(
                    "Off (km)",
                    lambda line: self._passes.get(line.id),
                    wording.kilometres,
                    numeric=True,
                    tip="How far it passes from the live epicentre",
                ),
                of_ray("Az (°)", "azimuth_deg", 0, 360),
                of_ray("± (°)", "sigma_deg", 0.01, 90),
                TableColumn("Stations", self._stations, sample="WWW WWW WWW"),
            ],
            key=lambda line: line.id,
            tint=lambda line: (
                "muted" if line.hidden else "warning" if line.id in self._notes else "text"
            ),
        )
        self.table.chosen.connect(lambda line: records.choose(session, line=line.id))
        delete = command_button(
            session, "delete-outline", "Delete the selected line", "lines.delete"
        )
        self.body.addWidget(tool_bar(delete, self.summary))
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        session = self.session
        lines, chosen = records.drawn_lines(session), records.selected_line(session)
        self._passes = {}
        if origin := geometry.epicentre(session):
            point, courses = geometry.vector_of(origin), geometry.courses(session)
            self._passes = {id: geometry.distance_to_km(c, point) for id, c in courses.items()}
        outcomes = geometry.bisectors(session) | {
            line.id: geometry.hyperbola_course(session, line)
            for line in records.drawn_lines(session, "hyperbola")
        }
        self._notes = {id: outcome for id, outcome in outcomes.items() if isinstance(outcome, str)}
        self.table.set_rows(lines)
        self.table.set_current(chosen.id if chosen else "")
        self.summary.setText(crossing_summary(session, result(session, "yzx"), "Bisectors"))
        hint = "Bisectors, hyperbolas and rays that you draw on the map are listed here."
        self.show_hint("" if lines else hint, "Draw a bisector", "tool.bisector")

    def _stations(self, line: DrawnLine) -> str:
        why = self._notes.get(line.id)
        return " ".join(line.stations) + (f": {why}" if why else "")
