"""The errors of travel times: how large they are, and which readings share them.

A one-dimensional model is wrong in four ways, and each is a term of the covariance:

- Its layers are too fast or too slow everywhere. That error grows with the time spent in the crust
  and the uppermost mantle, and rays of like slowness, which run in the same layer, share it.
- Its Moho is too deep or too shallow, which delays or advances all the rays that pass under it.
- The Earth differs from side to side. Rays that leave in like directions and go about as far cross
  the same rock, and share that error; so fifty stations in one valley count for few.
- Each path and each site has something of its own, and so has each reading.

A sub-network has a crust of its own besides, and may have its own clock.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import KM_PER_DEG, RADIUS_KM, Floats
from hypodesk.earth.phases import PHASES
from hypodesk.methods.location.descent import Problem, Solution
from hypodesk.methods.location.forward import Fit
from hypodesk.methods.location.weights import model_sigma_s, time_sigma_s

_IS_S = np.array([phase.arrives_as_s for phase in PHASES])

_LAYER_ERROR = 0.02  # regional means of crustal and Pn velocity differ by about this much
# The most time that a P ray spends in the lithosphere. From 15° on it dives ever more steeply into
# the better known mantle, and only crosses the lithosphere at its two ends.
_DIVING_DEG, _LITHOSPHERE_S = (15.0, 28.0), (100.0, 30.0)
_MOHO_S = 1.0  # what 5 km of crust, more or less, does to a P ray that crosses it twice
_MANTLE_S_PER_DEG = 15.0  # a P ray of less slowness, if it left downwards, runs under the Moho
_LIKE_SLOWNESS_S_PER_DEG = 3.0  # half the step from Pn to Pg
_LIKE_AZIMUTH_DEG = 60.0
_LIKE_DISTANCE_RATIO = 4.0
_PROVINCE_KM = 1000.0  # the size of a shield or an orogen; stations further apart share little
_P_WITH_S = 0.5  # rock that is slow for P is mostly slow for S, but Vp/Vs varies too
_OWN_SHARE = 0.5  # of the usual model error, which a path has alone besides what it shares


@dataclass(frozen=True)
class TimeErrors:
    """Variances in s²: `own` of each time alone, and `shared` between every two."""

    own: Floats
    shared: Floats


def time_errors(
    problem: Problem, at: Solution, rows: Indices, clocks_s: Sequence[float]
) -> TimeErrors:
    """Of some readings, from a solution's source. `clocks_s` is the error of each group's clock."""
    readings, phase, source = problem.readings[rows], problem.phase[rows], at.sources
    fit = Fit(*(values[:, rows] for values in vars(at.fit).values()))
    left = readings.uncalibrated
    usual = model_sigma_s(phase, fit.distance_deg, source.depth_km)[0]
    own = time_sigma_s(readings, phase, _OWN_SHARE * usual, excess=1.0) ** 2

    is_s = _IS_S[phase]
    travel = np.nan_to_num(readings.time_s - source.time_s[0] - fit.residual[0])
    shallow = np.interp(fit.distance_deg[0], _DIVING_DEG, _LITHOSPHERE_S)
    layer = _LAYER_ERROR * np.minimum(travel, shallow * np.where(is_s, 3**0.5, 1)) * left
    # The slowness of an S ray is compared as that of the P ray on the same path.
    slowness = np.hypot(*fit.design[0, :, :2].T) * KM_PER_DEG / np.where(is_s, 3**0.5, 1)
    shared = _alike(slowness[:, None] / _LIKE_SLOWNESS_S_PER_DEG) * np.outer(layer, layer)

    if clocks_s:
        # A sub-network lies on a crust of its own, whose layers differ from the region's again.
        shared *= 1 + ((readings.group[:, None] == readings.group) & (readings.group >= 0))

    dives = (slowness < _MANTLE_S_PER_DEG) & (fit.design[0, :, 2] < 0)
    moho = _MOHO_S * dives * np.where(is_s, 3**0.5, 1) * left
    shared += np.outer(moho, moho)

    azimuth = np.radians(fit.azimuth_deg[0])
    path_km = np.hypot(fit.distance_deg[0] * KM_PER_DEG, source.depth_km[0]) + 1e-3
    # Under a station that is nearly overhead, a ray's azimuth means little.
    outward = fit.distance_deg[0] * KM_PER_DEG / path_km / np.radians(_LIKE_AZIMUTH_DEG)
    reach = np.log(path_km) / np.log(_LIKE_DISTANCE_RATIO)
    paths = np.column_stack([outward * np.sin(azimuth), outward * np.cos(azimuth), reach])
    paths = np.hstack([paths, readings.vector * RADIUS_KM / _PROVINCE_KM])
    lateral = usual * left
    shared += _alike(paths) * np.outer(lateral, lateral)
    shared *= np.where(is_s[:, None] == is_s, 1.0, _P_WITH_S)

    for index, sigma in enumerate(clocks_s):
        held = np.flatnonzero(readings.group == index)
        shared[np.ix_(held, held)] += sigma**2
    return TimeErrors(own, shared)


def _alike(places: Floats) -> Floats:
    """exp(-distance) between every two rows, which is a valid correlation in any dimension."""
    squares = np.zeros((len(places), len(places)))
    for axis in places.T:
        squares += np.subtract.outer(axis, axis) ** 2
    return np.exp(-np.sqrt(squares))
