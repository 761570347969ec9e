"""Commands on the selected event."""

from hypodesk.core import Session


def step(session: Session, by: int) -> None:
    ids = [event.id for event in session.project.events()]
    if session.selection.event_id in ids:
        place = ids.index(session.selection.event_id) + by
        session.select(event_id=ids[min(max(place, 0), len(ids) - 1)])


def delete(session: Session) -> None:
    if event := session.event():
        step(session, -1 if event == session.project.events()[-1] else 1)
        session.edit(f"Delete event {event.name}", delete=(event,))
        session.notify(f"Deleted {event.name} with its picks and origins. Undo brings it back.")
