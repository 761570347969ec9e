"""What to add to a spherical travel time for the real shape of the Earth."""

from functools import cache

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import KM_PER_DEG, Floats, floats
from hypodesk.earth.phases import PHASE_NAMES
from hypodesk_resources import resource

_CORNERS = np.array([[0, 1], [181, 182]])  # of a cell of the table: by depth, then by distance


@cache
def _ellipticity_table() -> tuple[Floats, Floats]:
    """The depths, and each of the three coefficients by phase, depth and whole degree."""
    with np.load(resource("ellipticity.npz")) as stored:
        names = list(stored["phases"])
        order = [names.index(name) for name in PHASE_NAMES]
        table = floats(stored["coefficients"][order]).reshape(-1, 3)
        return stored["depth_km"], np.ascontiguousarray(table.T)


def ellipticity_s(
    phase: Indices, distance_deg: Floats, depth_km: Floats, azimuth_deg: Floats, source_z: Floats
) -> Floats:
    """The correction of Dziewonski and Gilbert (1976), with EllipticiPy's coefficients for ak135.

    `source_z` is the polar component of the source's unit vector: the cosine of its colatitude.
    """
    depths, table = _ellipticity_table()
    level = np.minimum(depths.searchsorted(depth_km, "right"), depths.size - 1) - 1
    down = (depth_km - depths[level]) / (depths[level + 1] - depths[level])
    degree = np.minimum(distance_deg.astype(np.intp), 179)
    row = (phase * depths.size + level) * 181 + degree
    corners = table.take(row + _CORNERS.reshape(2, 2, *[1] * row.ndim), axis=1)
    edges = corners[:, 0] + (corners[:, 1] - corners[:, 0]) * down
    sigma = edges[:, 0] + (edges[:, 1] - edges[:, 0]) * (distance_deg - degree)
    sine_squared, cosine = np.maximum(1 - source_z**2, 0), np.cos(np.radians(azimuth_deg))
    return floats(
        sigma[0] * (1.5 * source_z**2 - 0.5)
        + sigma[1] * (source_z * np.sqrt(3 * sine_squared)) * cosine
        + sigma[2] * (3**0.5 * sine_squared) * (cosine * cosine - 0.5)
    )


def elevation_s(elevation_m: Floats, slowness_s_per_deg: Floats, velocity_km_s: Floats) -> Floats:
    """The time that a plane wave takes from sea level up to a station.

    >>> elevation_s(np.array([1000.0]), np.array([0.0]), np.array([5.0]))
    array([0.2])
    """
    vertical_squared = velocity_km_s**-2.0 - (slowness_s_per_deg / KM_PER_DEG) ** 2
    return elevation_m / 1000 * np.sqrt(np.maximum(vertical_squared, 0))
