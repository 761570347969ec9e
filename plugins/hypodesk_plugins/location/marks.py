"""Predicted times for the trace viewer that differ from those of the origin's own model."""

from collections.abc import Iterator, Sequence

from hypodesk.core import Mark, Session
from hypodesk.methods.location import Group
from hypodesk.model import NS, Station
from hypodesk_plugins.location.readings import readings
from hypodesk_plugins.location.records import GroundTruth, sub_networks


def corrected_times(session: Session, stations: Sequence[Station]) -> Iterator[Mark]:
    """Where a pick should be after its station's calibration, or by its sub-network's model."""
    groups = [Group(group.name, group.stations) for group in sub_networks(session) if group.model]
    if not (groups or session.project.all(GroundTruth)):
        return
    for reading in readings(session):
        pick, arrival = reading.pick, reading.arrival
        label = session.station_label(pick.network, pick.station, pick.time_ns)
        own = "calibrated" in arrival.note or any(group.holds(label) for group in groups)
        if own and arrival.residual_s is not None:
            yield Mark(
                label, pick.time_ns - round(arrival.residual_s * NS), f"{arrival.phase} corrected"
            )
