"""Where invented events are put: each on a day of its own from the year 2100, at stations of the
network SY that exist on that day alone. So no real pick can find them.
"""

from collections.abc import Iterable
from dataclasses import replace

from hypodesk.model.project import Project
from hypodesk.model.records import Event, Record, Station, Waveform
from hypodesk.model.stations import station_id
from hypodesk.model.time import DAY_NS, parse_time

NETWORK = "SY"  # the FDSN's code for synthetic data
FIRST_DAY_NS = parse_time("2100-01-01T00:00:00")


def is_staged(station: Station) -> bool:
    return station.network == NETWORK and (station.start_ns or 0) >= FIRST_DAY_NS


def next_free_day_ns(stations: Iterable[Station]) -> int:
    taken = (station.start_ns or 0 for station in stations if is_staged(station))
    return max(taken, default=FIRST_DAY_NS - DAY_NS) + DAY_NS


def day_number(day_ns: int) -> int:
    return (day_ns - FIRST_DAY_NS) // DAY_NS + 1


def staged(sites: Iterable[Station], day_ns: int) -> list[Station]:
    """Copies of stations for one day, in the same order and with codes that all differ."""
    copies: dict[str, Station] = {}
    for site in sites:
        code = site.code
        while code.upper() in copies:  # one code in two networks
            code += "X"
        copies[code.upper()] = replace(
            site,
            id=station_id(NETWORK, code, day_ns),
            network=NETWORK,
            code=code,
            start_ns=day_ns,
            end_ns=day_ns + DAY_NS,
        )
    return list(copies.values())


def staged_for(event: Event, project: Project) -> list[Record]:
    """The stations and waveforms that exist for this event alone, and should go with it."""
    day = day_number(event.time_ns)
    others = (other for other in project.events() if other.id != event.id)
    if day < 1 or any(day_number(other.time_ns) == day for other in others):
        return []
    stations = [
        s for s in project.all(Station) if is_staged(s) and day_number(s.start_ns or 0) == day
    ]
    files = [
        w for w in project.all(Waveform) if w.network == NETWORK and day_number(w.start_ns) == day
    ]
    return [*stations, *files]
