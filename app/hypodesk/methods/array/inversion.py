"""Velocity against depth from slowness against distance, by the Herglotz–Wiechert integral."""

from dataclasses import dataclass

import numpy as np

from hypodesk import lazy
from hypodesk.earth import RADIUS_KM, TravelTimes
from hypodesk.earth.geodesy import Floats, floats

LIMITS = (
    "It assumes a layered sphere with no low-velocity zone. First arrivals skip the inside of a "
    "triplication, so a discontinuity comes out as a gradient. Short of the nearest event the "
    "model's slownesses stand in, and their error shifts every depth."
)


@dataclass(frozen=True, eq=False)
class Profile:
    """Where the ray to each distance turns, and the velocity there."""

    distance_deg: Floats
    depth_km: Floats
    velocity_km_s: Floats


def herglotz_wiechert(distance_deg: Floats, slowness_s_per_deg: Floats) -> Profile:
    """ln(R / r) = (1/π) ∫ arcosh(p / p₁) dΔ, for a curve from 0° whose slowness never rises.

    In a uniform sphere the rays are chords:

    >>> arc = np.linspace(0, 60, 601)
    >>> found = herglotz_wiechert(arc, np.radians(RADIUS_KM) / 8 * np.cos(np.radians(arc / 2)))
    >>> print(f"{found.velocity_km_s[-1]:.2f} km/s at {found.depth_km[-1]:.0f} km")
    8.00 km/s at 854 km
    """
    ratio = np.maximum(slowness_s_per_deg / slowness_s_per_deg[:, None], 1)
    integral = np.trapezoid(np.arccosh(ratio), np.radians(distance_deg), axis=1)
    radius = RADIUS_KM * np.exp(-integral / np.pi)
    return Profile(
        distance_deg, floats(RADIUS_KM - radius), floats(np.radians(radius) / slowness_s_per_deg)
    )


def invert_curve(distance_deg: Floats, slowness_s_per_deg: Floats, tables: TravelTimes) -> Profile:
    """The profile over a measured range, made to fall steadily and led in by the model."""
    falling = (
        lazy.load("scipy.optimize").isotonic_regression(slowness_s_per_deg, increasing=False).x
    )
    lead = floats(np.arange(0.001, distance_deg[0], 0.05))
    above = np.maximum(tables.predict("P", lead, 0).slowness_s_per_deg, falling[0])
    whole = herglotz_wiechert(np.r_[lead, distance_deg], np.r_[above, falling])
    return Profile(distance_deg, whole.depth_km[lead.size :], whole.velocity_km_s[lead.size :])
