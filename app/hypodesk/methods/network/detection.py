"""The smallest magnitude that a station detects (Burmin 1994, eq. 10)."""

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.earth.geodesy import KM_PER_DEG, Floats, floats
from hypodesk.methods.network.stations import Scenario
from hypodesk.methods.signal.magnitudes import ML_REACH_KM, ml_distance_term

REACH_DEG = 100.0
_ML_ALONE_KM = 600.0
_NEAREST_KM = 0.1

# Veith and Clawson (1972), for a surface focus and amplitudes from peak to peak in nm.
_VEITH_CLAWSON = {
    **{2: 2.07, 3: 2.20, 5: 2.76, 8: 3.10, 10: 3.19, 13: 3.26, 15: 3.25, 17: 3.10},
    **{19: 2.79, 20: 2.77, 22: 2.85, 25: 3.15, 28: 3.42, 30: 3.42, 35: 3.34, 40: 3.32},
    **{50: 3.37, 60: 3.43, 70: 3.49, 80: 3.55, 85: 3.61, 90: 3.76, 95: 4.06, 100: 4.46},
}


def station_threshold(distance_km: ArrayLike, noise_nm: ArrayLike, scenario: Scenario) -> Floats:
    """ML out to 600 km and mb from 1,000 km, with a ramp between. Infinite beyond 100°.

    >>> station_threshold(50 * KM_PER_DEG, 10, Scenario()).round(2)  # log10(1.5 × 10) + 3.37
    np.float64(4.55)
    """
    epicentral = floats(distance_km)
    km = np.maximum(np.hypot(epicentral, scenario.depth_km), _NEAREST_KM)
    local = ml_distance_term(km) - np.log10(2)  # ML reads from zero to peak
    distant = np.interp(km / KM_PER_DEG, list(_VEITH_CLAWSON), list(_VEITH_CLAWSON.values()))
    distant -= np.log10(scenario.period_s)
    share = np.clip((km - _ML_ALONE_KM) / (ML_REACH_KM - _ML_ALONE_KM), 0, 1)
    term = np.where(epicentral > REACH_DEG * KM_PER_DEG, np.inf, local + share * (distant - local))
    return floats(np.log10(scenario.snr * floats(noise_nm)) + term)


def detection_range_km(magnitude: float, noise_nm: float, scenario: Scenario) -> float:
    """The distance within which a station misses no event of a magnitude; 0 if there is none."""
    km = np.geomspace(0.01, REACH_DEG * KM_PER_DEG, 5000)
    heard = np.logical_and.accumulate(station_threshold(km, noise_nm, scenario) <= magnitude)
    return float(km[heard].max(initial=0))
