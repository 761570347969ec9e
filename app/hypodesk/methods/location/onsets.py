"""The first P or the first S at each station, for the constructions that need one phase."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import Floats, geocentric_vector
from hypodesk.earth.phases import PHASE_INDEX, interpret
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.stand_ins import STAND_IN
from hypodesk.model import Pick, Station, StationIndex

# Close together near the source, where the curve bends most.
_DISTANCES_DEG = np.append(0, np.geomspace(0.002, 98, 1200))


@dataclass(frozen=True)
class Onset:
    pick: Pick
    station: Station

    @property
    def vector(self) -> Floats:
        return geocentric_vector(self.station.latitude, self.station.longitude)


def first_onsets(
    picks: Sequence[Pick], stations: StationIndex, wave: str = "P"
) -> dict[str, Onset]:
    """By station label, earliest first. A nameless onset that comes before all others is a P."""
    found: dict[str, Onset] = {}
    heard: set[str] = set()
    for pick in sorted(picks, key=lambda pick: pick.time_ns):
        meaning = interpret(pick.phase)
        station = stations.find(pick.network, pick.station, pick.time_ns).station
        if not (station and pick.use_time) or meaning.kind == "no onset":
            continue
        if meaning.phase:
            direct = STAND_IN[PHASE_INDEX[meaning.phase]] == PHASE_INDEX[wave]
        else:
            direct = meaning.kind == "unnamed" and wave == "P" and station.label not in heard
        heard.add(station.label)
        if direct:
            found.setdefault(station.label, Onset(pick, station))
    return found


@dataclass(frozen=True)
class Curve:
    """A time that grows with distance, which can be read either way."""

    distance_deg: Floats
    time_s: Floats

    def time_at(self, distance_deg: Floats) -> Floats:
        return np.interp(distance_deg, self.distance_deg, self.time_s)

    def distance_at(self, time_s: Floats) -> Floats:
        return np.interp(time_s, self.time_s, self.distance_deg)


def time_curve(tables: TravelTimes, depth_km: float, phase: str = "P", less: str = "") -> Curve:
    """The travel time of a phase, or how long it follows the phase `less`, where it arrives."""
    depth = np.clip(depth_km, 0, MAX_DEPTH_KM)
    time = tables.predict(phase, _DISTANCES_DEG, depth).time_s
    if less:
        time = time - tables.predict(less, _DISTANCES_DEG, depth).time_s
    arrives = np.isfinite(time)
    return Curve(_DISTANCES_DEG[arrives], np.maximum.accumulate(time[arrives]))
