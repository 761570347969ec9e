"""Designs and their scores, to and from files."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import starmap
from pathlib import Path
from typing import Any

from hypodesk.errors import InputError
from hypodesk.io import Bundle, ReadOptions
from hypodesk.io.geojson_points import Place, read_outlines, read_points
from hypodesk.io.inventories import write_stationxml
from hypodesk.io.placemarks import station_mark, write_geojson, write_kml
from hypodesk.io.score_grids import write_grids
from hypodesk.io.tables import stations as station_tables
from hypodesk.io.tables.table import Layout, Row, Table, find_header
from hypodesk.io.tables.text import read_text
from hypodesk.io.tables.writing import write_table
from hypodesk.methods.network import SCORES, DesignError
from hypodesk.model import Station
from hypodesk.model.records import station_label
from hypodesk_plugins.network.assessment import Assessment
from hypodesk_plugins.network.records import (
    NOISE_RANGE_NM,
    WEIGHT_RANGE,
    Design,
    Role,
    Zone,
    arrays_of,
    design_of,
    zone_of,
)

GEOJSON_SUFFIXES = (".geojson", ".json")
STATION_SUFFIXES = (".xml", ".csv", ".tsv", *GEOJSON_SUFFIXES, ".kml")
_UNASSIGNED_NETWORK = "XX"
_RANGES = {"noise_nm": NOISE_RANGE_NM, "weight": WEIGHT_RANGE}
_LAYOUT = Layout(
    "stations",
    station_tables.LAYOUT.required,
    {**station_tables.LAYOUT.columns, "noise_nm": "noise", "weight": "timingweight", "locked": ""},
)

Qualities = dict[str, Mapping[str, Any]]


def _yes_or_no(cell: str) -> bool:
    if (word := cell.lower()) not in ("true", "yes", "y", "1", "false", "no", "n", "0"):
        raise ValueError(f"{cell!r} is neither true nor false")
    return word in ("true", "yes", "y", "1")


def _table_qualities(bundle: Bundle) -> Qualities:
    """The columns that a design has beyond those of a table of stations."""
    text = read_text(bundle.path)
    if not (header := find_header(text, _LAYOUT)) or not {*_RANGES, "locked"} & {*header.places}:
        return {}

    def parse(row: Row) -> tuple[str, Mapping[str, Any]]:
        values: dict[str, Any] = {name: row.number(name, *_RANGES[name]) for name in _RANGES}
        values["locked"] = row.value("locked", _yes_or_no)
        return station_label(row.text("network"), row.text("station")), values

    own = Bundle(bundle.path)
    found = dict(Table(text, header, ReadOptions(), own).read(parse))
    named = {error.line for error in bundle.errors}
    if fault := next((error for error in own.errors if error.line not in named), None):
        raise fault
    return found


def _with_qualities(design: Design, qualities: Qualities) -> Design:
    columns: dict[str, Any] = {}
    for name, cast in (("noise_nm", float), ("weight", float), ("locked", bool)):
        given = (qualities.get(label, {}).get(name) for label in design.labels)
        pairs = zip(given, getattr(design, name), strict=True)
        columns[name] = tuple(old if new is None else cast(new) for new, old in pairs)
    return replace(design, **columns)


def is_geojson(path: Path) -> bool:
    return path.suffix.lower() in GEOJSON_SUFFIXES


def read_geojson_design(path: Path) -> Design:
    places: dict[str, Place] = {}
    for station, values in read_points(path):
        for name, (low, high) in _RANGES.items():
            value = values.get(name)
            if value is not None and not (isinstance(value, int | float) and low <= value <= high):
                raise InputError(path, f"{station.label}: {name} must be from {low:g} to {high:g}")
        while station.label in places:
            station = replace(station, code=f"{station.code}+")
        places[station.label] = station, values
    design = design_of(path.stem, (station for station, _ in places.values()))
    return _with_qualities(design, {label: place[1] for label, place in places.items()})


def design_from(path: Path, bundles: Iterable[Bundle]) -> Design:
    """The stations of whatever was read from a path."""
    stations: list[Station] = []
    qualities: Qualities = {}
    for bundle in bundles:
        if not (bundle.records or bundle.header_stations) and bundle.errors:
            raise bundle.errors[0]
        stations += bundle.of(Station) or bundle.header_stations
        if bundle.format == "stations table" and bundle.path.is_file():
            qualities |= _table_qualities(bundle)
    if not stations:
        raise InputError(path, "has no stations")
    return _with_qualities(design_of(path.stem, stations), qualities)


def read_zones(path: Path, role: Role) -> list[Zone]:
    outlines = read_outlines(path)
    if role == "target" and len(outlines) > 1:
        raise InputError(path, f"has {len(outlines)} polygons, and the target is one")
    try:
        return [zone_of(role, outline) for outline in outlines]
    except DesignError as error:
        raise InputError(path, str(error)) from None


def require_suffix(path: Path, suffixes: tuple[str, ...]) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(path, f"its suffix names no format; use one of {', '.join(suffixes)}")


def write_design(design: Design, path: Path) -> None:
    """The stations that are on, in the format that the suffix names."""
    require_suffix(path, STATION_SUFFIXES)
    names, suffix = (*_RANGES, "locked"), path.suffix.lower()
    places = [
        (design.station(row), {name: getattr(design, name)[row] for name in names})
        for row in arrays_of(design).rows.tolist()
    ]
    if not places:
        raise InputError(path, "is not written: the design has no station that is on")
    if suffix == ".xml":
        named = (replace(s, network=s.network or _UNASSIGNED_NETWORK) for s, _ in places)
        write_stationxml(named, path)
    elif suffix == ".kml":
        write_kml(starmap(station_mark, places), path, design.name)
    elif is_geojson(path):
        write_geojson(starmap(station_mark, places), path)
    else:
        rows = (
            {"network": s.network, "station": s.code, "latitude": s.latitude}
            | {"longitude": s.longitude, "elevation_m": s.elevation_m, **values}
            for s, values in places
        )
        write_table(path, _LAYOUT.required, rows)


def score_key(name: str) -> str:
    """A score's name in files, with its unit."""
    return name + {"km": "_km", "°": "_deg", "": ""}[SCORES[name].unit]


def write_scores(assessment: Assessment, path: Path) -> None:
    grids = {score_key(name): values for name, values in assessment.maps.items()}
    write_grids(assessment.grid.latitude, assessment.grid.longitude, grids, path)
