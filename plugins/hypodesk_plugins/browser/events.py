"""Commands on the selected event."""

from dataclasses import replace

from hypodesk.core import Session
from hypodesk.model.stage import staged_for


def step(session: Session, by: int) -> None:
    ids = [event.id for event in session.project.events()]
    if session.selection.event_id in ids:
        place = ids.index(session.selection.event_id) + by
        session.select(event_id=ids[min(max(place, 0), len(ids) - 1)])


def review_and_go_on(session: Session) -> None:
    """To the next event that is not reviewed, going round at the end."""
    if event := session.event():
        session.edit(f"Mark {event.name} as reviewed", replace(event, reviewed=True))
        left = [other for other in session.project.events() if not other.reviewed]
        later = [other for other in left if other.time_ns >= event.time_ns] or left
        session.select(event_id=later[0].id if later else event.id)
        session.notify(f"{len(left)} left to review." if left else "Every event is reviewed.")


def delete(session: Session) -> None:
    if event := session.event():
        step(session, -1 if event == session.project.events()[-1] else 1)
        session.edit(
            f"Delete event {event.name}", delete=(event, *staged_for(event, session.project))
        )
        session.notify(f"Deleted {event.name} with its picks and origins. Undo brings it back.")
