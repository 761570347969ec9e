"""The station that the panels measure."""

from hypodesk.core import Session


def station_in_hand(session: Session) -> str:
    """The selected one, or else that of the event's first pick."""
    if session.selection.station or not (picks := session.picks()):
        return session.selection.station
    first = min(picks, key=lambda pick: pick.time_ns)
    return session.station_label(first.network, first.station, first.time_ns)
