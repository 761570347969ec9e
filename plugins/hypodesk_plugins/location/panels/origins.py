"""The event's origins, side by side."""

import math
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu

from hypodesk.core import Session, Topic, Update
from hypodesk.earth import separation
from hypodesk.methods.location import ellipse_holds
from hypodesk.model import LIVE_ORIGIN, Event, Origin, Setting
from hypodesk.model.time import format_clock
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk.ui.widgets import tool_bar
from hypodesk_plugins.location import wording
from hypodesk_plugins.location.panels.tables import command_button
from hypodesk_plugins.location.records import reference_origin


class OriginsPanel(PanelWidget):
    watches = (Origin, Event, Setting, Topic.SELECTION)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._preferred = ""
        degrees, tenths = "{:.4f}".format, "{:.1f}".format
        self.table: RowTable[Origin] = RowTable(
            [
                TableColumn(
                    "Origin",
                    self._title,
                    sample="★ Correlated 00",
                    tip="★ is the preferred one, and ◎ the reference",
                ),
                TableColumn("Z (km)", lambda o: o.depth_km, tenths, numeric=True, tip="Depth"),
                TableColumn(
                    "Off (km)",
                    self._offset,
                    wording.kilometres,
                    numeric=True,
                    tip="From the reference origin ◎, or else from the one in view",
                ),
                TableColumn("RMS (s)", lambda o: o.rms_s, "{:.2f}".format, numeric=True),
                TableColumn(
                    "Area (km²)",
                    _area,
                    lambda area: f"{area:,.{1 if area < 10 else 0}f}",
                    numeric=True,
                    tip="Of the ellipse",
                ),
                TableColumn(
                    "Holds ◎",
                    self._holds,
                    numeric=True,
                    tip="Whether the ellipse holds the reference",
                ),
                TableColumn("Lat (°)", lambda o: o.latitude, degrees, "-00.0000", numeric=True),
                TableColumn("Lon (°)", lambda o: o.longitude, degrees, "-000.0000", numeric=True),
                TableColumn("Used", lambda o: o.n_used, numeric=True),
                TableColumn(
                    "Time", lambda o: o.time_ns, lambda t: format_clock(t, 2), "00:00:00.00"
                ),
                TableColumn("Method", lambda o: o.method, sample="correlated"),
                TableColumn("Model", lambda o: o.model, sample="iasp91"),
            ],
            key=lambda origin: origin.id,
        )
        self.table.chosen.connect(
            lambda origin: session.select(origin_id="" if origin.id == LIVE_ORIGIN else origin.id)
        )
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._context_menu)
        button = partial(command_button, session)
        bar = tool_bar(
            button("compare", "Locate with every method", "origin.compare"),
            button("star-outline", "Make this origin the preferred one", "origin.prefer"),
            button("bullseye", "Measure from this origin", "origin.reference"),
            button("delete-outline", "Delete this origin", "origin.delete"),
        )
        bar.setOrientation(Qt.Orientation.Vertical)
        row = QHBoxLayout()
        row.addWidget(bar)
        row.addWidget(self.table)
        self.body.addLayout(row)

    def refresh(self, update: Update) -> None:
        session, event, shown = self.session, self.session.event(), self.session.origin()
        preferred = session.project.preferred_origin(event) if event else None
        self._preferred = preferred.id if preferred else ""
        self.table.set_rows(session.project.origins(event.id) if event else [])
        self.table.set_current(shown.id if shown else "")
        self.show_hint("" if shown else "An origin appears here once there are enough picks.")

    def _title(self, origin: Origin) -> str:
        is_reference = origin == reference_origin(self.session)
        return "★ " * (origin.id == self._preferred) + "◎ " * is_reference + origin.label

    def _holds(self, origin: Origin) -> str | None:
        reference = reference_origin(self.session)
        if not (reference and origin.ellipse) or reference.id == origin.id:
            return None
        return "yes" if ellipse_holds(origin, reference.latitude, reference.longitude) else "no"

    def _offset(self, origin: Origin) -> float | None:
        shown = reference_origin(self.session) or self.session.origin()
        if not shown or shown.id == origin.id:
            return None
        apart = separation(shown.latitude, shown.longitude, origin.latitude, origin.longitude)
        return float(apart.distance_km)

    def _context_menu(self, at: QPoint) -> None:
        run, menu, shown = self.session.run_command, QMenu(self), self.session.origin()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Make preferred", lambda: run("origin.prefer"))
        menu.addAction("Measure from this one", lambda: run("origin.reference"))
        if shown and shown.id == LIVE_ORIGIN:
            menu.addAction("Keep", lambda: run("event.locate"))
        else:
            menu.addAction("Delete", lambda: run("origin.delete"))
        menu.popup(self.table.viewport().mapToGlobal(at))


def _area(origin: Origin) -> float | None:
    return math.pi * origin.ellipse.major_km * origin.ellipse.minor_km if origin.ellipse else None
