"""Parts of the sphere: where events are expected, where stations may go, what a map covers."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from numpy.typing import ArrayLike

from hypodesk.earth.geodesy import (
    RADIUS_KM,
    Floats,
    east_north,
    fibonacci_sphere,
    floats,
    geocentric_vector,
    geographic,
    normalised,
    travel,
    wrap_longitude,
)
from hypodesk.methods.network.stations import DesignError, Mask, apart_km

_WIDEST_COSINE = np.cos(np.radians(85))
_GLOBAL_DEG = 65.0
_REGION_POINTS, _GLOBE_POINTS = 400, 2000
_LEAST_RADIUS_KM = 1.0


@dataclass(frozen=True)
class Cap:
    """All within a distance of a point."""

    centre: Floats
    radius_km: float

    @classmethod
    def around(cls, vectors: Floats) -> Self:
        """Nearly the smallest that holds the vectors."""
        centre = vectors.mean(axis=0)
        if np.linalg.norm(centre) < 0.05:
            return cls(vectors[0], np.pi * RADIUS_KM)
        for step in range(3, 40):
            centre = normalised(centre)
            centre = centre + (vectors[(vectors @ centre).argmin()] - centre) / step
        centre = normalised(centre)
        return cls(centre, float(apart_km(vectors, centre).max()))

    @property
    def is_global(self) -> bool:
        return bool(self.radius_km > np.radians(_GLOBAL_DEG) * RADIUS_KM)

    def _place(self, share: Floats, azimuth_deg: Floats) -> Floats:
        half = np.sin(min(self.radius_km / RADIUS_KM, np.pi) / 2)
        return travel(self.centre, np.degrees(2 * np.arcsin(half * np.sqrt(share))), azimuth_deg)

    def evenly(self, count: int) -> Floats:
        index = floats(np.arange(count) + 0.5)
        return self._place(index / count, index * 180 * (3 - 5**0.5))

    def randomly(self, count: int, random: np.random.Generator) -> Floats:
        return self._place(random.random(count), random.uniform(0, 360, count))


class Region:
    """A polygon of less than a hemisphere, with great-circle edges.

    It is held in the gnomonic projection about its middle, where those edges are straight.
    """

    def __init__(self, latitude: ArrayLike, longitude: ArrayLike) -> None:
        self.corners = geocentric_vector(latitude, longitude)
        if len(self.corners) < 3:
            raise DesignError("A region needs three corners.")
        self.cap = Cap.around(self.corners)
        if (self.corners @ self.cap.centre).min() < _WIDEST_COSINE:
            raise DesignError("A region must be smaller than a hemisphere.")
        self._axes = np.stack([*east_north(self.cap.centre), self.cap.centre])
        self._shape = shapely.make_valid(shapely.Polygon(self._flat(self.corners)))
        if not self._shape.area > 1e-4 * (self.cap.radius_km / RADIUS_KM) ** 2:
            raise DesignError("A region's corners must not lie on one line.")

    def _flat(self, vectors: Floats) -> Floats:
        local = vectors @ self._axes.T
        return floats(local[:, :2] / np.maximum(local[:, 2:], 1e-9))

    def contains(self, vectors: Floats) -> Mask:
        inside = shapely.contains_xy(self._shape, *self._flat(vectors).T)
        return np.asarray(inside & (vectors @ self.cap.centre > 0))

    def outline(self, count: int) -> Floats:
        """About `count` points along the edges, with the corners among them if they are few."""
        ring = shapely.LinearRing(self._flat(self.corners))
        if len(self.corners) > count:
            points = shapely.line_interpolate_point(ring, np.arange(count) / count, normalized=True)
            flat = shapely.get_coordinates(points)
        else:
            flat = shapely.get_coordinates(shapely.segmentize(ring, ring.length / count))[:-1]
        return normalised(flat @ self._axes[:2] + self.cap.centre)

    def samples(self) -> Floats:
        """Points that stand for equal areas, and a few on the edge, where the worst often lies."""
        share = max(self.contains(self.cap.evenly(4000)).mean(), 0.004)
        spread = self.cap.evenly(round(_REGION_POINTS / share))
        return np.vstack([spread[self.contains(spread)], self.outline(12)])


def target_points(region: Region | None, stations: Floats) -> Floats:
    """Where figures are taken: in a region, or else in the circle around the stations."""
    if region:
        return region.samples()
    if not len(stations) or (cap := Cap.around(stations)).is_global:
        return fibonacci_sphere(_GLOBE_POINTS)
    return Cap(cap.centre, max(cap.radius_km, _LEAST_RADIUS_KM)).evenly(_REGION_POINTS)


@dataclass(frozen=True)
class Grid:
    """Evenly spaced geographic positions. `east` may lie past 180."""

    south: float = -90.0
    north: float = 90.0
    west: float = -180.0
    east: float = 180.0
    rows: int = 181
    columns: int = 361

    @classmethod
    def around(cls, vectors: Floats, size: int = 200) -> Self:
        """A box with room around some points; the globe at 1° if they are spread over it."""
        if not len(vectors) or (cap := Cap.around(vectors)).is_global:
            return cls()
        latitude, longitude = geographic(vectors)
        middle = float(geographic(cap.centre)[1])
        longitude = middle + wrap_longitude(longitude - middle)
        room = np.degrees(max(0.3 * cap.radius_km, _LEAST_RADIUS_KM) / RADIUS_KM)
        south, north = max(latitude.min() - room, -90), min(latitude.max() + room, 90)
        room /= np.cos(np.radians((south + north) / 2))
        west, east = longitude.min() - room, longitude.max() + room
        if np.ptp(longitude) > 180 or east - west > 300:  # the points surround a pole
            west, east = -180, 180
            south, north = (south, 90) if cap.centre[2] > 0 else (-90, north)
        return cls(float(south), float(north), float(west), float(east), size, size)

    def thinned(self, points: int) -> "Grid":
        """The same box with no more than about so many points."""
        share = min((points / (self.rows * self.columns)) ** 0.5, 1)
        rows, columns = (max(round(side * share), 8) for side in (self.rows, self.columns))
        return Grid(self.south, self.north, self.west, self.east, rows, columns)

    def cell(self, latitude: float, longitude: float) -> tuple[int, int] | None:
        """The row and column nearest to a place, or None outside the box."""
        up = (latitude - self.south) / (self.north - self.south)
        across = (longitude - self.west) % 360 / (self.east - self.west)
        inside = 0 <= up <= 1 and across <= 1
        return (round(up * (self.rows - 1)), round(across * (self.columns - 1))) if inside else None

    @property
    def latitude(self) -> Floats:
        return np.linspace(self.south, self.north, self.rows)

    @property
    def longitude(self) -> Floats:
        return np.linspace(self.west, self.east, self.columns)

    @property
    def vectors(self) -> Floats:
        return geocentric_vector(self.latitude[:, None], self.longitude)
