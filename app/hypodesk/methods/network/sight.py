"""How stations lie from trial epicentres: the pairs that every score is summed over."""

from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np

from hypodesk.earth.geodesy import KM_PER_DEG, Floats, east_north, floats
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.network.detection import station_threshold
from hypodesk.methods.network.stations import Indices, Mask, Network, Scenario, arc_km

S_ERROR_RATIO = 2.0
_NODES = 32_768
_PAIRS_AT_ONCE = 24_000  # so that a block's arrays stay in the processor's cache
_NOISE_CLASS = 0.5  # in magnitude units


class Curves:
    """All that depends on distance alone, tabulated evenly in the square root of the chord.

    With p = dT/dΔ and q = dT/dz in s/km, `moments` are p², pq, p, q², q and 1, each over the
    variance of the time and summed over the phases that are read. `lever` is sin ψ / α of eq. 8.
    """

    def __init__(self, scenario: Scenario, tables: TravelTimes) -> None:
        self.scenario = scenario
        km = arc_km(2 * np.maximum(np.arange(_NODES + 1) / _NODES, 0.5 / _NODES) ** 2)
        degrees = np.minimum(km / KM_PER_DEG, 180)
        self.term = station_threshold(km, 1.0, scenario)
        self.least_term_beyond = np.minimum.accumulate(self.term[::-1])[::-1]
        self.moments, self.readings = np.zeros((6, km.size)), np.zeros(km.size)
        for phase, ratio, reach_km in (("S", S_ERROR_RATIO, scenario.s_within_km), ("P", 1, 2e4)):
            ray = tables.predict(phase, degrees, scenario.depth_km)
            read = np.isfinite(ray.time_s + self.term) & (km < reach_km)
            p = np.where(read, ray.slowness_s_per_deg / KM_PER_DEG, 0)
            q = np.where(read, ray.depth_slope_s_per_km, 0)
            moments = np.array([p * p, p * q, p, q * q, q, read])
            self.moments += moments / (ratio * scenario.timing_s) ** 2
            self.readings += read
        self.has_p = read
        self.lever = read * np.sin(np.radians(degrees)) / np.maximum(p * KM_PER_DEG, 1e-12)
        self.lever *= np.pi / 180

    @staticmethod
    def node(chord: Floats) -> Indices:
        return (np.sqrt(chord * (_NODES**2 / 2)) + 0.5).astype(np.intp)


@lru_cache(maxsize=4)
def curves_for(scenario: Scenario, tables: TravelTimes) -> Curves:
    return Curves(scenario, tables)


class Sight:
    """Arrays of (points, stations). `index` names each point's own stations; None means all.

    `east`, `north` and `up` are the stations' unit vectors in the frame of each point.
    """

    def __init__(
        self, points: Floats, network: Network, curves: Curves, index: Indices | None = None
    ) -> None:
        self.curves, self.index = curves, index
        frame = np.stack([*east_north(points), points])
        if index is None:
            self._noise_nm, self.weight = network.noise_nm, network.weight
            local = frame @ network.vectors.T
        else:
            self._noise_nm, self.weight = network.noise_nm[index], network.weight[index]
            local = network.vectors.take(index, axis=0) @ frame.transpose(1, 2, 0)
            local = np.ascontiguousarray(local.transpose(2, 0, 1))
        self.east, self.north, self.up = (floats(part) for part in local)
        self.node = curves.node(np.sqrt(np.abs(2 - 2 * self.up)))

    @cached_property
    def threshold(self) -> Floats:
        return floats(self.curves.term.take(self.node) + np.log10(self._noise_nm))

    @cached_property
    def used(self) -> Mask:
        """Whether each station would detect the scenario's event."""
        magnitude, has_p = self.curves.scenario.magnitude, self.curves.has_p.take(self.node)
        return has_p if magnitude is None else has_p & (self.threshold <= magnitude)


def blocks(count: int, width: int) -> Iterator[slice]:
    step = max(_PAIRS_AT_ONCE // max(width, 1), 1)
    return (slice(start, start + step) for start in range(0, count, step))


def locating_stations(points: Floats, network: Network, scenario: Scenario) -> Indices | None:
    """The stations that may take part in a location at each point, or None for all."""
    return (
        None if len(network) <= scenario.nearest else network.nearest(points, scenario.nearest)[1]
    )


class Listeners:
    """Finds the stations with the lowest thresholds, exactly, without trying them all.

    A far station can beat a near one, by being quieter or by lying where P is strong. So stations
    are classed by noise, and each class is searched outwards until none further could do better.
    """

    def __init__(self, network: Network, curves: Curves) -> None:
        self._curves, self._level = curves, np.log10(network.noise_nm)
        grade = self._level // _NOISE_CLASS
        members = (np.flatnonzero(grade == value) for value in np.unique(grade))
        self._classes = [(rows, network[rows]) for rows in members]

    def best(self, points: Floats, count: int) -> Indices:
        """At least the `count` best for each point, if there are so many."""
        found = [self._search(points, *group, count, 3 * count) for group in self._classes]
        return np.hstack(found)

    def _search(
        self, points: Floats, rows: Indices, group: Network, count: int, reach: int
    ) -> Indices:
        count, reach = min(count, len(group)), min(reach, len(group))
        found = np.empty((len(points), count), dtype=np.intp)
        for block in blocks(len(points), reach):
            chord, index = group.nearest(points[block], reach)
            node, index = Curves.node(chord), rows[index]
            threshold = self._curves.term.take(node) + self._level[index]
            order = np.argpartition(threshold, count - 1, axis=1)[:, :count]
            found[block] = np.take_along_axis(index, order, axis=1)
            further = self._curves.least_term_beyond[node[:, -1]] + self._level[rows].min()
            unsure = further < np.take_along_axis(threshold, order, axis=1).max(axis=1)
            if reach < len(group) and unsure.any():
                found[block][unsure] = self._search(
                    points[block][unsure], rows, group, count, 4 * reach
                )
        return found
