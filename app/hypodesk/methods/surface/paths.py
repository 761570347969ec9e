"""The great circle from an epicentre to a station, and its length in each region."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hypodesk.earth.geodesy import RADIUS_KM, Floats, floats, geocentric_vector, geographic
from hypodesk.earth.partition import Indices, Partition
from hypodesk.errors import HypodeskError

SEGMENT_DEG = 5.0
_LEAST_KM = 1.0
_CHORD_DEG = 0.5  # a border strays no more than 31 m from chords this short


class PathError(HypodeskError):
    """Two points that no one great circle joins."""


class Place(NamedTuple):
    latitude: float
    longitude: float


@dataclass(frozen=True, eq=False)
class MixedPath:
    """Legs, each in one region. `breaks_km` are their ends, counted from the epicentre."""

    start: Floats
    ahead: Floats
    breaks_km: Floats
    regions: Indices
    lengths_km: Floats

    @property
    def distance_km(self) -> float:
        return float(self.breaks_km[-1])

    @property
    def distance_deg(self) -> float:
        return float(np.degrees(self.distance_km / RADIUS_KM))

    def places(self, along_km: ArrayLike) -> tuple[Floats, Floats]:
        """Latitudes and longitudes on the path."""
        return _places(self.start, self.ahead, floats(along_km) / RADIUS_KM)


def trace_path(
    partition: Partition,
    epicentre: Place,
    station: Place,
    major_arc: bool = False,
    segments: bool = False,
) -> MixedPath:
    """Cut the path where it crosses a border.

    With `segments`, cut it as Aki and Nordquist did (eq. 1–3): into equal segments, each classed
    by its centre. Their number brings them nearest to 5°, so none is left over at one end.
    """
    start, end = geocentric_vector(*floats([epicentre, station]).T)
    cosine = float(start @ end)
    ahead = end - start * cosine
    sine = float(np.linalg.norm(ahead))
    if sine * RADIUS_KM < _LEAST_KM:
        raise PathError(
            "The station is at the epicentre, so there is no path."
            if cosine > 0
            else "The station is at the epicentre's antipode, where all great circles meet."
        )
    arc, ahead = float(np.arctan2(sine, cosine)), ahead / sine
    if major_arc:
        arc, ahead = 2 * np.pi - arc, -ahead
    if segments:
        breaks = np.linspace(0, arc, max(round(np.degrees(arc) / SEGMENT_DEG), 1) + 1)
    else:
        crossings = _crossings(partition, start, ahead)
        breaks = np.unique([0, arc, *crossings[(crossings > 1e-9) & (crossings < arc - 1e-9)]])
    regions = partition.region_at(*_places(start, ahead, (breaks[1:] + breaks[:-1]) / 2))
    firsts = np.flatnonzero(np.diff(regions, prepend=-1))
    breaks_km, regions = RADIUS_KM * np.append(breaks[firsts], arc), regions[firsts]
    lengths_km = floats(np.bincount(regions, np.diff(breaks_km), len(partition)))
    return MixedPath(start, ahead, breaks_km, regions, lengths_km)


def _places(start: Floats, ahead: Floats, arc: Floats) -> tuple[Floats, Floats]:
    return geographic(np.cos(arc)[..., None] * start + np.sin(arc)[..., None] * ahead)


@lru_cache(maxsize=4)
def _chords(partition: Partition) -> tuple[Floats, NDArray[np.bool_]]:
    points, edge = partition.borders.in_steps(_CHORD_DEG)
    return geocentric_vector(points[:, 1], points[:, 0]), edge[1:] == edge[:-1]


def _crossings(partition: Partition, start: Floats, ahead: Floats) -> Floats:
    """The arcs from the start at which the whole great circle meets or leaves a border."""
    vectors, joined = _chords(partition)
    height = vectors @ np.cross(start, ahead)
    height[np.abs(height) < 1e-12] = 0
    side = np.sign(height)
    first = np.flatnonzero(joined & (side[1:] != side[:-1]))
    weights = np.abs(height[[first + 1, first]])[..., None]
    met = weights[0] * vectors[first] + weights[1] * vectors[first + 1]
    return floats(np.arctan2(met @ ahead, met @ start) % (2 * np.pi))
