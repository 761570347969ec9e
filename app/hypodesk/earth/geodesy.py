"""Geometry on the sphere, done on unit vectors so that poles and the date line are not special.

Latitudes that users see are geographic. Distances and azimuths are taken between geocentric
positions, which is what travel-time tables and their ellipticity corrections assume.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

RADIUS_KM = 6371.0
KM_PER_DEG = RADIUS_KM * np.pi / 180
_AXIS_RATIO_SQUARED = (1 - 1 / 298.257223563) ** 2  # WGS84


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def unit_vector(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Points of a sphere as vectors, along a new last axis."""
    lat, lon = np.radians(floats(latitude)), np.radians(floats(longitude))
    vector, across = np.empty((*np.broadcast(lat, lon).shape, 3)), np.cos(lat)
    vector[..., 0], vector[..., 1] = across * np.cos(lon), across * np.sin(lon)
    vector[..., 2] = np.sin(lat)
    return vector


def spherical(vector: Floats) -> tuple[Floats, Floats]:
    """Latitude and longitude of vectors of any length: the inverse of `unit_vector`."""
    x, y, z = vector[..., 0], vector[..., 1], vector[..., 2]
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def normalised(vector: Floats) -> Floats:
    return floats(vector / np.sqrt((vector * vector).sum(axis=-1, keepdims=True)))


def geocentric_vector(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """The direction from the Earth's centre to a geographic position."""
    return normalised(unit_vector(latitude, longitude) * [1, 1, _AXIS_RATIO_SQUARED])


def geographic(vector: Floats) -> tuple[Floats, Floats]:
    """Geographic latitude and longitude: the inverse of `geocentric_vector`."""
    return spherical(vector / [1, 1, _AXIS_RATIO_SQUARED])


def local_axes(vector: Floats) -> Floats:
    """East, north and up as the rows of a matrix. At a pole they are the limit along a meridian."""
    x, y, z = vector[..., 0], vector[..., 1], vector[..., 2]
    lon = np.arctan2(y, x)
    east_x, cos = -np.sin(lon), np.cos(lon)
    axes = np.zeros((*vector.shape, 3))
    axes[..., 0, 0], axes[..., 0, 1], axes[..., 2, :] = east_x, cos, vector
    axes[..., 1, 0], axes[..., 1, 1], axes[..., 1, 2] = -z * cos, z * east_x, np.hypot(x, y)
    return axes


def east_north(vector: Floats) -> tuple[Floats, Floats]:
    """The horizontal unit vectors at a point."""
    axes = local_axes(vector)
    return axes[..., 0, :], axes[..., 1, :]


def wrap_azimuth(degrees: ArrayLike) -> Floats:
    """Angles in [0, 360). One remainder is not enough: -1e-20 % 360 rounds to 360."""
    return floats(degrees) % 360 % 360


def wrap_longitude(degrees: ArrayLike) -> Floats:
    """Angles in [-180, 180)."""
    return wrap_azimuth(floats(degrees) + 180) - 180


def distance_azimuth(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Arc between unit vectors, and its direction at `start` clockwise from north, in degrees."""
    east, north = east_north(start)
    x, y, up = (np.einsum("...i,...i", axis, end) for axis in (east, north, start))
    return np.degrees(np.arctan2(np.hypot(x, y), up)), wrap_azimuth(np.degrees(np.arctan2(x, y)))


def travel(start: Floats, distance_deg: ArrayLike, azimuth_deg: ArrayLike) -> Floats:
    """The unit vector reached along a great circle."""
    east, north = east_north(start)
    arc = np.radians(floats(distance_deg))[..., None]
    azimuth = np.radians(floats(azimuth_deg))[..., None]
    heading = east * np.sin(azimuth) + north * np.cos(azimuth)
    return floats(start * np.cos(arc) + heading * np.sin(arc))


@dataclass(frozen=True)
class Separation:
    """How a station lies from a source. The back-azimuth points from the station to the source."""

    distance_deg: Floats
    azimuth_deg: Floats
    backazimuth_deg: Floats

    @property
    def distance_km(self) -> Floats:
        return self.distance_deg * KM_PER_DEG


def separation(
    source_latitude: ArrayLike,
    source_longitude: ArrayLike,
    station_latitude: ArrayLike,
    station_longitude: ArrayLike,
) -> Separation:
    """Distance and directions between geographic positions.

    >>> across = separation(0, 179.9, 0, -179.9)
    >>> print(f"{across.distance_deg:.1f} {across.azimuth_deg:.0f} {across.backazimuth_deg:.0f}")
    0.2 90 270
    """
    source = geocentric_vector(source_latitude, source_longitude)
    station = geocentric_vector(station_latitude, station_longitude)
    return Separation(*distance_azimuth(source, station), distance_azimuth(station, source)[1])


def destination(
    latitude: ArrayLike, longitude: ArrayLike, distance_km: ArrayLike, azimuth_deg: ArrayLike
) -> tuple[Floats, Floats]:
    """Latitudes and longitudes at given distances and azimuths: the inverse of `separation`."""
    start = geocentric_vector(latitude, longitude)
    return geographic(travel(start, floats(distance_km) / KM_PER_DEG, azimuth_deg))


def azimuthal_gap(azimuth_deg: ArrayLike) -> float:
    """The widest sector without a station.

    >>> azimuthal_gap([350, 10, 100])
    250.0
    """
    ordered = np.sort(wrap_azimuth(azimuth_deg))
    if not ordered.size:
        return 360.0
    return float((ordered[1:] - ordered[:-1]).max(initial=ordered[0] + 360 - ordered[-1]))


def fibonacci_sphere(count: int) -> Floats:
    """Unit vectors spread evenly over the globe."""
    index = np.arange(count) + 0.5
    return unit_vector(np.degrees(np.arcsin(1 - 2 * index / count)), index * 180 * (3 - 5**0.5))
