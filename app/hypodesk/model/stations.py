"""Which station a pick or a waveform was recorded at."""

from collections.abc import Iterable
from dataclasses import dataclass

from hypodesk.earth.geodesy import separation
from hypodesk.model.records import Station, content_id, station_label

_SAME_SITE_KM = 0.1


@dataclass(frozen=True)
class Match:
    """A station or none, and what the user should know about the choice."""

    station: Station | None
    warning: str = ""


class StationIndex:
    """Stations by code, in any case. A blank network code stands for any network."""

    def __init__(self, stations: Iterable[Station]) -> None:
        self.stations = tuple(stations)
        self._by_code: dict[str, list[Station]] = {}
        self._timeless: dict[tuple[str, str], Match] = {}  # answers that hold at any time
        for station in self.stations:
            self._by_code.setdefault(station.code.upper(), []).append(station)

    def networks(self, code: str) -> list[str]:
        """The networks that have a station of this code."""
        return sorted({station.network for station in self._by_code.get(code.upper(), [])})

    def find(self, network: str, code: str, time_ns: int) -> Match:
        """The epoch in force at a time."""
        if match := self._timeless.get((network, code)):
            return match
        match, entries = self._find(network, code, time_ns), self._by_code.get(code.upper(), [])
        if all(station.start_ns is station.end_ns is None for station in entries):
            self._timeless[network, code] = match
        return match

    def _find(self, network: str, code: str, time_ns: int) -> Match:
        label, warning = station_label(network, code), ""
        found = self._by_code.get(code.upper(), [])
        if not found:
            return Match(None, f"{label} has no coordinates")
        if network:
            own = [station for station in found if station.network.upper() == network.upper()]
            listed = own or [station for station in found if not station.network]
            if not listed:
                warning = f"{label} is not listed; {found[0].label} is taken for it"
            found = listed or found
        current = [station for station in found if not _time_outside(station, time_ns)]
        if not current:
            current = [min(found, key=lambda station: _time_outside(station, time_ns))]
            warning = f"{label} has no epoch at this time; the nearest is used"
        chosen = max(current, key=_preference)
        elsewhere = [station for station in current if _apart(station, chosen)]
        if any(station.network != chosen.network for station in elsewhere):
            names = " or ".join(sorted({station.label for station in current}))
            return Match(None, f"{label} could be {names}; give its network")
        if elsewhere:
            warning = f"{label} has overlapping entries that disagree on its position"
        return Match(chosen, warning)


def _preference(station: Station) -> tuple[bool, int, int, str]:
    return station.start_ns is not None, station.start_ns or 0, len(station.channels), station.id


def _time_outside(station: Station, time_ns: int) -> int:
    early = 0 if station.start_ns is None else station.start_ns - time_ns
    late = 0 if station.end_ns is None else time_ns - station.end_ns + 1
    return max(early, late, 0)


def _apart(one: Station, other: Station) -> bool:
    if one is other:
        return False
    between = separation(one.latitude, one.longitude, other.latitude, other.longitude)
    return bool(between.distance_km > _SAME_SITE_KM)


def station_id(network: str, code: str, start_ns: int | None = None) -> str:
    """The id of an epoch, so that reading a corrected list replaces the old entry."""
    return content_id(network.upper(), code.upper(), start_ns)
