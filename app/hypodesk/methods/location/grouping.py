"""Ways to split the stations of an event into sub-networks."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from string import ascii_uppercase

import numpy as np

from hypodesk.earth.geodesy import Floats, wrap_azimuth
from hypodesk.methods.location.context import Group
from hypodesk.methods.location.readings import Mask
from hypodesk.model import Origin, Pick, StationIndex

LEAST_STATIONS = 3
_REGIONAL_DEG = 20.0
_ENOUGH_REGIONAL = 8
_WIDTHS_DEG = (15.0, 30.0, 60.0, 90.0, 120.0, 160.0)
_SLIDE_DEG = 15.0
_PARTING_DEG = 40.0
_PLENTY = 10  # stations beyond this many add little to a ray


@dataclass(frozen=True)
class _Around:
    labels: list[str]
    azimuth_deg: Floats

    def sector(self, start_deg: Floats | float, width_deg: float) -> Mask:
        return wrap_azimuth(self.azimuth_deg - start_deg) <= width_deg

    def group(self, name: str, held: Mask) -> Group:
        return Group(name, tuple(self.labels[i] for i in np.flatnonzero(held)), own_clock=False)


def _around(picks: Sequence[Pick], stations: StationIndex, origin: Origin) -> _Around:
    """The stations with a time in use; only the regional ones, where there are enough."""
    arrivals, seen = {arrival.pick_id: arrival for arrival in origin.arrivals}, {}
    for pick in picks:
        arrival = arrivals.get(pick.id)
        station = stations.find(pick.network, pick.station, pick.time_ns).station
        if station and pick.use_time and arrival and arrival.residual_s is not None:
            seen[station.label] = (arrival.distance_deg or 0, arrival.azimuth_deg or 0)
    regional = {label: at for label, at in seen.items() if at[0] <= _REGIONAL_DEG}
    seen = regional if len(regional) >= _ENOUGH_REGIONAL else seen
    return _Around(list(seen), np.array([azimuth for _, azimuth in seen.values()]))


def groups_by_network(picks: Sequence[Pick], stations: StationIndex) -> tuple[Group, ...]:
    """One group for each network code among the picks, or else among their stations."""
    networks: dict[str, set[str]] = {}
    for pick in picks:
        station = stations.find(pick.network, pick.station, pick.time_ns).station
        if station and (network := pick.network or station.network):
            networks.setdefault(network, set()).add(station.label)
    return tuple(Group(name, tuple(sorted(networks[name]))) for name in sorted(networks))


def sliding_sectors(
    picks: Sequence[Pick], stations: StationIndex, origin: Origin, width_deg: float
) -> tuple[Group, ...]:
    """Overlapping groups, each of the stations in a sector around a first epicentre."""
    around, found = _around(picks, stations, origin), {}
    for start in np.arange(0, 360, _SLIDE_DEG):
        held = around.sector(start, width_deg)
        if held.sum() > LEAST_STATIONS:
            name = f"{start:.0f}–{(start + width_deg) % 360:.0f}°"
            found[held.tobytes()] = around.group(name, held)
    return tuple(found.values())


def propose_groups(
    picks: Sequence[Pick], stations: StationIndex, origin: Origin
) -> tuple[Group, ...]:
    """Up to four separate one-sided groups whose rays should cross best; none if no two can."""
    around, sectors = _around(picks, stations, origin), dict[bytes, Mask]()
    starts = np.unique(np.floor(around.azimuth_deg / 3) * 3)[:, None]
    for width in _WIDTHS_DEG:
        every = around.sector(starts, width)
        sectors |= {held.tobytes(): held for held in every[every.sum(axis=1) >= LEAST_STATIONS]}
    if len(sectors) < 2:
        return ()
    members = np.array(list(sectors.values()))
    count = members.sum(axis=1)
    mean = members @ np.exp(1j * np.radians(around.azimuth_deg)) / count
    # A ray sharpens with the number and the spread of its stations, until they lie on two sides.
    spread = np.minimum(np.sqrt(np.maximum(1 - np.abs(mean) ** 2, 1e-4)), 0.3)
    worth = (np.minimum(count, _PLENTY) - 2.5) * spread**2 * np.abs(mean) ** 6
    # A wide gap inside a sector parts two clusters, whose crusts and clocks may well differ.
    gaps = _widest_inner_gaps(around.azimuth_deg, members)
    worth *= np.maximum(np.exp(-((gaps / _PARTING_DEG) ** 2)), 0.2)
    # The determinant of the rays' normal matrix is the sum of this over their pairs.
    paired = np.outer(worth, worth) * np.sin(np.subtract.outer(*[np.angle(mean)] * 2)) ** 2
    paired[members.astype(float) @ members.T > 0] = -np.inf
    if not np.isfinite(paired.max()):
        return ()
    chosen = [int(i) for i in np.unravel_index(paired.argmax(), paired.shape)]
    while len(chosen) < 4:
        gain = np.where(count > LEAST_STATIONS, paired[chosen].sum(axis=0), -np.inf)
        if gain.max() < 0.1 * sum(paired[pair] for pair in combinations(chosen, 2)):
            break
        chosen.append(int(gain.argmax()))
    chosen.sort(key=lambda index: np.angle(mean[index]) % (2 * np.pi))
    return tuple(around.group(ascii_uppercase[n], members[i]) for n, i in enumerate(chosen))


def _widest_inner_gaps(azimuth_deg: Floats, members: Mask) -> Floats:
    ordered = np.sort(np.where(members, azimuth_deg, np.inf), axis=1)
    turn = ordered[:, :1] + 360
    return np.sort(np.diff(np.minimum(ordered, turn), append=turn), axis=1)[:, -2]
