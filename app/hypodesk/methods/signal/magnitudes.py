"""ML and Ms by the IASPEI standard formulas (Bormann and Dewey 2014)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.errors import HypodeskError

ML_REACH_KM = 1000.0
ML_DEEPEST_KM = 70.0  # the formula is for crustal earthquakes; no crust is thicker
MS_RANGE_DEG = (20.0, 160.0)
MS_PERIODS_S = (18.0, 22.0)
MS_DEEPEST_KM = 60.0


class OutOfRangeError(HypodeskError):
    """A reading lies outside the range in which a magnitude is defined."""


def ml_distance_term(hypocentral_km: ArrayLike) -> Floats:
    """ML = log10(A) + this, with A in nm on a Wood-Anderson record of unit magnification."""
    km = floats(hypocentral_km)
    return floats(1.11 * np.log10(km) + 0.00189 * km - 2.09)


def local_magnitude(amplitude_nm: float, hypocentral_km: float, depth_km: float) -> float:
    """Richter's anchor: 1 mm at 100 km on an instrument that magnifies 2,080 times is ML 3.

    >>> round(local_magnitude(1e6 / 2080, 100, depth_km=10), 2)
    3.0
    """
    if not 0 < hypocentral_km <= ML_REACH_KM:
        raise OutOfRangeError(f"ML is defined out to {ML_REACH_KM:g} km")
    if depth_km > ML_DEEPEST_KM:
        raise OutOfRangeError("ML is defined for sources in the crust")
    return math.log10(amplitude_nm) + float(ml_distance_term(hypocentral_km))


def surface_wave_magnitude(
    amplitude_nm: float, period_s: float, distance_deg: float, depth_km: float
) -> float:
    """Ms_20, from the vertical ground displacement of the Rayleigh wave.

    >>> round(surface_wave_magnitude(20_000, 20, 100, depth_km=10), 2)
    6.62
    """
    if not MS_RANGE_DEG[0] <= distance_deg <= MS_RANGE_DEG[1]:
        raise OutOfRangeError("Ms is defined from {:g}° to {:g}°".format(*MS_RANGE_DEG))
    if depth_km >= MS_DEEPEST_KM:
        raise OutOfRangeError(f"Ms is defined for sources above {MS_DEEPEST_KM:g} km")
    if not MS_PERIODS_S[0] <= period_s <= MS_PERIODS_S[1]:
        raise OutOfRangeError("Ms is defined for periods of {:g} to {:g} s".format(*MS_PERIODS_S))
    return math.log10(amplitude_nm / period_s) + 1.66 * math.log10(distance_deg) + 0.3
