"""The array's elements: which are in use, their arms and flags, and the beam's gain."""

from dataclasses import dataclass

from hypodesk.core import Session, TimeWindow, Topic, Update
from hypodesk.methods.array import ArrayData, Slowness
from hypodesk.methods.array.beams import gain_in_window
from hypodesk.ui import RowTable, TableColumn
from hypodesk.ui.widgets import narrow, note, say
from hypodesk_plugins.slowness import wording
from hypodesk_plugins.slowness.computation import Computation
from hypodesk_plugins.slowness.edits import change_element
from hypodesk_plugins.slowness.panels.base import ArrayPanel
from hypodesk_plugins.slowness.service import ArrayService


@dataclass(frozen=True)
class Row:
    label: str
    used: bool
    arm: str
    flipped: bool
    state: str


class ElementsPanel(ArrayPanel):
    watches = (Topic.STATUS, Topic.SELECTION)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.array = narrow(self.view_choice("array_id", "The array in hand", {}))
        self.table = RowTable[Row](
            (
                TableColumn("Use", lambda row: row.used, edit=self._use),
                TableColumn("Element", lambda row: row.label.rpartition(".")[2], sample="MMMM0"),
                TableColumn(
                    "Arm",
                    lambda row: row.arm or None,
                    sample="R",
                    tip="The partial sum that it joins: double-click, and type R or B",
                    edit=self._arm,
                ),
                TableColumn(
                    "Flip", lambda row: row.flipped, tip="Reverse its polarity", edit=self._flip
                ),
                TableColumn("State", lambda row: row.state or None, sample="reversed"),
            ),
            key=lambda row: row.label,
            tint=lambda row: (
                "warning"
                if row.state in ("dead", "noisy", "reversed")
                else "text"
                if row.used
                else "muted"
            ),
        )
        self.table.chosen.connect(lambda row: session.select(station=row.label))
        self.gain, self.warnings = note(), note("warning")
        self.gain.setToolTip(
            "The beam's signal-to-noise ratio over an element's. Predicted: "
            "√[(1 + (N−1) Rs) / (1 + (N−1) Rn)], from the mean correlations between elements."
        )
        self._gauging = Computation[str](
            session, "Measuring the gain", lambda: session.announce(Topic.STATUS)
        )
        self.body.addWidget(self.array)
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.warnings)
        self.body.addWidget(self.gain)

    def draw(self, service: ArrayService, update: Update) -> None:
        feed, loaded = service.feed, service.feed.loading.value
        if not (self.has_array(service) and feed.array):
            return
        titles = {
            array.id: f"{array.code}: {len(array.elements)} elements" for array in feed.arrays
        }
        if loaded:
            aperture = loaded.data.geometry.aperture_km
            titles[feed.array.id] += (
                f", {aperture:.{0 if aperture >= 100 else 1 if aperture >= 1 else 2}f} km"
            )
        self.array.offer(titles)
        self.array.show_value(feed.array.id)
        rows = []
        for element in feed.array.elements:
            state = loaded.flags.get(element.label, "no data") if loaded else ""
            used = not state if element.use is None else element.use
            rows.append(Row(element.label, used, element.arm, element.flipped, state))
        inside = {row.label for row in rows}
        others = (sensor.station.label for sensor in feed.sensors)
        rows += [Row(label, False, "", False, "outside") for label in others if label not in inside]
        if rows != self.table.rows:
            self.table.set_rows(rows)
        self.table.set_current(self.session.selection.station)
        foreign = self.session.event() is not None and feed.event is None
        say(
            self.warnings,
            feed.problem,
            "The selected event's time does not overlap the waveforms." * foreign,
            *(loaded.notes if loaded else ()),
        )
        in_use, wave, window = feed.used, service.wave, self.session.window
        if in_use and wave and window and service.measuring.value:
            asked = (in_use.data, wave, window)
            self._gauging.want(asked, lambda job: _gain(*asked), patient=bool(self._gauging.value))
        else:
            self._gauging.clear()
        self.gain.setText(self._gauging.value or "")

    def dispose(self) -> None:
        self._gauging.clear()
        super().dispose()

    def _use(self, row: Row, on: bool) -> None:
        change_element(self.session, row.label, f"Switch {'on' if on else 'off'}", use=on)

    def _flip(self, row: Row, on: bool) -> None:
        change_element(self.session, row.label, "Reverse", flipped=on)

    def _arm(self, row: Row, text: str) -> None:
        if (arm := text.strip().upper()) in ("R", "B", ""):
            change_element(self.session, row.label, "Change the arm of", arm=arm)
        else:
            self.session.notify("An arm is R or B. Leave it empty for neither.")


def _gain(data: ArrayData, wave: Slowness, window: TimeWindow) -> str:
    if found := gain_in_window(data, wave, window.start_ns, window.end_ns):
        return wording.gain(found)
    return "No gain: an element is no louder here than in the noise before."
