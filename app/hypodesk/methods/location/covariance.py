"""The errors of travel times: how large they are, and which readings share them.

A one-dimensional model is wrong in four ways, and each is a term of the covariance:

- Its layers are too fast or too slow everywhere. That error grows with the time spent in the crust
  and the uppermost mantle, and rays of like slowness, which run in the same layer, share it.
  It tilts a branch about the middle of its readings, and apart from that it shifts the branch.
  Tied together, the two would tilt it about the source. But real velocities rise with depth, so a
  line through distant times meets the time axis late, and that would be read as a deep source.
- Its boundaries, the Moho and those within the crust, are too deep or too shallow. That delays or
  advances the rays that go down to each, just as a change of the source's depth does.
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
_BOUNDARY_KM = 5.0  # the error of a boundary's depth; a ray crosses that much rock twice
_MOHO_S = 1.0  # what this does to Pn, and the most that it does to any P
_SAME_BRANCH_S_PER_DEG = 1.0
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
    slower = np.where(is_s, 3**0.5, 1)
    travel = np.nan_to_num(readings.time_s - source.time_s[0] - fit.residual[0])
    shallow = np.interp(fit.distance_deg[0], _DIVING_DEG, _LITHOSPHERE_S)
    layer = _LAYER_ERROR * np.minimum(travel, shallow * slower) * left
    # The slowness of an S ray is compared as that of the P ray on the same path.
    slowness = np.hypot(*fit.design[0, :, :2].T) * KM_PER_DEG / slower
    apart = np.abs(slowness[:, None] - slowness)
    same_layer = np.exp(apart / -_LIKE_SLOWNESS_S_PER_DEG)
    branch = np.exp(apart / -_SAME_BRANCH_S_PER_DEG) * (is_s[:, None] == is_s) / (own + usual**2)
    shift = branch @ layer / branch.sum(axis=1)
    layers = np.outer(layer - shift, layer - shift) + np.outer(shift, shift)
    if clocks_s:
        # A sub-network lies on a crust of its own, whose layers differ from the region's again.
        together = (readings.group[:, None] == readings.group) & (readings.group >= 0)
        layers += np.outer(layer, layer) * together
    shared = same_layer * layers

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

    # A boundary lies at one depth for P and for S.
    descent = np.maximum(-fit.design[0, :, 2], 0)
    boundary = np.minimum(2 * _BOUNDARY_KM * descent, _MOHO_S * slower) * left
    shared += same_layer * np.outer(boundary, boundary)

    for index, sigma in enumerate(clocks_s):
        held = np.flatnonzero(readings.group == index)
        shared[np.ix_(held, held)] += sigma**2
    return TimeErrors(own, shared)


def _alike(places: Floats) -> Floats:
    """exp(-distance) between every two rows, which is a valid correlation in any dimension."""
    places = places - places.mean(axis=0)
    products = places @ places.T
    lengths = products.diagonal()
    return np.asarray(np.exp(-np.sqrt(np.abs(lengths[:, None] + lengths - 2 * products))))
