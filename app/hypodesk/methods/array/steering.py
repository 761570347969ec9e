"""Slowness vectors, and the delays of their plane waves."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.earth.geodesy import KM_PER_DEG, Floats, floats, wrap_azimuth
from hypodesk.methods.array.geometry import Geometry

_VERTICAL_S_PER_DEG = 0.01


@dataclass(frozen=True)
class Slowness:
    """A horizontal slowness in s/deg. It points towards the source.

    >>> wave = Slowness.towards(270, 8.0)
    >>> wave.backazimuth_deg, round(wave.velocity_km_s, 1), Slowness(0, 0).backazimuth_deg
    (270.0, 13.9, None)
    """

    east: float
    north: float

    @classmethod
    def towards(cls, backazimuth_deg: float, s_per_deg: float) -> "Slowness":
        angle = math.radians(backazimuth_deg)
        return cls(s_per_deg * math.sin(angle), s_per_deg * math.cos(angle))

    @property
    def s_per_deg(self) -> float:
        return math.hypot(self.east, self.north)

    @property
    def backazimuth_deg(self) -> float | None:
        """None for a wave from straight below."""
        if self.s_per_deg < _VERTICAL_S_PER_DEG:
            return None
        return float(wrap_azimuth(round(math.degrees(math.atan2(self.east, self.north)), 6)))

    @property
    def velocity_km_s(self) -> float | None:
        return None if self.backazimuth_deg is None else KM_PER_DEG / self.s_per_deg


def delays_s(
    geometry: Geometry, east: ArrayLike, north: ArrayLike, surface_km_s: float | None = None
) -> Floats:
    """How long after the centre each element feels a plane wave, along a new last axis.

    Elevations count only if the velocity of the rock under the array is given.
    """
    x, y = floats(east)[..., None] / KM_PER_DEG, floats(north)[..., None] / KM_PER_DEG
    delays = -(x * geometry.east_km + y * geometry.north_km)
    if surface_km_s:
        delays += geometry.up_km * np.sqrt(np.maximum(surface_km_s**-2 - x * x - y * y, 0))
    return floats(delays)


@dataclass(frozen=True)
class Uncertainty:
    """The covariance of a slowness vector, in (s/deg)²."""

    east: float
    north: float
    cross: float = 0.0

    @property
    def matrix(self) -> Floats:
        return np.array([[self.east, self.cross], [self.cross, self.north]])

    def widened(self, s_per_deg: float) -> "Uncertainty":
        return Uncertainty(self.east + s_per_deg**2, self.north + s_per_deg**2, self.cross)

    def slowness_s_per_deg(self, at: Slowness) -> float:
        return self._along(math.radians(at.backazimuth_deg or 0))

    def backazimuth_deg(self, at: Slowness) -> float:
        across = self._along(math.radians((at.backazimuth_deg or 0) + 90))
        return min(math.degrees(across / max(at.s_per_deg, _VERTICAL_S_PER_DEG)), 180.0)

    def _along(self, angle: float) -> float:
        direction = np.array([math.sin(angle), math.cos(angle)])
        return math.sqrt(max(direction @ self.matrix @ direction, 0))


def timing_uncertainty(geometry: Geometry, sigma_s: float) -> Uncertainty:
    """What independent errors in the elements' times do to the slowness."""
    offsets = (geometry.offsets_km - geometry.offsets_km.mean(axis=0)) / KM_PER_DEG
    # No wave is slower than sound in air, which keeps a straight line of elements finite.
    covariance = np.linalg.inv(offsets.T @ offsets / sigma_s**2 + np.eye(2) / 330**2)
    return Uncertainty(*(float(covariance[place]) for place in ((0, 0), (1, 1), (0, 1))))
