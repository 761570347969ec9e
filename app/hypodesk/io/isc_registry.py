"""The International Registry of Seismograph Stations, as iLoc distributes it.

Each line has a code, the station's primary code, latitude, longitude and elevation in metres.
"""

import re

from hypodesk.io.bundle import Bundle
from hypodesk.io.tables.stations import with_distinct_ids
from hypodesk.model import Station
from hypodesk.model.stations import station_id

_NUMBER = r"\s*([-+]?\d+\.?\d*)\s*"
_LINE = re.compile(rf"\s*([^\s,]+)\s*,\s*[^\s,]+\s*,{_NUMBER},{_NUMBER},{_NUMBER}")


def is_isc_registry(text: str) -> bool:
    lines = [line for line in text[:4000].splitlines()[:20] if line.strip()]
    codes = [line.replace(" ", "").split(",")[:2] for line in lines if _LINE.fullmatch(line)]
    return 2 * sum(code == primary for code, primary in codes) > len(lines)


def read_isc_registry(text: str, bundle: Bundle) -> None:
    stations, source = [], str(bundle.path.resolve())
    for number, line in enumerate(text.splitlines(), start=1):
        match = _LINE.fullmatch(line)
        if match and abs(float(match[2])) <= 90 and abs(float(match[3])) <= 180:
            station = Station(
                id=station_id("", match[1]),
                code=match[1],
                latitude=float(match[2]),
                longitude=float(match[3]),
                elevation_m=float(match[4]),
                source=source,
            )
            stations.append(station)
        elif line.strip():
            bundle.warn(f"{line.strip()!r} is not two codes and a position: left out", number)
    bundle.records += with_distinct_ids(stations)
