"""The event's origins, side by side."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from hypodesk.core import Session, Topic, Update
from hypodesk.earth import separation
from hypodesk.model import LIVE_ORIGIN, Event, Origin
from hypodesk.model.time import format_clock
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk_plugins.location import wording


class OriginsPanel(PanelWidget):
    watches = (Origin, Event, Topic.SELECTION)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._preferred = ""
        degrees, tenths = "{:.4f}".format, "{:.1f}".format
        self.table: RowTable[Origin] = RowTable(
            [
                TableColumn(
                    "Origin", self._title, sample="★ pIDC REB ", tip="★ is the preferred one"
                ),
                TableColumn("Lat (°)", lambda o: o.latitude, degrees, "-00.0000", numeric=True),
                TableColumn("Lon (°)", lambda o: o.longitude, degrees, "-000.0000", numeric=True),
                TableColumn("Z (km)", lambda o: o.depth_km, tenths, numeric=True, tip="Depth"),
                TableColumn(
                    "Off (km)",
                    self._offset,
                    wording.kilometres,
                    numeric=True,
                    tip="From the origin in view",
                ),
                TableColumn("RMS (s)", lambda o: o.rms_s, "{:.2f}".format, numeric=True),
                TableColumn("Used", lambda o: o.n_used, numeric=True),
                TableColumn(
                    "Time", lambda o: o.time_ns, lambda t: format_clock(t, 2), "00:00:00.00"
                ),
                TableColumn("Model", lambda o: o.model, sample="iasp91"),
            ],
            key=lambda origin: origin.id,
        )
        self.table.chosen.connect(
            lambda origin: session.select(origin_id="" if origin.id == LIVE_ORIGIN else origin.id)
        )
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._context_menu)
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        session, event, shown = self.session, self.session.event(), self.session.origin()
        preferred = session.project.preferred_origin(event) if event else None
        self._preferred = preferred.id if preferred else ""
        self.table.set_rows(session.project.origins(event.id) if event else [])
        self.table.set_current(shown.id if shown else "")
        self.show_hint("" if shown else "An origin appears here once there are enough picks.")

    def _title(self, origin: Origin) -> str:
        return "★ " * (origin.id == self._preferred) + origin.label

    def _offset(self, origin: Origin) -> float | None:
        shown = self.session.origin()
        if not shown or shown.id == origin.id:
            return None
        apart = separation(shown.latitude, shown.longitude, origin.latitude, origin.longitude)
        return float(apart.distance_km)

    def _context_menu(self, at: QPoint) -> None:
        run, menu, shown = self.session.run_command, QMenu(self), self.session.origin()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Make preferred", lambda: run("origin.prefer"))
        if shown and shown.id == LIVE_ORIGIN:
            menu.addAction("Keep", lambda: run("event.locate"))
        else:
            menu.addAction("Delete", lambda: run("origin.delete"))
        menu.popup(self.table.viewport().mapToGlobal(at))
