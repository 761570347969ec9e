"""Adding what was read to a project, without doubling or overwriting anyone's work."""

import dataclasses
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from hypodesk.earth import separation
from hypodesk.io.bundle import Bundle
from hypodesk.model import (
    LIVE_ORIGIN,
    NS,
    Edit,
    Event,
    Origin,
    Original,
    Pick,
    Project,
    Record,
    Station,
    Waveform,
    format_time,
)
from hypodesk.model.time import event_name

R = TypeVar("R", bound=Record)

EVENT_LEAD_NS = 600 * NS  # an event's waveforms lie between this long before it
EVENT_REACH_NS = 7200 * NS  # and this long after
_FIRST_ARRIVAL_NS = 1260 * NS  # no first arrival takes longer


@dataclass(frozen=True)
class Import:
    """One edit for all the files, and the ids that their events have in the project."""

    edit: Edit
    event_ids: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def summary(self) -> str:
        shown = (record for record in self.edit.put if not isinstance(record, Original))
        counts = Counter(record.kind.replace("_", " ") for record in shown)
        parts = [f"{count:,} {kind}{'s' * (count != 1)}" for kind, count in counts.items()]
        return f"Read {', '.join(parts)}." if parts else "Nothing new: the project has it all."


def plan_import(project: Project, bundles: Sequence[Bundle]) -> Import:
    """Work out the edit that adds the bundles. The project is not changed."""
    merger = _Merger(project)
    for bundle in bundles:
        merger.add(bundle)
    merger.add_header_stations(s for bundle in bundles for s in bundle.header_stations)
    merger.check_times()
    read = [bundle for bundle in bundles if bundle.records]
    label = f"Import {read[0].path.name}" if len(read) == 1 else f"Import {len(read)} files"
    records = [record for shelf in merger.new.values() for record in shelf.values()]
    return Import(Edit(label, records), tuple(merger.event_ids), tuple(merger.warnings))


def overlaps(event: Event, waveform: Waveform) -> bool:
    """Whether a waveform could hold an event's waves."""
    early, late = event.time_ns - EVENT_LEAD_NS, event.time_ns + EVENT_REACH_NS
    return waveform.start_ns <= late and waveform.end_ns >= early


def _reading(pick: Pick) -> tuple[str, str, int]:
    return pick.station.upper(), pick.phase, pick.time_ns


def _file_key(waveform: Waveform) -> tuple[str, str, int]:
    return waveform.path, waveform.seed_id, waveform.start_ns


def _is_unnamed(event: Event) -> bool:
    return event.name == event_name(event.time_ns)


class _Merger:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.new: dict[tuple[str, str], dict[str, Record]] = defaultdict(dict)
        self.event_ids: dict[str, None] = {}
        self.warnings: list[str] = []
        self._linked = {_file_key(waveform): waveform.id for waveform in project.all(Waveform)}

    def _put(self, record: Record) -> None:
        self.new[record.kind, record.event_id][record.id] = record

    def _all(self, cls: type[R], event_id: str = "") -> list[R]:
        merged = {record.id: record for record in self.project.all(cls, event_id)}
        fresh = self.new.get((cls.kind, event_id), {}).items()
        return list((merged | {id: r for id, r in fresh if isinstance(r, cls)}).values())

    def _get(self, cls: type[R], id: str, event_id: str = "") -> R | None:
        fresh = self.new.get((cls.kind, event_id), {}).get(id)
        return fresh if isinstance(fresh, cls) else self.project.get(cls, id, event_id)

    def add(self, bundle: Bundle) -> None:
        children: dict[str, list[Record]] = defaultdict(list)
        for record in bundle.records:
            if record.event_id:
                children[record.event_id].append(record)
            elif isinstance(record, Station):
                self._add_station(record, bundle)
            elif not isinstance(record, Event):
                if isinstance(record, Waveform):  # one that was re-linked has kept its old id
                    record = dataclasses.replace(
                        record, id=self._linked.get(_file_key(record), record.id)
                    )
                known = self._get(type(record), record.id)
                if not known or (known != record and record.replaced_on_import):
                    self._put(record)
        if events := bundle.of(Event):
            earlier = sorted(self._all(Event), key=lambda event: event.time_ns)
            waveforms = bundle.of(Waveform)
            for event in events:
                self._add_event(event, children[event.id], earlier, waveforms)

    def _add_station(self, station: Station, bundle: Bundle) -> None:
        if old := self._get(Station, station.id):
            shift = separation(old.latitude, old.longitude, station.latitude, station.longitude)
            if shift.distance_km > 0.1:
                self.warnings.append(
                    f"{bundle.path}: {station.label} lies {shift.distance_km:.1f} km from where it "
                    "was listed before; this file's position is used"
                )
            station = dataclasses.replace(
                station,
                channels=tuple(dict.fromkeys(old.channels + station.channels)),
                source=station.source if station.channels else old.source,
            )
        if station != old:
            self._put(station)

    def add_header_stations(self, stations: Iterable[Station]) -> None:
        listed: set[tuple[str, str]] | None = None
        for station in stations:
            if listed is None:
                listed = {(s.network.upper(), s.code.upper()) for s in self._all(Station)}
            if old := self._get(Station, station.id):
                channels = tuple(dict.fromkeys(old.channels + station.channels))
                if channels != old.channels:
                    self._put(dataclasses.replace(old, channels=channels))
            elif (station.network.upper(), station.code.upper()) not in listed:
                self._put(station)

    def _add_event(
        self, event: Event, children: list[Record], earlier: list[Event], headed: list[Waveform]
    ) -> None:
        home = self._get(Event, event.id)
        if home and abs(home.time_ns - event.time_ns) > EVENT_REACH_NS:
            # Another file has used this id for another event.
            event = dataclasses.replace(event, id=f"{event.id}-{event_name(event.time_ns)}")
            home = self._get(Event, event.id)
        home = home or self._same_event(event, children, earlier)
        if not home and headed and not any(isinstance(child, Origin) for child in children):
            # Picks from the headers of waveforms belong with those of the other stations' files.
            reach = min(headed[0].end_ns - headed[0].start_ns, _FIRST_ARRIVAL_NS)
            near = [other for other in earlier if abs(other.time_ns - event.time_ns) <= reach]
            home = min(near, key=lambda other: abs(other.time_ns - event.time_ns), default=None)
        self.event_ids[(home or event).id] = None
        if home is None:
            self._put(event)
            for child in children:
                moved = child.event_id != event.id
                self._put(dataclasses.replace(child, event_id=event.id) if moved else child)
            return

        if event.preferred_origin_id and not home.preferred_origin_id and home.id != event.id:
            self._put(dataclasses.replace(event, id=home.id))
        known = {_reading(pick): pick.id for pick in self._all(Pick, home.id)}
        ids = {c.id: known.get(_reading(c), c.id) for c in children if isinstance(c, Pick)}
        origins = self._all(Origin, home.id)
        places = {(o.time_ns // 1000, o.latitude, o.longitude, o.author) for o in origins}
        for child in children:
            if isinstance(child, Pick):
                child = dataclasses.replace(child, id=ids[child.id])
            elif isinstance(child, Origin):
                if (child.time_ns // 1000, child.latitude, child.longitude, child.author) in places:
                    continue
                arrivals = tuple(
                    dataclasses.replace(a, pick_id=ids.get(a.pick_id, a.pick_id))
                    for a in child.arrivals
                )
                child = dataclasses.replace(
                    child, arrivals=arrivals, order=child.order + len(origins)
                )
            if not self._get(type(child), child.id, home.id):  # a pick that was moved stays moved
                self._put(dataclasses.replace(child, event_id=home.id))

    def _same_event(
        self, event: Event, children: list[Record], earlier: list[Event]
    ) -> Event | None:
        """One that shares a reading; or the origin of bare picks; or the picks of a bare origin."""
        readings = {_reading(child) for child in children if isinstance(child, Pick)}
        has_origin = any(isinstance(child, Origin) for child in children)
        first = bisect_left(earlier, event.time_ns - _FIRST_ARRIVAL_NS, key=lambda e: e.time_ns)
        last = bisect_right(earlier, event.time_ns + _FIRST_ARRIVAL_NS, key=lambda e: e.time_ns)
        for other in sorted(earlier[first:last], key=lambda e: abs(e.time_ns - event.time_ns)):
            picks = self._all(Pick, other.id)
            located = any(origin.id != LIVE_ORIGIN for origin in self._all(Origin, other.id))
            could_be = other.name == event.name or _is_unnamed(other) or _is_unnamed(event)
            if could_be and readings.intersection(map(_reading, picks)):
                return other
            if (
                _is_unnamed(event)
                and not has_origin
                and not picks
                and other.time_ns <= event.time_ns
            ):
                return other
            if (
                _is_unnamed(other)
                and not located
                and not readings
                and event.time_ns <= other.time_ns
            ):
                return other
        return None

    def check_times(self) -> None:
        """Warn when the events and the waveforms are of different times."""
        fresh_waveforms = bool(self.new.get((Waveform.kind, "")))
        if not (self.event_ids or fresh_waveforms):
            return
        waveforms = self._all(Waveform)
        events = [e for e in self._all(Event) if e.id in self.event_ids or not self.event_ids]
        if events and waveforms and not any(overlaps(e, w) for w in waveforms for e in events):
            start, end = min(w.start_ns for w in waveforms), max(w.end_ns for w in waveforms)
            self.warnings.append(
                f"The times do not overlap: event {events[0].name} is at "
                f"{format_time(events[0].time_ns, 0)}, and the waveforms run from "
                f"{format_time(start, 0)} to {format_time(end, 0)}."
            )
