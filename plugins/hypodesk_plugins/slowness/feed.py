"""The array in hand, and its samples around the selected event."""

from collections.abc import Callable

import numpy as np

from hypodesk.core import Session, TimeWindow
from hypodesk.earth import TravelTimes
from hypodesk.io.merging import EVENT_LEAD_NS, EVENT_REACH_NS, overlaps
from hypodesk.methods.array import ArrayError, Sensor, choose_sensors
from hypodesk.methods.location import predicted_times_s
from hypodesk.model import NS, Event, Origin, Waveform
from hypodesk_plugins.slowness import loading, readings
from hypodesk_plugins.slowness.arrays import centre_station, known_arrays, reference_origin
from hypodesk_plugins.slowness.computation import Computation
from hypodesk_plugins.slowness.options import saved, view
from hypodesk_plugins.slowness.records import Processing, SeismicArray

NO_ARRAY = "An array needs vertical waveforms from three or more stations, and their coordinates."


def first_arrival_ns(origin: Origin, array: SeismicArray, tables: TravelTimes) -> int | None:
    times = predicted_times_s(origin, [centre_station(array)], ("P", "PKPdf"), tables).ravel()
    found = times[np.isfinite(times)]
    return origin.time_ns + round(float(found[0]) * NS) if found.size else None


class Feed:
    """`event` is the selected one, unless no waveform could hold it."""

    def __init__(self, session: Session, changed: Callable[[], object]) -> None:
        self._session = session
        self.event: Event | None = None
        self.sensors: list[Sensor] = []
        self.arrays: list[SeismicArray] = []
        self.array: SeismicArray | None = None
        self.loading: Computation[loading.Loaded] = Computation(
            session, "Loading the array", changed
        )
        self.used: loading.InUse | None = None
        self.problem = ""
        self._stretch: tuple[int, int] | None = None
        self._source: object = None
        self._chosen: object = None

    @property
    def reference(self) -> Origin | None:
        return reference_origin(self._session.project, self.event)

    def survey(self) -> None:
        """Look again at which stations have data, and what arrays they make."""
        session, event = self._session, self._session.event()
        files = session.project.all(Waveform)
        during = [file for file in files if event and overlaps(event, file)]
        sensors = choose_sensors(during or files, session.stations())
        event = event if during else None
        if sensors != self.sensors or (event and event.id) != (self.event and self.event.id):
            self._stretch = None
        self.event, self.sensors = event, sensors
        stations = [sensor.station for sensor in sensors]
        self.arrays = known_arrays(session.project.all(SeismicArray), stations, session.stations())

    def update(self) -> None:
        session, wanted = self._session, view(self._session).array_id
        array = next((a for a in self.arrays if a.id == wanted), next(iter(self.arrays), None))
        if (array and array.id) != (self.array and self.array.id):
            self._stretch = None
        self.array = array
        reference, tables = self.reference, session.models.tables() if array else None
        if not array or (reference and not tables and not session.models.problem):
            self.clear("Waiting for the travel times…" if array else NO_ARRAY)
            return
        sensors, given = loading.members(array, self.sensors), saved(session, Processing)
        near_ns = first_arrival_ns(reference, array, tables) if reference and tables else None
        if not reference and self.event and readings.is_detection(session):
            near_ns = self.event.time_ns
        stretch, load = (
            self._stretch_for(sensors, session.window, near_ns),
            session.waveforms.loader.load,
        )
        flipped = [element.label for element in array.elements if element.flipped]
        centre = array.latitude, array.longitude
        before, self._source = self._source, (sensors, stretch, centre)
        self.loading.want(
            (
                self._source,
                given.band,
                given.equalise,
                given.match_responses,
                given.surface_km_s,
                flipped,
                near_ns,
            ),
            lambda job: loading.load_array(load, array, sensors, stretch, given, near_ns=near_ns),
            afresh=before != self._source,
        )
        loaded, chosen = (
            self.loading.value,
            (self.loading.value, array.elements, array.straight_arms),
        )
        if loaded is None:
            self.used, self._chosen, self.problem = None, None, self.loading.problem
        elif chosen != self._chosen:
            self._chosen = chosen
            try:
                self.used, self.problem = loading.in_use(loaded, array), ""
            except ArrayError as error:
                self.used, self.problem = None, str(error)

    def clear(self, problem: str = "") -> None:
        self.loading.clear()
        self.used, self._chosen, self._stretch, self.problem = None, None, None, problem

    def _stretch_for(
        self, sensors: tuple[Sensor, ...], window: TimeWindow | None, near_ns: int | None
    ) -> tuple[int, int]:
        """All the event's data if it can be held; else as much as can, about the window."""
        first, last = loading.extent(sensors)
        inside = (max(window.start_ns, first), min(window.end_ns, last)) if window else None
        if inside and inside[0] >= inside[1]:
            inside = None

        def holds(stretch: tuple[int, int]) -> bool:
            return inside is None or stretch[0] <= inside[0] <= inside[1] <= stretch[1]

        if self._stretch and holds(self._stretch):
            return self._stretch
        if self.event:
            time_ns = self.event.time_ns
            own = max(first, time_ns - EVENT_LEAD_NS), min(last, time_ns + EVENT_REACH_NS)
            first, last = own if own[0] < own[1] and holds(own) else (first, last)
        most = loading.affordable_ns(sensors)
        middle = inside[0] if inside else near_ns or (self.event.time_ns if self.event else first)
        start = max(min(middle - most // 4, last - most), first)
        self._stretch = start, min(start + most, last)
        return self._stretch
