"""Measuring amplitudes, and keeping the magnitudes true to them and to the origin."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hypodesk.core import Job, Mark, Session, Topic, Update
from hypodesk.core.sensors import best_sensors
from hypodesk.errors import HypodeskError, NotYetError
from hypodesk.io.responses import ResponseError, find_response
from hypodesk.methods.location.readings import listing
from hypodesk.methods.picking.amplitudes import (
    AMPLITUDE_NAMES,
    magnitude_of,
    network_magnitude,
    read_amplitude,
    usual_window_ns,
)
from hypodesk.model import LIVE_ORIGIN, Amplitude, Event, Magnitude, Origin, Station
from hypodesk.model.records import component_of


def sizing_origin(session: Session) -> Origin | None:
    """The live origin, or else the preferred one, whichever origin is in view."""
    event = session.event()
    live = session.project.get(Origin, LIVE_ORIGIN, session.selection.event_id)
    return live or (session.project.preferred_origin(event) if event else None)


def amplitudes(session: Session) -> list[Amplitude]:
    return session.project.all(Amplitude, session.selection.event_id) if session.event() else []


def marks(session: Session, stations: Sequence[Station]) -> Iterator[Mark]:
    for item in amplitudes(session):
        half_ns = round((item.period_s or 0) * 0.25e9)
        label = session.station_label(item.network, item.station, item.time_ns)
        yield Mark(label, item.time_ns - half_ns, item.name, item.time_ns + half_ns)


def measure(session: Session, kind: str, here: bool) -> None:
    """ML on each horizontal, Ms on the vertical. A run on all spares readings made by hand."""
    origin, window, sensors = sizing_origin(session), session.window, best_sensors(session)
    if not origin:
        raise NotYetError(f"{kind} needs an origin: pick until the event is located.")
    if here and not (window and session.selection.station in sensors):
        raise NotYetError("Select a station, and a window with Ctrl and a drag on its traces.")
    chosen = [sensors[session.selection.station]] if here else list(sensors.values())
    loader = session.waveforms.loader

    def work(job: Job) -> tuple[list[Amplitude], dict[str, list[str]]]:
        read, problems = [], defaultdict(list)
        for place, sensor in enumerate(chosen):
            job.progress(place / len(chosen), sensor.label)
            upright = kind == "Ms"
            requests = [
                r
                for r in sensor.requests()
                if (component_of(r.waveforms[0].channel) == "Z") == upright
            ]
            try:
                if not (station := sensor.station) or not requests:
                    raise HypodeskError(
                        f"no {'vertical' if upright else 'horizontals'}"
                        if station
                        else "no coordinates"
                    )
                magnitude_of(kind, 1.0, 20.0, origin, station)  # raises outside the formula's range
                span = (
                    (window.start_ns, window.end_ns)
                    if here and window
                    else usual_window_ns(kind, origin, station)
                )
                for request in requests:
                    head = request.waveforms[0]
                    response = find_response(station, head.location, head.channel, span[0])
                    near = request.within(*span)
                    read.append(
                        read_amplitude(
                            kind, loader.load(near if near.waveforms else request), response, *span
                        )
                    )
            except ResponseError as error:
                problems[str(error) if here else "no response (open the StationXML)"].append(
                    sensor.label
                )
            except HypodeskError as error:
                problems[str(error)].append(sensor.label)
        return read, problems

    def store(result: tuple[list[Amplitude], dict[str, list[str]]]) -> None:
        old = {item.id: item for item in session.project.all(Amplitude, origin.event_id)}
        fresh = [
            replace(
                item,
                event_id=origin.event_id,
                mode="manual" if here else "automatic",
                use=here or item.id not in old or old[item.id].use,
            )
            for item in result[0]
            if here or item.id not in old or old[item.id].mode != "manual"
        ]
        if session.project.get(Event, origin.event_id):
            session.edit(f"Measure {kind}", *fresh)
        for cause, labels in result[1].items():
            session.notify(f"No {kind} at {listing(labels)}: {cause}.", "warning")
        session.run_command("panel.magnitudes")

    session.jobs.submit(f"measure {kind}", f"Measuring {kind}", work, store)


class LiveMagnitudes:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.close = session.updated.connect(self._updated)

    def _updated(self, update: Update) -> None:
        session, project = self._session, self._session.project
        if project.previewing or not update.touches(Amplitude, Origin, Station, Topic.EVENT):
            return
        origin, readings = sizing_origin(session), amplitudes(session)
        for kind in AMPLITUDE_NAMES:
            stored = project.get(Magnitude, kind, session.selection.event_id)
            size = (
                network_magnitude(kind, readings, origin, session.stations())
                if origin and readings
                else None
            )
            if size and size != stored:
                project.derive(put=[size])
            elif stored and stored.readings and not size:
                project.derive(delete=[stored])
