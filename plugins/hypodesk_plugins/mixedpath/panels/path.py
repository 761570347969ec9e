"""The ends of the path, and how its synthetic is made."""

from dataclasses import dataclass, replace

from PySide6.QtWidgets import QLineEdit

from hypodesk.core import Session, Topic, Update, parameter
from hypodesk.errors import HypodeskError
from hypodesk.methods.surface import RayleighSettings
from hypodesk.model import Event, Setting, format_time, parse_time
from hypodesk.ui import ParameterForm
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import Choice, column_of, command_button, label, narrow, rule, scrolling
from hypodesk_plugins.mixedpath import edits, state
from hypodesk_plugins.mixedpath.panels.base import WavesPanel
from hypodesk_plugins.mixedpath.scene import FREE_SITE, Scene

_EXAMPLES = (
    "epicentre: latitude, longitude",
    "station: latitude, longitude",
    "origin: 2008-01-05 11:01:05",
)


def parse_place(text: str) -> tuple[float, float]:
    """Latitude and longitude in degrees.

    >>> parse_place("−20.5, 186")
    (-20.5, -174.0)
    """
    try:
        latitude, longitude = map(float, text.replace("−", "-").replace(",", " ").split())
    except ValueError:
        raise HypodeskError("Give latitude and longitude, such as 34.15, -118.17") from None
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        raise HypodeskError("Latitude runs from -90 to 90, and longitude from -360 to 360.")
    return latitude, longitude if abs(longitude) <= 180 else (longitude + 180) % 360 - 180


@dataclass(frozen=True)
class Ends:
    epicentre: str = parameter("", "From", help="The epicentre's latitude and longitude")
    station: str = parameter("", "To", help="The station's latitude and longitude")
    time: str = parameter("", "Time", help="The origin time, in UTC")

    def __post_init__(self) -> None:
        for text in filter(None, (self.epicentre, self.station)):
            parse_place(text)
        if self.time:
            parse_time(self.time)


class PathPanel(WavesPanel):
    watches = (*WavesPanel.watches, Setting, Event, state.PathEnds)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.event_choice = Choice("The event", {}, lambda id: session.select(event_id=id))
        self.station = Choice("The station", {}, self._choose_station)
        self.distance, self.arrival = label(), label(role="muted", wrap=True)
        self.distance.setFont(scaled_font(self.font(), 1.15, bold=True))
        self.ends, self._ends = ParameterForm(Ends), Ends()
        self.ends.edited.connect(self._move_ends)
        for field, example in zip(self.ends.findChildren(QLineEdit), _EXAMPLES, strict=True):
            field.setPlaceholderText(example)
        for row, (title, choice) in enumerate(
            (("Event", self.event_choice), ("Station", self.station))
        ):
            self.ends.rows.insertRow(row, label(title), narrow(choice))
        self.back = command_button(
            session, "Back to the origin and the station", "surface.restore_ends"
        )
        self.form = ParameterForm(RayleighSettings)
        self.form.edited.connect(
            lambda given: session.edit("Change the synthetic's settings", state.as_setting(given))
        )
        content = column_of(self.distance, self.arrival, self.ends, self.back, rule(), self.form)
        self.body.addWidget(scrolling(content))
        self.setMinimumWidth(content.minimumSizeHint().width() + 12)

    def refresh(self, update: Update) -> None:
        if not (self.live and (scene := self.live.scene)):
            return
        session, result = self.session, self.live.chosen.value
        path, arrival = (result.path, result.arrival_s) if result else (None, None)
        self.distance.setText(
            f"{path.distance_deg:.2f}°, {path.distance_km:,.0f} km" if path else "No path"
        )
        self.arrival.setText(
            f"Groups arrive from {arrival[0]:,.0f} to {arrival[1]:,.0f}\xa0s" if arrival else ""
        )
        if update.touches(Event, Topic.EVENT) or not self.event_choice.count():
            self.event_choice.offer({event.id: event.name for event in session.project.events()})
        self.event_choice.show_value(session.selection.event_id)
        self._show_ends(scene)
        if update.touches(Setting) or self.form.value() != scene.model.settings:
            settings, rows = scene.model.settings, self.form.rows
            self.form.set_value(settings)
            for name in ("seismometer_s", "galvanometer_s"):
                rows.setRowVisible(self.form.editor(name), settings.instrument == "periods")
            rows.setRowVisible(self.form.editor("gain"), settings.instrument != "none")

    def _show_ends(self, scene: Scene) -> None:
        source, site = scene.source, scene.site
        labels = [other.label for other in scene.sites]
        labels += [FREE_SITE] * bool(site and site.label == FREE_SITE)
        self.station.offer({text: text for text in labels})
        self.station.show_value(site.label if site else "")
        for choice in (self.event_choice, self.station):
            self.ends.rows.setRowVisible(choice, choice.count() > 0)
        ends = Ends(
            "{:.4f}, {:.4f}".format(*source.place) if source else "",
            "{:.4f}, {:.4f}".format(*site.place) if site else "",
            format_time(source.time_ns, 2) if source and source.time_ns else "",
        )
        if ends != self._ends:
            self._ends = ends
            self.ends.set_value(ends)
        moved = state.moved_ends(self.session)
        self.back.setVisible(bool(moved and (self.session.origin() or scene.sites)))

    def _choose_station(self, station: str) -> None:
        if station != FREE_SITE:
            moved = state.moved_ends(self.session)
            if moved and moved.station and moved.instead_of == station:
                self.session.edit("Put the station back", replace(moved, station=()))
            self.session.select(station=station)

    def _move_ends(self, given: Ends) -> None:
        changed = {
            k: text for k, text in vars(given).items() if text and text != vars(self._ends)[k]
        }
        time = changed.pop("time", "")
        if changed or time:
            ends = edits.ends_with(self.session, **{k: parse_place(v) for k, v in changed.items()})
            self.session.edit(
                "Move the path", replace(ends, time_ns=parse_time(time)) if time else ends
            )
