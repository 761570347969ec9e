"""The selected event's picks beside how they fit the origin in view."""

from dataclasses import dataclass

from hypodesk.core import Session
from hypodesk.model import Arrival, Pick

LOCAL_DEG = 5.0  # if all stations are nearer, distances are shown in km


@dataclass(frozen=True)
class Reading:
    pick: Pick
    arrival: Arrival

    @property
    def is_used(self) -> bool:
        return self.arrival.weight > 0


def readings(session: Session) -> list[Reading]:
    """In order of time. A pick that the origin does not know has an empty arrival."""
    origin = session.origin()
    arrivals = {arrival.pick_id: arrival for arrival in origin.arrivals} if origin else {}
    return [
        Reading(pick, arrivals.get(pick.id) or Arrival(pick_id=pick.id)) for pick in session.picks()
    ]
