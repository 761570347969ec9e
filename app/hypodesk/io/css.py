"""The site and origin tables of CSS 3.0. Its waveforms are read by ObsPy."""

import re

from hypodesk.io.bundle import Bundle
from hypodesk.io.line_formats import event_records, finite, parsed_lines
from hypodesk.io.tables.stations import with_distinct_ids
from hypodesk.model import Origin, Station, parse_time
from hypodesk.model.stations import station_id
from hypodesk.model.time import DAY_NS

_REAL = r"\s+(-?\d+\.\d+)"
_SITE = re.compile(rf"(\S+)\s+(-1|\d{{7}})\s+(-1|\d{{7}}){_REAL * 3}(\s|$)")
_ORIGIN = re.compile(rf"{_REAL * 4}\s+-?\d+\s+(-?\d+)\s+(-1|\d{{7}})\s")
_NOT_AVAILABLE = -999.0


def is_css_sites(text: str) -> bool:
    return bool(_SITE.match(text.lstrip("\n")))


def _day_ns(julian: str, after: int = 0) -> int | None:
    """The year and the day of the year; -1, or a year beyond all instruments, for none."""
    if julian == "-1" or not 1800 < int(julian[:4]) < 2200:
        return None
    return parse_time(f"{julian[:4]}-01-01T00:00:00") + (int(julian[4:]) - 1 + after) * DAY_NS


def read_css_sites(text: str, bundle: Bundle) -> None:
    def site(line: str) -> Station | None:
        if not line.strip():
            return None
        if not (match := _SITE.match(line)):
            raise ValueError("it is no row of a site table")
        start_ns, km = _day_ns(match[2]), float(match[6])
        return Station(
            id=station_id("", match[1], start_ns),
            code=match[1],
            latitude=finite(match[4], -90, 90),
            longitude=finite(match[5], -180, 180),
            elevation_m=0.0 if km == _NOT_AVAILABLE else round(finite(match[6], -12, 9) * 1000, 3),
            start_ns=start_ns,
            end_ns=_day_ns(match[3], after=1),
            source=str(bundle.path.resolve()),
        )

    bundle.records += with_distinct_ids(filter(None, parsed_lines(text, bundle, site)))


def is_css_origins(text: str) -> bool:
    return bool(_ORIGIN.match(f" {text}"))


def read_css_origins(text: str, bundle: Bundle) -> None:
    def origin(line: str) -> tuple[Origin, str] | None:
        if not line.strip():
            return None
        if not (match := _ORIGIN.match(f" {line}")):
            raise ValueError("it is no row of an origin table")
        found = Origin(
            time_ns=round(finite(match[4], -9e9, 9e9) * 1e5) * 10_000,
            latitude=finite(match[1], -90, 90),
            longitude=finite(match[2], -180, 180),
            depth_km=None if float(match[3]) == _NOT_AVAILABLE else float(match[3]),
        )
        return found, "" if match[5] == "-1" else match[5]

    for found, name in filter(None, parsed_lines(text, bundle, origin)):
        bundle.records += event_records([], found, name)
