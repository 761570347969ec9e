"""Tables of stations."""

import contextlib
import dataclasses
from collections.abc import Iterable
from pathlib import Path

from hypodesk.errors import AmbiguityError
from hypodesk.io.tables.cells import parse_coordinate
from hypodesk.io.tables.table import Layout, Row, Table
from hypodesk.io.tables.writing import write_table
from hypodesk.model import Station, format_time, parse_time
from hypodesk.model.stations import station_id

LAYOUT = Layout(
    "stations",
    required=("station", "latitude", "longitude"),
    columns={
        "station": "sta stn stationcode code stat stationname name site",
        "latitude": "lat latitudedeg latdeg latituden latn stla stationlatitude",
        "longitude": "lon long lng longitudedeg londeg longitudee lone stlo stationlongitude",
        "network": "net networkcode",
        "elevation_m": "elevation elev elevm altitude altitudem alt altm height heightm stel",
        "elevation_km": "elevkm altitudekm altkm heightkm",
        "elevation_ft": "elevft altitudeft altft heightft",
        "start": "starttime startdate ondate",
        "end": "endtime enddate offdate",
    },
)


def read_stations(table: Table) -> None:
    source, columns = str(table.bundle.path.resolve()), ("latitude", "longitude")
    if table.options.coordinates is None:
        _require_unswapped(table)
    if table.options.coordinates == "swapped":
        columns = columns[::-1]
    table.bundle.records += with_distinct_ids(
        table.read(lambda row: _station(row, source, *columns))
    )


def _require_unswapped(table: Table) -> None:
    """Ask when a row is possible only the other way round, and none is possible only as labelled.

    The rows that happen to be possible both ways would otherwise be silently in the wrong place.
    """

    def possible(latitude: str, longitude: str) -> bool:
        with contextlib.suppress(ValueError):
            return (
                abs(parse_coordinate(latitude, "NS")) <= 90
                and abs(parse_coordinate(longitude, "EW")) <= 360
            )
        return False

    longitudes = dict(table.column("longitude"))
    rows = [(line, cell, longitudes.get(line, "")) for line, cell in table.column("latitude")]
    wrong = [(line, a, b) for line, a, b in rows if possible(b, a) and not possible(a, b)]
    if wrong and not any(possible(a, b) and not possible(b, a) for _, a, b in rows):
        shown = [row[1:] for row in dict.fromkeys([wrong[0], *rows[:3]])][:3]
        readings = {
            "swapped": [f"latitude {b}, longitude {a}" for a, b in shown],
            "as-labelled": [
                f"latitude {a}, longitude {b}" + ": left out" * (not possible(a, b))
                for a, b in shown
            ],
        }
        question = f"{wrong[0][1]} is no latitude, so latitude and longitude may be swapped"
        raise AmbiguityError(table.bundle.path, question, wrong[0][0], "coordinates", readings)


def with_distinct_ids(stations: Iterable[Station]) -> list[Station]:
    """Drop repeats, but keep entries that disagree, so that whoever uses them is warned."""
    kept: dict[str, Station] = {}
    for station in dict.fromkeys(stations):
        id = station.id
        while id in kept:
            id += "+"
        kept[id] = station if id == station.id else dataclasses.replace(station, id=id)
    return list(kept.values())


def _date(cell: str) -> int:
    return parse_time(cell if ":" in cell else f"{cell} 00:00:00")


def _station(row: Row, source: str, north: str, east: str) -> Station:
    network, code = row.text("network"), row.required("station")
    if not network and code.count(".") == 1:
        network, code = code.split(".")
    latitude = row.value(north, lambda cell: parse_coordinate(cell, "NS"))
    longitude = row.value(east, lambda cell: parse_coordinate(cell, "EW"))
    if latitude is None or longitude is None:
        raise ValueError(f"{code} has no {'latitude' if latitude is None else 'longitude'}")
    if abs(latitude) > 90:
        raise ValueError(f"latitude {latitude:g} is beyond the pole")
    if not -180 <= longitude <= 360:
        raise ValueError(f"longitude {longitude:g} is not between -180 and 360")
    elevations = (
        row.number("elevation_m", -12_000, 9000),
        (row.number("elevation_km", -12, 9) or 0) * 1000,
        (row.number("elevation_ft", -40_000, 30_000) or 0) * 0.3048,
    )
    start_ns = row.value("start", _date)
    return Station(
        id=station_id(network, code, start_ns),
        network=network,
        code=code,
        latitude=latitude,
        longitude=round(longitude - 360, 10) if longitude > 180 else longitude,
        elevation_m=next((round(value, 6) for value in elevations if value), 0.0),
        start_ns=start_ns,
        end_ns=row.value("end", _date),
        source=source,
    )


def write_stations(stations: Iterable[Station], path: Path) -> None:
    rows = (
        {
            "network": station.network,
            "station": station.code,
            "latitude": station.latitude,
            "longitude": station.longitude,
            "elevation_m": station.elevation_m,
            "start": None if station.start_ns is None else format_time(station.start_ns),
            "end": None if station.end_ns is None else format_time(station.end_ns),
        }
        for station in sorted(stations, key=lambda station: station.label)
    )
    write_table(path, LAYOUT.required, rows)
