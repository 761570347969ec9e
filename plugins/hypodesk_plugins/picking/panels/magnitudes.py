"""The amplitude readings, and the magnitudes of the stations and of the network."""

from dataclasses import dataclass, replace

from PySide6.QtWidgets import QPushButton

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.picking.amplitudes import AMPLITUDE_NAMES, station_magnitudes
from hypodesk.model import Amplitude, Magnitude, Origin, StationMagnitude
from hypodesk.model.records import station_label
from hypodesk.model.time import format_clock
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import IconButton, note, tool_bar
from hypodesk_plugins.picking.magnitudes import amplitudes, sizing_origin


@dataclass(frozen=True)
class Row:
    amplitude: Amplitude
    magnitude: StationMagnitude


class MagnitudesPanel(PanelWidget):
    watches = (Amplitude, Magnitude, Origin, Topic.EVENT)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table: RowTable[Row] = RowTable(
            [
                TableColumn("Use", lambda r: r.amplitude.use, edit=self._switch),
                TableColumn(
                    "Station",
                    lambda r: station_label(r.amplitude.network, r.amplitude.station),
                    sample="XX.WWW0",
                ),
                TableColumn("Channel", lambda r: r.amplitude.channel),
                TableColumn("Reading", lambda r: r.amplitude.name, sample="IAMs_20"),
                TableColumn(
                    "Time",
                    lambda r: r.amplitude.time_ns,
                    lambda t: format_clock(t, 2),
                    "00:00:00.00",
                ),
                TableColumn(
                    "Amplitude (nm)",
                    lambda r: r.amplitude.amplitude_nm,
                    "{:,.1f}".format,
                    numeric=True,
                ),
                TableColumn(
                    "Period (s)", lambda r: r.amplitude.period_s, "{:.2f}".format, numeric=True
                ),
                TableColumn(
                    "Magnitude", lambda r: r.magnitude.value, "{:.2f}".format, numeric=True
                ),
                TableColumn(
                    "Note", lambda r: r.magnitude.note or "by hand" * (r.amplitude.mode == "manual")
                ),
            ],
            key=lambda row: row.amplitude.id,
            tint=lambda row: "text" if row.magnitude.used else "muted",
        )
        self.table.when_empty = "No amplitudes yet. Measure ML or Ms reads them at every station."
        self.table.chosen.connect(self._chosen)
        self.summary, self.buttons = (
            note("", wrap=False),
            {kind: QPushButton(f"Measure {kind}") for kind in AMPLITUDE_NAMES},
        )
        self.summary.setFont(scaled_font(self.font(), 1.0, bold=True))
        for kind, button in self.buttons.items():
            button.clicked.connect(
                lambda *_, kind=kind: session.run_command(f"magnitude.{kind.lower()}")
            )
        self._remove = IconButton(
            "mdi6.delete-outline", "Delete the selected readings", self._delete
        )
        self.body.addWidget(tool_bar(*self.buttons.values(), self._remove, self.summary))
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        session, readings, origin = (
            self.session,
            amplitudes(self.session),
            sizing_origin(self.session),
        )
        kinds = AMPLITUDE_NAMES if origin else {}
        sizes = {
            m.amplitude_id: m
            for kind in kinds
            if origin
            for m in station_magnitudes(kind, readings, origin, session.stations())
        }
        readings.sort(key=lambda amplitude: amplitude.time_ns)
        self.table.set_rows(
            [
                Row(a, sizes.get(a.id) or StationMagnitude(amplitude_id=a.id, note="no origin"))
                for a in readings
            ]
        )
        self._remove.setEnabled(bool(readings))
        every = session.project.all(Magnitude, session.selection.event_id)
        texts = [_described(size) for size in sorted(every, key=lambda size: not size.readings)[:3]]
        self.summary.setText("    ".join(texts))
        self.show_hint(
            ""
            if origin or readings
            else "A magnitude needs an origin, waveforms and their responses.",
            "Open files…",
            "file.open",
        )

    def _switch(self, row: Row, on: bool) -> None:
        label = f"Switch {row.amplitude.station} {row.amplitude.name} {'on' if on else 'off'}"
        self.session.edit(label, replace(row.amplitude, use=on))

    def _delete(self) -> None:
        if rows := self.table.selected_rows():
            self.session.edit("Delete amplitudes", delete=tuple(row.amplitude for row in rows))
        else:
            self.session.notify("Select the readings to delete.")

    def _chosen(self, row: Row) -> None:
        item = row.amplitude
        self.session.select(
            station=self.session.station_label(item.network, item.station, item.time_ns)
        )


def _described(size: Magnitude) -> str:
    spread = "" if size.uncertainty is None else f" ± {size.uncertainty:.2f}"
    source = f"{size.n_stations} stations" if size.readings else size.author or "imported"
    return f"{size.magnitude_type or 'M'} {size.value:.2f}{spread} ({source})"
