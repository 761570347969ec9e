"""Storing the cursor's back-azimuth and slowness on a pick."""

from dataclasses import replace

from hypodesk.core import Session
from hypodesk.methods.array import p_distance
from hypodesk.methods.array.locate import name_later_phase
from hypodesk.model import NS, Event, Pick, Record, new_id
from hypodesk.model.time import event_name
from hypodesk_plugins.slowness import readings, wording
from hypodesk_plugins.slowness.records import Reading, SeismicArray
from hypodesk_plugins.slowness.service import ArrayService, array_service

_NEAR_S, _NEAR_S_PER_DEG = 6.0, 1.5  # an arrival may lie twice this far from its prediction


def accept(session: Session) -> None:
    """On the pick in the window. If there is none, one is set at the beam's onset."""
    service, window = array_service(session), session.window
    if not (service and (array := service.feed.array)):
        return
    pick, found, wave = service.cursor_pick(), service.measuring.value, service.wave
    if not (pick and found and wave and window):
        why = service.feed.problem or service.measuring.problem
        session.notify(why or "Select a window first: hold Ctrl and drag across the traces.")
        return
    if not (service.measuring.is_current and service.feed.loading.is_current):
        session.notify("The slowness of this window is still being measured.")
        return
    records: list[Record] = [array]
    event = service.feed.event
    if event is None:
        event = Event(name=event_name(pick.time_ns), time_ns=pick.time_ns)
        records.append(event)
    phase = pick.phase or _name(session, service, array, pick)
    pick = replace(
        pick,
        id=new_id() if pick.id == readings.NEW_PICK else pick.id,
        event_id=event.id,
        phase=phase,
    )
    reading = Reading(
        id=pick.id,
        event_id=event.id,
        array_id=array.id,
        start_ns=window.start_ns,
        end_ns=window.end_ns,
        slowness=wave,
        uncertainty=found.uncertainty,
    )
    name = f"{array.code} {phase}".strip()
    service.phase = ""
    session.edit(f"Accept the slowness of {name}", *records, pick, reading)
    session.select(event_id=event.id, pick_id=pick.id)
    session.readout.emit(
        f"{name}: {wording.direction(pick.backazimuth_deg)}, {pick.slowness_s_per_deg:.2f} s/deg"
    )


def _name(session: Session, service: ArrayService, array: SeismicArray, pick: Pick) -> str:
    """By a catalogue's origin; else by the picks so far; else by the slowness alone."""
    tables, s_per_deg = session.models.tables(), pick.slowness_s_per_deg or 0.0
    others = readings.picks_at(session, array) if service.feed.event else []
    if tables is None:
        return "" if others else "P"
    if origin := service.feed.reference:
        scores = {
            one.phase: ((pick.time_ns - one.time_ns) / NS / _NEAR_S) ** 2
            + ((s_per_deg - one.slowness.s_per_deg) / _NEAR_S_PER_DEG) ** 2
            for one in readings.expected_phases(origin, array, tables)
            if one.phase not in {other.phase for other in others}
        }
        if scores and min(scores.values()) < 4:
            return min(scores, key=scores.__getitem__)
    if others:
        depth = service.locating.depth
        return name_later_phase(
            pick, others, tables, None if depth.source == "assumed" else depth.km
        )
    return "P" if p_distance(tables, s_per_deg, service.locating.depth.km or 0.0) else ""
