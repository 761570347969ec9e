"""What to add to a spherical travel time for the real shape of the Earth."""

from functools import cache

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import KM_PER_DEG, Floats, floats
from hypodesk.earth.phases import PHASE_NAMES
from hypodesk_resources import resource


@cache
def _ellipticity_table() -> tuple[Floats, Floats]:
    with np.load(resource("ellipticity.npz")) as stored:
        names = list(stored["phases"])
        order = [names.index(name) for name in PHASE_NAMES]
        return stored["depth_km"], floats(stored["coefficients"][order])


def ellipticity_s(
    phase: Indices, distance_deg: Floats, depth_km: Floats, azimuth_deg: Floats, source_z: Floats
) -> Floats:
    """The correction of Dziewonski and Gilbert (1976), with EllipticiPy's coefficients for ak135.

    `source_z` is the polar component of the source's unit vector: the cosine of its colatitude.
    """
    depths, table = _ellipticity_table()
    level = np.minimum(np.searchsorted(depths, depth_km, "right"), depths.size - 1) - 1
    down = ((depth_km - depths[level]) / (depths[level + 1] - depths[level]))[..., None]
    degree = np.minimum(distance_deg.astype(np.intp), 179)
    along = (distance_deg - degree)[..., None]
    rows, row = table.reshape(-1, 3), (phase * depths.size + level) * 181 + degree
    upper = rows[row] * (1 - along) + rows[row + 1] * along
    lower = rows[row + 181] * (1 - along) + rows[row + 182] * along
    sigma = upper * (1 - down) + lower * down
    sine_squared, azimuth = np.maximum(1 - source_z**2, 0), np.radians(azimuth_deg)
    return floats(
        sigma[..., 0] * (1.5 * source_z**2 - 0.5)
        + sigma[..., 1] * 3**0.5 * source_z * np.sqrt(sine_squared) * np.cos(azimuth)
        + sigma[..., 2] * 3**0.5 / 2 * sine_squared * np.cos(2 * azimuth)
    )


def elevation_s(elevation_m: Floats, slowness_s_per_deg: Floats, velocity_km_s: Floats) -> Floats:
    """The time that a plane wave takes from sea level up to a station.

    >>> elevation_s(np.array([1000.0]), np.array([0.0]), np.array([5.0]))
    array([0.2])
    """
    vertical_squared = velocity_km_s**-2.0 - (slowness_s_per_deg / KM_PER_DEG) ** 2
    return elevation_m / 1000 * np.sqrt(np.maximum(vertical_squared, 0))
