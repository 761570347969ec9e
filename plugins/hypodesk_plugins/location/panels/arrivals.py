"""The table of picks and their residuals, with a switch for each reading."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from hypodesk.core import Session, Topic, Update
from hypodesk.earth import KM_PER_DEG
from hypodesk.io.tables.cells import parse_number
from hypodesk.model import Origin, Pick, Station, parse_time
from hypodesk.model.time import DAY_NS, format_clock
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk_plugins.location.readings import LOCAL_DEG, Reading, readings

_SIGNED = "{:+z.2f}".format


class ArrivalsPanel(PanelWidget):
    watches = (Pick, Origin, Station, Topic.SELECTION)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._local = True
        self._azimuth_columns = self._measure_columns(
            "backazimuth", "Baz", "backazimuth_deg", "backazimuth_residual_deg", "°"
        )
        self._slowness_columns = self._measure_columns(
            "slowness", "Slow", "slowness_s_per_deg", "slowness_residual_s_per_deg", "s/°"
        )
        self.table: RowTable[Reading] = RowTable(
            self._columns(), key=lambda reading: reading.pick.id, tint=self._tint
        )
        self.table.chosen.connect(lambda reading: session.select(pick_id=reading.pick.id))
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._context_menu)
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        rows = readings(self.session)
        if self.session.project.previewing:  # rows must not jump about under a drag
            places = {reading.pick.id: place for place, reading in enumerate(self.table.rows)}
            rows.sort(key=lambda reading: places.get(reading.pick.id, len(places)))
        self._local = all((reading.arrival.distance_deg or 0) < LOCAL_DEG for reading in rows)
        self.table.set_rows(rows)
        for place, column in enumerate(self.table.columns):
            for group in (self._azimuth_columns, self._slowness_columns):
                if column in group:
                    self.table.setColumnHidden(place, all(group[1].value(r) is None for r in rows))
        selection = self.session.selection
        at_station = (r.pick.id for r in rows if self._label(r.pick) == selection.station)
        self.table.set_current(
            selection.pick_id or (next(at_station, "") if selection.station else "")
        )
        hint = "No picks yet. Press F1 for P or F2 for S over a trace, or open a table of picks."
        self.show_hint("" if rows else hint, "Open files…", "file.open")

    def toggle_selected(self) -> None:
        picks = [reading.pick for reading in self.table.selected_rows()]
        on = not all(pick.use_time for pick in picks)
        label = f"Switch {_named(picks)} {'on' if on else 'off'}"
        self.session.edit(label, *(replace(pick, use_time=on) for pick in picks))

    def delete_selected(self) -> None:
        picks = tuple(reading.pick for reading in self.table.selected_rows())
        self.session.edit(f"Delete {_named(list(picks))}", delete=picks)

    def _columns(self) -> list[TableColumn[Reading]]:
        return [
            TableColumn("Use", lambda r: r.pick.use_time, edit=self._setter("use_time")),
            TableColumn("Station", lambda r: r.pick.station_label, sample="XX.MM00"),
            TableColumn(
                "Phase",
                lambda r: r.pick.phase,
                sample="PKPdf",
                edit=self._setter("phase", str.strip),
            ),
            TableColumn(
                "Res (s)",
                lambda r: r.arrival.residual_s,
                _SIGNED,
                numeric=True,
                tip="Observed minus predicted",
            ),
            TableColumn(
                "Time", lambda r: r.pick.time_ns, format_clock, "00:00:00.000", edit=self._set_time
            ),
            TableColumn(
                "± (s)",
                lambda r: r.pick.uncertainty_s,
                "{:.3g}".format,
                "0.000",
                numeric=True,
                tip="Uncertainty, one standard deviation",
                edit=self._setter("uncertainty_s", _uncertainty),
            ),
            TableColumn(
                "Dist", lambda r: r.arrival.distance_deg, self._distance, "000.0 km", numeric=True
            ),
            TableColumn(
                "Az", lambda r: r.arrival.azimuth_deg, "{:.0f}°".format, "000°", numeric=True
            ),
            TableColumn(
                "Wt",
                lambda r: r.arrival.weight if r.arrival.residual_s is not None else None,
                "{:.2f}".format,
                "0.00",
                numeric=True,
                tip="Robust weight: 1 for a reading that fits, 0 for an outlier or one not used",
            ),
            *self._azimuth_columns,
            *self._slowness_columns,
            TableColumn("Note", _note, sample="identified as Pg"),
        ]

    def _measure_columns(
        self, name: str, title: str, value: str, residual: str, unit: str
    ) -> list[TableColumn[Reading]]:
        """A switch, the value and its residual, shown when any pick has the measurement."""

        def switch(reading: Reading) -> Any:
            measured = getattr(reading.pick, value) is not None
            return getattr(reading.pick, f"use_{name}") if measured else None

        return [
            TableColumn("Use", switch, tip=f"Use the {name}", edit=self._setter(f"use_{name}")),
            TableColumn(
                f"{title} ({unit})", lambda r: getattr(r.pick, value), "{:.1f}".format, numeric=True
            ),
            TableColumn(
                "Res",
                lambda r: getattr(r.arrival, residual),
                "{:+z.1f}".format,
                "+00.0",
                numeric=True,
            ),
        ]

    def _label(self, pick: Pick) -> str:
        return self.session.station_label(pick.network, pick.station, pick.time_ns)

    def _distance(self, degrees: float) -> str:
        return f"{degrees * KM_PER_DEG:.1f} km" if self._local else f"{degrees:.2f}°"

    @staticmethod
    def _tint(reading: Reading) -> str:
        if not reading.pick.use_time:
            return "muted"
        return "warning" if reading.arrival.note and not reading.is_used else "text"

    def _setter(
        self, field: str, parse: Callable[[Any], Any] = bool
    ) -> Callable[[Reading, Any], None]:
        def store(reading: Reading, entered: Any) -> None:
            try:
                changed = replace(reading.pick, **{field: parse(entered)})
            except ValueError as error:
                self.session.notify(f"{_named([reading.pick])} is unchanged: {error}", "warning")
            else:
                verb = "Switch {} " + ("on" if entered else "off") if parse is bool else "Change {}"
                self.session.edit(verb.format(_named([reading.pick])), changed)

        return store

    def _set_time(self, reading: Reading, text: str) -> None:
        def parse(entered: str) -> int:
            """A time of day alone means the instant nearest the pick."""
            if len(entered.partition(":")[0].strip()) > 2:
                return parse_time(entered)
            old = reading.pick.time_ns
            return (
                old
                + (parse_time(f"1970-01-01 {entered}") - old + DAY_NS // 2) % DAY_NS
                - DAY_NS // 2
            )

        self._setter("time_ns", parse)(reading, text)

    def _context_menu(self, at: QPoint) -> None:
        if not (chosen := self.table.selected_rows()):
            return
        session, menu, pick = self.session, QMenu(self), chosen[0].pick
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Switch on or off", self.toggle_selected)
        named = [replace(r.pick, phase=r.arrival.phase) for r in chosen if r.arrival.phase]
        if named := [new for new in named if new not in [reading.pick for reading in chosen]]:
            menu.addAction(
                "Rename as identified", lambda: session.edit(f"Rename {_named(named)}", *named)
            )
        networks = session.stations().networks(pick.station)
        for network in networks if len(networks) > 1 else ():
            if network and network != pick.network:
                moved = [
                    replace(p, network=network)
                    for p in session.picks()
                    if p.station_label == pick.station_label
                ]
                title = f"{pick.station} is {network}.{pick.station}"
                menu.addAction(
                    title, partial(lambda text, picks: session.edit(text, *picks), title, moved)
                )
        menu.addSeparator()
        menu.addAction("Delete", self.delete_selected)
        menu.popup(self.table.viewport().mapToGlobal(at))


def _uncertainty(text: str) -> float | None:
    if not text.strip():
        return None
    if (value := parse_number(text.strip().replace(",", "."))) <= 0:
        raise ValueError("an uncertainty must be above zero")
    return value


def _note(reading: Reading) -> str:
    """What the locator had to say, or else the branch where that is more than the pick's name."""
    arrival = reading.arrival
    return arrival.note or (arrival.phase if arrival.phase != reading.pick.phase else "")


def _named(picks: list[Pick]) -> str:
    return (
        f"{picks[0].station} {picks[0].phase}".strip() if len(picks) == 1 else f"{len(picks)} picks"
    )
