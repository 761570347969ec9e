"""Stations that are treated as one when an event is located."""

from dataclasses import dataclass

from hypodesk.model.records import Record


@dataclass(frozen=True, kw_only=True)
class SubNetwork(Record):
    """Stations that share a side of the event, and perhaps a clock and a velocity model.

    Those that belong to no event go for every event that has none of its own.
    """

    kind = "sub_network"
    name: str
    stations: tuple[str, ...]
    model: str = ""
    own_clock: bool = True
    order: int = 0
