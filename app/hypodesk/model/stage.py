"""Where invented events are put: each on a day of its own from the year 2100, at stations of the
network SY that exist on that day alone. So no real pick can find them.
"""

from collections.abc import Iterable
from dataclasses import replace

from hypodesk.model.records import Station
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
