"""What setting a pick does to the project."""

import contextlib
import getpass
from dataclasses import replace

from hypodesk.core import Session
from hypodesk.earth.phases import interpret, wave_type
from hypodesk.io.merging import EVENT_LEAD_NS, EVENT_REACH_NS
from hypodesk.model import Event, Pick, Record
from hypodesk.model.time import event_name
from hypodesk_plugins.traces.lanes import Lane
from hypodesk_plugins.traces.sites import Site


def author() -> str:
    with contextlib.suppress(OSError, KeyError):
        return getpass.getuser()
    return ""


def new_event(time_ns: int) -> Event:
    return Event(name=event_name(time_ns), time_ns=time_ns)


def moved(pick: Pick, time_ns: int, band: str) -> Pick:
    """A pick that someone has moved is theirs, made under the filter they saw."""
    return replace(pick, time_ns=time_ns, mode="manual", author=author(), filter=band)


def placed(
    session: Session, lane: Lane, site: Site, phase: str, time_ns: int, band: str
) -> tuple[Pick, list[Record]]:
    """The pick of a phase at a time, and the new event that it needs, if it does.

    A station's pick of that phase is moved rather than doubled. A time far from the selected
    event belongs to a new one, so that scrolling on through a day never drags old picks along.
    """
    event, extra = session.event(), list[Record]()
    if event is None or not -EVENT_LEAD_NS <= time_ns - event.time_ns <= EVENT_REACH_NS:
        event = new_event(time_ns)
        extra.append(event)
    meant = interpret(phase).phase or phase
    same = (p for p in site.picks if (interpret(p.phase).phase or p.phase) == meant and not extra)
    pick = next(same, None) or Pick(
        event_id=event.id, station=lane.station, phase=phase, time_ns=time_ns
    )
    pick = replace(pick, network=lane.network or pick.network, use_time=True)
    if lane.extents:
        pick = replace(pick, location=lane.location, channel=lane.channel)
    return moved(pick, time_ns, lane.derived.band if lane.derived else band), extra


def settled_by(pick: Pick, site: Site) -> tuple[Pick, ...]:
    """The suggestions that a pick makes needless."""
    return tuple(s for s in site.suggestions if s.id == pick.id or s.phase == wave_type(pick.phase))


def name(pick: Pick) -> str:
    return f"{pick.station} {pick.phase}".strip()
