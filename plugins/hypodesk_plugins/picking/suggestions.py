"""Running a picker, and accepting or rejecting what it suggests."""

from collections.abc import Sequence
from dataclasses import replace

from hypodesk.core import Job, Picker, Session
from hypodesk.core.contributions import resolve
from hypodesk.core.sensors import best_sensors
from hypodesk.earth import travel_times
from hypodesk.earth.phases import wave_type
from hypodesk.errors import NotYetError
from hypodesk.methods.picking import Recording
from hypodesk.model import NS, Event, Pick, Suggestion, new_id
from hypodesk.model.time import event_name

PICKER_SETTING = "picker"
_LONGEST_NS = 3600 * NS
_LEAD_NS, _REACH_NS = 120 * NS, 1500 * NS


def chosen_picker(session: Session) -> Picker | None:
    named = session.registry.get(Picker, session.setting(PICKER_SETTING).get("id", ""))
    return named or next(iter(session.registry.all(Picker)), None)


def suggestions(session: Session) -> list[Suggestion]:
    event_id = session.selection.event_id
    return (
        sorted(session.project.all(Suggestion, event_id), key=lambda s: s.time_ns)
        if event_id
        else []
    )


def _is_free(proposal: Pick, picks: Sequence[Pick]) -> bool:
    """Whether the station still lacks a pick of that kind of wave."""
    own = (p for p in picks if p.station.upper() == proposal.station.upper())
    own = (p for p in own if p.network == proposal.network or not (p.network and proposal.network))
    return all(wave_type(pick.phase) != wave_type(proposal.phase) for pick in own)


def suggest(session: Session) -> None:
    """In the selected window; else around the event; else in all the data, if that is not long."""
    picker, event, sensors = chosen_picker(session), session.event(), best_sensors(session).values()
    files = [w for sensor in sensors for channel in sensor.channels for w in channel]
    if not (picker and files):
        raise NotYetError("There are no waveforms to suggest picks on.")
    start_ns, end_ns = min(w.start_ns for w in files), max(w.end_ns for w in files)
    if window := session.window:
        start_ns, end_ns = window.start_ns, window.end_ns
    elif event and end_ns - start_ns > _LEAD_NS + _REACH_NS:
        start_ns, end_ns = event.time_ns - _LEAD_NS, event.time_ns + _REACH_NS
    if end_ns - start_ns > _LONGEST_NS:
        raise NotYetError(
            "Select the event's time first, an hour at most: Ctrl and a drag on the traces."
        )
    known = [pick for pick in session.picks() if start_ns <= pick.time_ns <= end_ns]
    if event and not start_ns - _REACH_NS <= event.time_ns <= end_ns:
        event, known = None, []
    model, loader = session.models.current, session.waveforms.loader
    own = [session.parameters(picker)] if picker.parameters else []

    def work(job: Job) -> list[Pick]:
        recordings = []
        for sensor in sensors:
            job.progress(0, sensor.label)
            requests = (request.within(start_ns, end_ns) for request in sensor.requests())
            traces = [
                loader.load(request).cut(start_ns, end_ns)
                for request in requests
                if request.waveforms
            ]
            recordings.append(Recording(sensor.station, traces))
        tables = travel_times(model, job.progress)
        return list(resolve(picker.code)(recordings, known, tables, *own, progress=job.progress))

    def failed(error: BaseException) -> None:
        with session.guard(picker):
            raise error

    session.jobs.submit(
        "suggest", "Suggesting picks", work, lambda picks: _store(session, event, picks), failed
    )


def _store(session: Session, event: Event | None, picks: list[Pick]) -> None:
    if not picks:
        session.notify(
            "No onset stands out of the noise. Try another band or a lower trigger.", "warning"
        )
        return
    first_ns = min(pick.time_ns for pick in picks)
    event = (event and session.project.get(Event, event.id)) or Event(
        name=event_name(first_ns), time_ns=first_ns
    )
    made = session.project.picks(event.id)
    fresh = [
        Suggestion(**vars(replace(p, id=new_id(), event_id=event.id)))
        for p in picks
        if _is_free(p, made)
    ]
    session.edit(
        "Suggest picks", event, *fresh, delete=tuple(session.project.all(Suggestion, event.id))
    )
    session.select(event_id=event.id)
    session.notify(
        f"{len(fresh)} suggestions. Enter accepts one, Backspace rejects it, and F7 accepts all."
    )


def accept(session: Session, chosen: Sequence[Suggestion]) -> None:
    """A suggestion never takes the place of a pick, even one made after it."""
    picks = [each.accepted() for each in chosen if _is_free(each, session.picks())]
    session.edit(
        f"Accept {len(picks)} suggestion{'s' * (len(picks) != 1)}", *picks, delete=tuple(chosen)
    )


def reject(session: Session, chosen: Sequence[Suggestion]) -> None:
    session.edit(f"Reject {len(chosen)} suggestion{'s' * (len(chosen) != 1)}", delete=tuple(chosen))


def accept_all(session: Session) -> None:
    accept(session, suggestions(session))


def reject_all(session: Session) -> None:
    reject(session, suggestions(session))
