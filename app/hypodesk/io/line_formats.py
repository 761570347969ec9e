"""What the formats with one reading on a line have in common."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from hypodesk.io.bundle import Bundle
from hypodesk.model import Event, Origin, Pick, Record
from hypodesk.model.records import Onset, Polarity, content_id
from hypodesk.model.time import event_name

T = TypeVar("T")

ONSETS: dict[str, Onset] = {"I": "impulsive", "E": "emergent"}
MOTIONS: dict[str, Polarity] = {
    "U": "positive",
    "C": "positive",
    "+": "positive",
    "D": "negative",
    "-": "negative",
}


def parsed_lines(text: str, bundle: Bundle, parse: Callable[[str], T]) -> Iterator[T]:
    """What each line gives. One that raises a `ValueError` is named and left out."""
    for number, line in enumerate(text.split("\n"), start=1):
        try:
            yield parse(line)
        except (ValueError, OverflowError) as error:
            bundle.warn(f"the line is malformed and is left out ({error})", number)


def event_records(
    picks: Sequence[Pick], origin: Origin | None = None, name: str = ""
) -> list[Record]:
    """An event for picks and an origin, with ids that are the same at every reading."""
    first = min(picks, key=lambda pick: pick.time_ns, default=None)
    if origin:
        time_ns, id = origin.time_ns, content_id(name, origin.time_ns, origin.latitude)
    elif first:
        time_ns, id = first.time_ns, content_id(name, first.station, first.time_ns)
    else:
        return []
    records: list[Record] = [Event(id=id, name=name or event_name(time_ns), time_ns=time_ns)]
    if origin:
        own = content_id(origin.time_ns, origin.latitude, origin.longitude)
        records.append(dataclasses.replace(origin, id=own, event_id=id))
    seen: Counter[str] = Counter()
    for pick in picks:
        own = content_id(
            [pick.network, pick.station, pick.location, pick.channel], pick.phase, pick.time_ns
        )
        seen[own] += 1
        records.append(
            dataclasses.replace(
                pick, id=own if seen[own] == 1 else f"{own}-{seen[own]}", event_id=id
            )
        )
    return records


def finite(text: str, low: float, high: float) -> float:
    if not low <= (value := float(text)) <= high:
        raise ValueError(f"{text.strip()} is not between {low:g} and {high:g}")
    return value
