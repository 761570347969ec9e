"""The list of stations."""

from PySide6.QtWidgets import QLineEdit

from hypodesk.core import Session, Topic, Update
from hypodesk.model import Station, format_time
from hypodesk.ui import PanelWidget, RowTable, TableColumn


def _epoch(station: Station) -> str:
    ends = ["" if t is None else format_time(t)[:10] for t in (station.start_ns, station.end_ns)]
    return " – ".join(ends) if any(ends) else ""


class StationsPanel(PanelWidget):
    watches = (Station, Topic.SELECTION)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        degrees = "{:.4f}".format
        self.query = QLineEdit(
            placeholderText="Find a station", clearButtonEnabled=True, frame=False
        )
        self.table: RowTable[Station] = RowTable(
            [
                TableColumn("Station", lambda s: s.label, sample="WW.WWWW"),
                TableColumn("Lat (°)", lambda s: s.latitude, degrees, "-00.0000", numeric=True),
                TableColumn("Lon (°)", lambda s: s.longitude, degrees, "-000.0000", numeric=True),
                TableColumn("Elev (m)", lambda s: s.elevation_m, "{:.0f}".format, numeric=True),
                TableColumn("Epoch", _epoch),
            ],
            key=lambda station: station.id,
        )
        self.query.setTextMargins(3, 2, 3, 2)
        self.table.when_empty = "No station has such a name."
        self.query.textChanged.connect(self._list)
        self.table.chosen.connect(lambda station: session.select(station=station.label))
        self.body.addWidget(self.query)
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        if update.touches(Station):
            self._list()
        wanted = self.session.selection.station
        if not any(station.label == wanted for station in self.table.selected_rows()):
            self.table.set_current(next((s.id for s in self.table.rows if s.label == wanted), ""))
        hint = "No stations yet. Open StationXML, or a table of station, latitude and longitude."
        self.show_hint("" if self.session.stations().stations else hint, "Open files…", "file.open")

    def _list(self) -> None:
        query, stations = self.query.text().strip().upper(), self.session.stations().stations
        found = (station for station in stations if query in station.label.upper())
        self.table.set_rows(sorted(found, key=lambda s: (s.label, s.start_ns or 0)))
