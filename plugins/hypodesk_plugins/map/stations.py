"""Stations on the map."""

from collections.abc import Iterator, Sequence
from typing import Any

from hypodesk.core import Points, Session, Shape
from hypodesk.io.merging import overlaps
from hypodesk.model import Station, Waveform


def _markers(session: Session, stations: Sequence[Station], **style: Any) -> Points:
    def tip(index: int) -> str:
        s = stations[index]
        return f"{s.label}\n{s.latitude:.4f}°, {s.longitude:.4f}°, {s.elevation_m:.0f} m"

    return Points(
        [station.latitude for station in stations],
        [station.longitude for station in stations],
        tip=tip,
        clicked=lambda index: session.select(station=stations[index].label),
        **style,
    )


def other_stations(session: Session) -> Iterator[Shape]:
    """Every station as a dot, beneath the symbols of those that have data."""
    yield _markers(
        session, session.stations().stations, symbol="dot", size=3, colour="muted", opacity=0.7
    )


def event_stations(session: Session) -> Iterator[Shape]:
    """Solid where a reading is used, hollow where there are only waveforms or unused picks."""
    index, event, origin = session.stations(), session.event(), session.origin()
    weights = (
        {a.pick_id: a.weight + a.backazimuth_weight for a in origin.arrivals} if origin else {}
    )
    present: dict[str, Station] = {}
    used: set[str] = set()
    waveforms = [w for w in session.project.all(Waveform) if not event or overlaps(event, w)]
    for network, code, time_ns in {(w.network, w.station, w.start_ns) for w in waveforms}:
        if station := index.find(network, code, time_ns).station:
            present[station.label] = station
    for pick in session.picks():
        if station := index.find(pick.network, pick.station, pick.time_ns).station:
            present[station.label] = station
            if weights.get(pick.id, 0) > 0 if weights else pick.use_time:
                used.add(station.label)
    stations = [present[label] for label in sorted(present)] or list(index.stations)
    size = 12 if len(stations) <= 60 else 8

    for solid in (False, True):
        group = [station for station in stations if (station.label in used) == solid]
        yield _markers(
            session,
            group,
            symbol="triangle",
            size=size if solid else size - 2,
            colour="station" if solid else "muted",
            filled=solid,
            labels=[station.code for station in group],
            in_fit=bool(present) or not event,
        )
    label = session.selection.station
    listed = (station for station in index.stations if station.label == label)
    if label and (chosen := present.get(label) or next(listed, None)):
        yield Points([chosen.latitude], [chosen.longitude], size=22, colour="text", filled=False)
