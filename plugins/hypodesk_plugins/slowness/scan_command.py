"""Scanning the array's whole record from the window."""

from bisect import bisect_left

from hypodesk.core import Job, Session
from hypodesk.core.batch import after_any_drag, job_progress, run_batch
from hypodesk.io.line_formats import event_records
from hypodesk.methods.array import choose_sensors
from hypodesk.methods.array.detector import Detected
from hypodesk.methods.location.readings import listing
from hypodesk.model import NS, Event, Record, Waveform
from hypodesk_plugins.slowness import loading, readings
from hypodesk_plugins.slowness.arrays import centre_station, known_arrays
from hypodesk_plugins.slowness.edits import has_array
from hypodesk_plugins.slowness.feed import NO_ARRAY
from hypodesk_plugins.slowness.options import saved
from hypodesk_plugins.slowness.records import Processing, SeismicArray
from hypodesk_plugins.slowness.scan_settings import ScanSettings
from hypodesk_plugins.slowness.scanning import as_pick, collect, scan_batch

_JOB = "scan"
_SAME_ARRIVAL_NS = 2 * NS
_LONGEST_EVENT_NS = 3 * 3600 * NS


def scan(session: Session) -> None:
    """Of the array in hand, or outside the Array workspace of the largest."""
    project, index = session.project, session.stations()
    every = choose_sensors(project.all(Waveform), index)
    known = known_arrays(project.all(SeismicArray), [sensor.station for sensor in every], index)
    if not (array := has_array(session) or next(iter(known), None)):
        session.notify(NO_ARRAY)
        return
    sensors, processing = loading.members(array, every), saved(session, Processing)
    given = saved(session, ScanSettings)

    def work(job: Job) -> tuple[list[Detected], list[str]]:
        batch = scan_batch(array, sensors, given, processing.surface_km_s)
        with run_batch(batch, progress=job_progress(job)) as finished:
            return collect(batch, finished.outcomes)

    def add(outcome: tuple[list[Detected], list[str]]) -> None:
        found, problems = outcome
        stored = project.get(SeismicArray, array.id)
        now, events = stored or array, project.events()
        new = [one for one in found if not _is_picked(session, now, events, one.time_ns)]
        picks = [as_pick(one, now, sensors, given, processing.site_s_per_deg) for one in new]
        made = [event_records([pick]) for pick in picks]
        # An event that is there already has been worked on since an earlier scan made it.
        made = [records for records in made if not project.get(Event, records[0].id)]
        if made:
            more: list[Record] = [] if stored else [array]
            if not session.stations().find(now.network, now.code, 0).station:
                more.append(centre_station(now))
            session.edit(f"Scan {now.code}", *more, *(r for records in made for r in records))
        session.notify(_summary(now.code, len(found), len(made)))
        if problems:
            session.notify(listing(problems, 3), "error")

    title = f"Scanning {array.code}"
    session.jobs.submit(_JOB, title, work, lambda got: after_any_drag(session, lambda: add(got)))


def _is_picked(session: Session, array: SeismicArray, events: list[Event], time_ns: int) -> bool:
    first, stop = (
        bisect_left(events, time_ns + offset, key=lambda event: event.time_ns)
        for offset in (-_LONGEST_EVENT_NS, _LONGEST_EVENT_NS)
    )
    return any(
        readings.is_at(pick, array) and abs(pick.time_ns - time_ns) <= _SAME_ARRIVAL_NS
        for event in events[first:stop]
        for pick in session.project.picks(event.id)
    )


def _summary(code: str, found: int, new: int) -> str:
    """
    >>> _summary("YKAR", 3, 2)
    'YKAR: 3 detections, 2 added to the events as picks; the rest are picked already.'
    """
    if not found:
        return f"{code}: nothing was detected."
    rest = "; the rest are picked already" * (new < found)
    detections = f"{found:,} detection{'s' * (found > 1)}"
    return f"{code}: {detections}, {new:,} added to the events as picks{rest}."
