"""What all panels share: the project, the selection, the jobs and the news of changes."""

import contextlib
import dataclasses
import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal

from hypodesk.core.contributions import Contribution, Example, MapLayer, Service, resolve
from hypodesk.core.import_report import ImportReport
from hypodesk.core.jobs import Jobs
from hypodesk.core.overlays import TimeWindow
from hypodesk.core.registry import Installed, Registry
from hypodesk.core.settings import Settings
from hypodesk.core.updates import Selection, Topic, Update
from hypodesk.core.velocity_models import VelocityModels
from hypodesk.core.waveform_bank import WaveformBank
from hypodesk.errors import HypodeskError, NotYetError
from hypodesk.methods.signal.filters import Band, FilterError
from hypodesk.methods.signal.instruments import UNITS
from hypodesk.model import (
    LIVE_ORIGIN,
    Change,
    Edit,
    Event,
    Origin,
    Pick,
    Project,
    Record,
    Setting,
    Station,
    StationIndex,
    Suggestion,
)
from hypodesk.model.parameters import build_parameters, parameter_values
from hypodesk.model.signal import Signal

__all__ = ["TRACE_SETTING", "USUAL_BAND", "Level", "Selection", "Session", "Topic", "Update"]

Level = Literal["info", "warning", "error"]
TRACE_SETTING, USUAL_BAND = "traces", "1–10 Hz"
_SELECTED, _LAYERS = "selection", "map_layers"


class Session:
    """A plugin's way to everything. Use it from the thread that made it.

    Text emitted on `readout` shows in the status bar, for what is under the mouse.
    """

    def __init__(self, settings: Settings | None = None, registry: Registry | None = None) -> None:
        self.updated: Signal[[Update]] = Signal()
        self.notified: Signal[[str, Level]] = Signal()
        self.readout: Signal[[str]] = Signal()
        self.command_requested: Signal[[str]] = Signal()
        self.files_requested: Signal[[Sequence[Path]]] = Signal()
        self.example_requested: Signal[[Example]] = Signal()
        self.import_report = ImportReport()
        self.settings = settings or Settings()
        self.registry = registry or Registry(self.settings)
        self.jobs = Jobs(self.report)
        self.project = Project()
        self.selection = Selection()
        self.window: TimeWindow | None = None
        self.workspace = self.map_tool = ""
        self.waveforms = WaveformBank(
            self.jobs, lambda: self.announce(Topic.SAMPLES), lambda text: self.notify(text, "error")
        )
        self.models = VelocityModels(
            lambda: self.project, self.jobs, lambda: self.announce(Topic.TRAVEL_TIMES)
        )
        self._stations: StationIndex | None = None
        self._services: dict[str, tuple[Service, Any]] = {}
        self._unwatch = self.project.changed.connect(self._project_changed)
        self.registry.failed.connect(self.report_plugin)
        self.registry.changed.connect(self.start_services)

    # What is selected

    def event(self) -> Event | None:
        return self.project.get(Event, self.selection.event_id)

    def picks(self) -> list[Pick]:
        return self.project.picks(self.selection.event_id) if self.selection.event_id else []

    def pick(self) -> Pick | None:
        return self.project.get(Pick, self.selection.pick_id, self.selection.event_id)

    def suggestion(self) -> Suggestion | None:
        """A suggestion is selected as a pick is."""
        return self.project.get(Suggestion, self.selection.pick_id, self.selection.event_id)

    @property
    def band(self) -> Band | None:
        """The filter that the traces are shown with."""
        view = self.setting(TRACE_SETTING)
        with contextlib.suppress(FilterError):
            return Band.parse(str(view.get("band", USUAL_BAND))) if view.get("filtered") else None
        return None

    @property
    def motion(self) -> str:
        """What the traces are turned into, such as "velocity"; empty for counts."""
        motion = str(self.setting(TRACE_SETTING).get("motion"))
        return motion if motion in UNITS else ""

    def origin(self) -> Origin | None:
        """The selected origin; else the event's live one, its preferred one, or its last."""
        if not (event := self.event()):
            return None
        for id in (self.selection.origin_id, LIVE_ORIGIN):
            if origin := self.project.get(Origin, id, event.id):
                return origin
        return self.project.preferred_origin(event)

    def stations(self) -> StationIndex:
        if self._stations is None:
            self._stations = StationIndex(self.project.all(Station))
        return self._stations

    def station_label(self, network: str, code: str, time_ns: int) -> str:
        """The label under which a pick's or a waveform's station is selected."""
        station = self.stations().find(network, code, time_ns).station
        return station.label if station else f"{network}.{code}".lstrip(".")

    def select(self, **parts: str) -> None:
        """Change parts of the selection. A pick brings its station; an event starts afresh."""
        old = self.selection
        base = old if parts.get("event_id", old.event_id) == old.event_id else Selection()
        new = dataclasses.replace(base, **parts)
        key = new.pick_id, new.event_id
        pick = self.project.get(Pick, *key) or self.project.get(Suggestion, *key)
        own = self.station_label(pick.network, pick.station, pick.time_ns) if pick else ""
        if pick and "pick_id" in parts:
            new = dataclasses.replace(new, station=own)
        elif own != new.station:
            new = dataclasses.replace(new, pick_id="")
        if new != old:
            self.selection = new
            if new.event_id != old.event_id:
                self.remember(_SELECTED, event_id=new.event_id)
            self.announce(Topic.SELECTION, *[Topic.EVENT] * (new.event_id != old.event_id))

    def select_window(self, window: TimeWindow | None) -> None:
        if window != self.window:
            self.window = window
            self.announce(Topic.WINDOW)

    def choose_tool(self, id: str) -> None:
        """Put a map tool in hand; with no id, the left button only pans."""
        if id != self.map_tool:
            self.map_tool = id
            self.announce(Topic.WORKSPACE)

    # Parameters

    def parameters(self, contribution: Contribution, event_id: str = "") -> Any:
        """A contribution's parameters as saved for an event, else for the project; or None."""
        if contribution.parameters is None:
            return None
        values = self.setting(_setting_id(contribution), event_id)
        return build_parameters(resolve(contribution.parameters), values, strict=False)

    def parameters_setting(
        self, contribution: Contribution, value: Any, event_id: str = ""
    ) -> Setting:
        """The record to put in the project to change a contribution's parameters."""
        values = parameter_values(value)
        return Setting(id=_setting_id(contribution), event_id=event_id, values=values)

    def setting(self, id: str, event_id: str = "") -> dict[str, Any]:
        found = self.project.get(Setting, id, event_id) or self.project.get(Setting, id)
        return dict(found.values) if found else {}

    def remember(self, id: str, /, **values: object) -> None:
        """Keep how the project is looked at. It is saved, but is no step of undo."""
        self.project.derive([Setting(id=id, values=self.setting(id) | values)])

    def shows(self, layer: MapLayer) -> bool:
        return bool(self.setting(_LAYERS).get(layer.id, layer.visible))

    def toggle_layer(self, layer: MapLayer) -> None:
        self.remember(_LAYERS, **{layer.id: not self.shows(layer)})

    def call(self, contribution: Contribution, *arguments: object) -> Any:
        """Call a contribution's code, with its parameters last if it has any."""
        parameters = [self.parameters(contribution)] if contribution.parameters else []
        return resolve(contribution.code)(*arguments, *parameters)

    def edit(self, label: str, *put: Record, delete: tuple[Record, ...] = ()) -> None:
        self.project.apply(Edit(label, put, delete))

    # Telling the views and the user

    def announce(self, *topics: Topic) -> None:
        self.updated.emit(Update(frozenset(topics)))

    def run_command(self, id: str) -> None:
        """Have the window run a command, as if it had been chosen from its menu."""
        self.command_requested.emit(id)

    def open_files(self, paths: Sequence[Path]) -> None:
        """Have files opened, as if they had been dropped on the window."""
        self.files_requested.emit(paths)

    def open_example(self, example: Example) -> None:
        """Have an example opened, which need not be a listed one."""
        self.example_requested.emit(example)

    def notify(self, text: str, level: Level = "info") -> None:
        self.notified.emit(text, level)

    def report(self, error: BaseException) -> None:
        """Show an error. One that was not written for the user goes to the log as well."""
        if isinstance(error, HypodeskError):
            self.notify(str(error), "info" if isinstance(error, NotYetError) else "error")
        else:
            logging.getLogger("hypodesk").error("Something went wrong", exc_info=error)

    def report_plugin(self, plugin: Installed) -> None:
        self.notify(f"The plugin {plugin.name} is switched off: {plugin.error}", "error")

    @contextlib.contextmanager
    def guard(self, contribution: Contribution) -> Iterator[None]:
        """Run a plugin's code so that nothing it raises gets further."""
        try:
            with self.registry.guard(contribution):
                yield
        except HypodeskError as error:
            self.report(error)

    # Life cycle

    def service(self, id: str) -> Any:
        """The running service of this id, or None."""
        return self._services[id][1] if id in self._services else None

    def start_services(self) -> None:
        """Start and stop services to match the plugins that are on."""
        wanted = {service.id: service for service in self.registry.all(Service)}
        for id in [
            id for id, (service, _) in self._services.items() if wanted.get(id) is not service
        ]:
            self._stop_service(id)
        for id, service in wanted.items():
            if id not in self._services and self.registry.get(Service, id):
                with self.guard(service):
                    self._services[id] = service, self.call(service, self)

    def replace_project(self, project: Project, keep_jobs: tuple[str, ...] = ()) -> None:
        """Go on with another project. All jobs end but those whose keys start as `keep_jobs`."""
        for job in self.jobs.active:
            if not job.key.startswith(keep_jobs):
                self.jobs.cancel(job.key)
        self._unwatch()
        self.project.close()
        self.project, self._stations = project, None
        self._unwatch = project.changed.connect(self._project_changed)
        self.window, self.import_report = None, ImportReport()
        self.waveforms.clear()
        self.models.retry()
        last = project.get(Event, self.setting(_SELECTED).get("event_id", ""))
        event = last or next(iter(project.events()), None)
        self.selection = Selection(event_id=event.id if event else "")
        self.announce(Topic.PROJECT)

    def close(self) -> None:
        for id in list(self._services):
            self._stop_service(id)
        self.jobs.cancel_all()
        self.project.close()

    def _stop_service(self, id: str) -> None:
        service, running = self._services.pop(id)
        with self.guard(service):
            running.close()

    def _project_changed(self, change: Change) -> None:
        subjects: set[str | Topic] = set(change.kinds)
        if change.touches(Station):
            self._stations = None
        if change.touches(Event) and not self.event():
            events = self.project.events()
            self.selection = Selection(event_id=events[0].id if events else "")
            subjects |= {Topic.SELECTION, Topic.EVENT}
        self.updated.emit(Update(frozenset(subjects)))


def _setting_id(contribution: Contribution) -> str:
    return f"{type(contribution).__name__.lower()}:{contribution.id}"
