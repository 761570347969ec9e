"""Origins on the map."""

import time
from bisect import bisect_left
from collections.abc import Iterator, Sequence

import numpy as np

from hypodesk.core import Line, Points, Polygon, Session, Shape, Topic
from hypodesk.methods.location import ellipse_outline
from hypodesk.model import LIVE_ORIGIN, Ellipse, Origin, Station
from hypodesk_plugins.location.live import live_location
from hypodesk_plugins.location.records import reference_origin
from hypodesk_plugins.location.wording import origin_line

_MOST_OTHER_EVENTS = 300
_READING_S = 0.03  # of other events' origins, after which the map is drawn and asks again
_INSPECTION_KM2 = 1000.0


def _ellipse(origin: Origin, colour: str, fill: float, opacity: float = 1.0) -> Iterator[Shape]:
    if origin.ellipse:
        outline = ellipse_outline(origin.latitude, origin.longitude, origin.ellipse)
        yield Polygon(
            *outline,
            colour=colour,
            fill=fill,
            opacity=opacity,
            width=1.5 if fill else 1,
            close_up=colour == "origin",
        )


def origins(session: Session) -> Iterator[Shape]:
    """The origin in view as a star; the others, and where a drag began, as rings."""
    if not (shown := session.origin()):
        return
    others = [o for o in session.project.origins(shown.event_id) if o.id != shown.id]
    for origin in others:
        yield from _ellipse(origin, "muted", 0, 0.6)
    yield Points(
        [origin.latitude for origin in others],
        [origin.longitude for origin in others],
        colour="text",
        size=7,
        filled=False,
        labels=[origin.label for origin in others],
        tip=lambda index: origin_line(others[index]),
        clicked=lambda index: session.select(origin_id=others[index].id),
    )
    live = live_location(session)
    if live and (before := live.before_drag) and shown.id == LIVE_ORIGIN:
        yield from _ellipse(before, "origin", 0, 0.4)
        yield Line(
            [before.latitude, shown.latitude], [before.longitude, shown.longitude], colour="origin"
        )
    yield from _ellipse(shown, "origin", 0.2)
    yield Points(
        [shown.latitude],
        [shown.longitude],
        symbol="star",
        size=15,
        colour="origin",
        tip=lambda _: origin_line(shown),
        in_fit=True,
    )


def inspection_circle(session: Session) -> Iterator[Shape]:
    """The 1,000 km² that the Test-Ban Treaty lets an inspection cover, around the reference."""
    if origin := reference_origin(session):
        radius = (_INSPECTION_KM2 / np.pi) ** 0.5
        latitude, longitude = ellipse_outline(
            origin.latitude, origin.longitude, Ellipse(radius, radius, 0)
        )
        yield Line(latitude, longitude, colour="text", width=1, dashed=True, close_up=True)
        tip = f"1,000 km² around {origin.label}"
        yield Points(
            latitude[:1], longitude[:1], symbol="dot", size=2, colour="text", tip=lambda _: tip
        )


def _spokes(
    origin: Origin, stations: Sequence[Station], colour: str, width: float, opacity: float
) -> Line:
    ends = [
        [(origin.latitude, origin.longitude), (s.latitude, s.longitude), (np.nan, np.nan)]
        for s in stations
    ]
    return Line(*np.reshape(ends, (-1, 2)).T, colour=colour, width=width, opacity=opacity)


def paths(session: Session) -> Iterator[Shape]:
    """Great circles to the stations whose readings are used, so that the gap can be seen."""
    if not (origin := session.origin()):
        return
    used = {a.pick_id for a in origin.arrivals if a.weight or a.backazimuth_weight}
    picks = (pick for pick in session.picks() if pick.id in used)
    found = (session.stations().find(p.network, p.station, p.time_ns).station for p in picks)
    stations = list({station.label: station for station in found if station}.values())
    yield _spokes(origin, stations, "station", 1, 0.4 if len(stations) < 40 else 0.2)
    chosen = [station for station in stations if station.label == session.selection.station]
    yield _spokes(origin, chosen, "station", 2, 0.9)


def other_events(session: Session) -> Iterator[Shape]:
    """The events nearest in time to the selected one, each at its preferred origin."""
    project, current = session.project, session.event()
    if not current:
        return
    events, now = project.events(), current.time_ns
    place = bisect_left(events, now, key=lambda event: event.time_ns)
    near = events[max(place - _MOST_OTHER_EVENTS, 0) : place + _MOST_OTHER_EVENTS]
    near.sort(key=lambda event: abs(event.time_ns - now))
    placed, deadline = [], time.thread_time() + _READING_S
    for event in near[:_MOST_OTHER_EVENTS]:
        if time.thread_time() > deadline:  # an origin is slow to read only the first time
            session.jobs.call_soon(lambda: session.announce(Topic.DERIVED))
            break
        if event.id != current.id and (origin := project.preferred_origin(event)):
            placed.append((event, origin))
    yield Points(
        [origin.latitude for _, origin in placed],
        [origin.longitude for _, origin in placed],
        colour="other",
        size=7,
        opacity=0.8,
        tip=lambda index: f"{placed[index][0].name}\n{origin_line(placed[index][1])}",
        clicked=lambda index: session.select(event_id=placed[index][0].id),
    )
