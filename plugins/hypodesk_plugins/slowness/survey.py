"""Reading every catalogued event of a project at one array, for its curve and its calibration."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from hypodesk.core import Job, Session, Topic
from hypodesk.earth import TravelTimes, separation
from hypodesk.methods.array import (
    ArrayError,
    Mislocation,
    Sensor,
    Tap,
    choose_sensors,
    measure_slowness,
    read_event,
)
from hypodesk.methods.array.curve import AFTER_S, BEFORE_S, EventArrivals
from hypodesk.model import NS, Origin, Waveform
from hypodesk_plugins.slowness import loading, readings
from hypodesk_plugins.slowness.arrays import reference_origin
from hypodesk_plugins.slowness.computation import Computation
from hypodesk_plugins.slowness.options import root_order, saved
from hypodesk_plugins.slowness.records import Processing, SeismicArray

_FURTHEST_DEG = 100.0
_CLEAR_POWER = 0.5  # the least relative power of a measurement to calibrate with


@dataclass(frozen=True)
class Surveyed:
    """An event's arrivals, or why there are none; and the mislocation of its P, if clear."""

    event_id: str
    arrivals: EventArrivals | None = None
    mislocation: Mislocation | None = None
    problem: str = ""


class Survey:
    """An event is read again only when its origin, the array or the processing has changed."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.reading: Computation[list[Surveyed]] = Computation(
            session, "Reading the events", lambda: session.announce(Topic.STATUS)
        )
        self._how: object = None
        self._known: dict[Origin, Surveyed] = {}

    def clear(self) -> None:
        self.reading.clear()
        self._how, self._known = None, {}

    def want(self, array: SeismicArray, tables: TravelTimes) -> None:
        self.reading.want(*self.plan(array, tables), afresh=True)

    def plan(
        self, array: SeismicArray, tables: TravelTimes
    ) -> tuple[object, Callable[[Job], list[Surveyed]]]:
        """All that the result depends on, and the work."""
        session, project = self._session, self._session.project
        events = [(e.name, o) for e in project.events() if (o := reference_origin(project, e))]
        sensors = loading.members(array, choose_sensors(project.all(Waveform), session.stations()))
        given, order, loader = (
            saved(session, Processing),
            root_order(session),
            session.waveforms.loader,
        )
        how = (
            array.id,
            array.elements,
            sensors,
            given.band,
            given.equalise,
            given.surface_km_s,
            given.average_s,
            order,
            tables,
        )
        if how != self._how:
            self._how, self._known = how, {}
        known = self._known

        def work(job: Job) -> list[Surveyed]:
            load = lru_cache(maxsize=len(sensors))(loader.load)  # one file may hold all the events
            for place, (name, origin) in enumerate(events):
                job.progress(place / len(events), name)
                if origin not in known:
                    known[origin] = _read(load, array, sensors, name, origin, given, order, tables)
            return [known[origin] for _, origin in events]

        return (how, events), work


def _read(
    load: loading.Load,
    array: SeismicArray,
    sensors: tuple[Sensor, ...],
    name: str,
    origin: Origin,
    given: Processing,
    order: int,
    tables: TravelTimes,
) -> Surveyed:
    apart = separation(origin.latitude, origin.longitude, array.latitude, array.longitude)
    first = readings.expected_phases(origin, array, tables, ("P",))
    if not first or apart.distance_deg > _FURTHEST_DEG:
        return Surveyed(origin.event_id, problem="beyond the reach of direct P")
    at_ns = first[0].time_ns
    stretch = loading.around(at_ns - round(BEFORE_S * NS), at_ns + round(AFTER_S * NS), given, 10)
    try:
        loaded = loading.load_array(load, array, sensors, stretch, given, near_ns=at_ns)
        used = loading.in_use(loaded, array)
        found = measure_slowness(used.data, *loaded.window)
    except ArrayError:
        return Surveyed(origin.event_id, problem="too few elements with samples")
    clear = found.relative_power >= _CLEAR_POWER and found.backazimuth_deg is not None
    mislocation = Mislocation(found.slowness, first[0].slowness, name) if clear else None
    try:
        arrivals = read_event(
            used.data, Tap(used.arms, order, given.average_s), origin, at_ns, tables.model
        )
    except ArrayError as error:
        return Surveyed(origin.event_id, None, mislocation, str(error))
    return Surveyed(origin.event_id, arrivals, mislocation)
