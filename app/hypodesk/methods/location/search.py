"""A search of the whole globe, so that a locator needs no starting point."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import (
    KM_PER_DEG,
    Floats,
    azimuthal_gap,
    distance_azimuth,
    fibonacci_sphere,
    normalised,
    travel,
    wrap_longitude,
)
from hypodesk.earth.phases import PHASE_INDEX
from hypodesk.methods.location.descent import ROUGHLY, SETTLED, Problem, descend
from hypodesk.methods.location.forward import STAND_IN, Fit, Sources, beyond_shadow
from hypodesk.methods.location.weights import cauchy

_MOST_READINGS = 40
_BASINS = 10
_CONTENDING, _UNLIKELY = 8.0, 5.0  # differences of log-likelihood
_USUAL_DEPTH_KM = 10.0
_OTHER_DEPTHS_KM = (2.0, 25.0, 60.0, 200.0, 550.0)
_PLAIN_SITES, _PLAIN_GAP_DEG, _PLAIN_SIGMAS, _PLAIN_SHARE = 8, 160.0, 2.5, 0.85
_GLOBE = fibonacci_sphere(300)
# Around the first station to feel the event, a grid that is as fine as it is near.
_RING_DEG, _SPOKE_DEG = (
    grid.ravel() for grid in np.meshgrid(np.geomspace(0.004, 30, 26), np.arange(0, 360, 22.5))
)


@dataclass(frozen=True)
class Candidates:
    """Local minima, best first. `cost` is a negative log-likelihood.

    `misfit` judges all by the errors of the first, so that being near earns a source no credit.
    """

    sources: Sources
    cost: Floats
    misfit: Floats


def search(problem: Problem, fixed_depth_km: float | None) -> Candidates:
    """Score a grid, then go downhill from the best node of each of several separate basins."""
    chosen = _most_telling(problem)
    sample = dataclasses.replace(
        problem,
        readings=problem.readings[chosen],
        phase=problem.phase[chosen],
        timed=problem.timed[chosen],
    )
    depth = _USUAL_DEPTH_KM if fixed_depth_km is None else fixed_depth_km
    if plain := _plain_case(sample, depth):
        return plain
    vectors = _basins(sample, depth)
    depths = np.full(len(vectors), depth)
    if fixed_depth_km is None:
        depths = np.append(depths, np.repeat(_OTHER_DEPTHS_KM, 2))
        vectors = np.vstack([vectors, np.tile(vectors[:2], (len(_OTHER_DEPTHS_KM), 1))])
    found = _settle(sample, Sources(vectors, depths, np.zeros(depths.size)), (3, 3, 4, 8))
    if sample.timed.sum() == problem.timed.sum():
        return found
    # The sample may not tell close contenders apart, so all the readings decide between them.
    close = np.flatnonzero(found.cost < found.cost[0] + _CONTENDING)
    places = np.unique(found.sources.vector[close].round(3), axis=0, return_index=True)[1]
    if places.size == 1:
        return Candidates(found.sources[[0]], found.cost[:1], found.misfit[:1])
    return _settle(problem, found.sources[close[np.sort(places)[:4]]], (8,))


def _plain_case(problem: Problem, depth_km: float) -> Candidates | None:
    """The minimum downhill from the first stations, if it leaves no room for a rival.

    That is so if it lies among many stations, nearly all readings fit it within their usual
    errors, and S at several of them fixes its distance. Most of a network's catalogue is like this.
    """
    readings, timed = problem.readings, problem.timed
    is_s = timed & (STAND_IN[problem.phase] == PHASE_INDEX["S"])
    if len(set(readings.site[timed].tolist())) < _PLAIN_SITES or is_s.sum() < 3:
        return None
    early = readings.vector[timed][np.argsort(readings.time_s[timed], kind="stable")[:3]]
    start = Sources(normalised(early.sum(axis=0, keepdims=True)), np.array([depth_km]), np.zeros(1))
    found, fit = _descend_in_rounds(problem, start, (3, 6), ROUGHLY)
    z = (fit.residual / problem.sigma(fit, found, excess=1.0))[0, : len(readings)]
    fits = timed & (np.abs(z) < _PLAIN_SIGMAS)
    if fits.sum() < _PLAIN_SHARE * timed.sum() or (fits & is_s).sum() < 3:
        return None
    if azimuthal_gap(fit.azimuth_deg[0, fits]) > _PLAIN_GAP_DEG:
        return None
    return Candidates(found, np.zeros(1), np.zeros(1))


def _descend_in_rounds(
    problem: Problem, sources: Sources, rounds: tuple[int, ...], settled: float
) -> tuple[Sources, Fit]:
    """Descend in rounds of so many steps, tightening the errors as the residuals shrink."""
    times, timed = len(problem.readings), problem.timed
    fit = problem.fit(sources)
    shift = _median(fit.residual[:, :times][:, timed])
    sources = dataclasses.replace(sources, time_s=sources.time_s + shift)
    fit.residual[:, :times] -= shift[:, None]
    for steps in rounds:
        # While a source is far off every residual is large, and none may count as an outlier yet.
        sigma = problem.sigma(fit, sources, excess=1.0)
        looseness = _median(np.abs(fit.residual / sigma)[:, :times][:, timed], problem.unknowns)
        sigma[:, :times] *= np.maximum(looseness, 1)[:, None]
        found = descend(problem, sources, sigma, cauchy, steps, fit, settled)
        sources, fit = found.sources, found.fit
    return sources, fit


def _settle(problem: Problem, sources: Sources, rounds: tuple[int, ...]) -> Candidates:
    sources, fit = _descend_in_rounds(problem, sources, rounds, SETTLED)
    sigma = problem.sigma(fit, sources, excess=1.0)

    def misfit(errors: Floats) -> Floats:  # Student's t with two degrees of freedom
        return 1.5 * cauchy(np.nan_to_num(fit.residual / errors, nan=20.0))[0] @ problem.active

    # Any slowness can come from right under an array, but there it is no plane wave to measure.
    beneath = fit.distance_deg * KM_PER_DEG < np.minimum(2 * sources.depth_km[:, None], 100)
    odds = _UNLIKELY * (beneath & problem.readings.use_slowness).any(axis=1)
    cost = misfit(sigma) + np.log(sigma) @ problem.active + odds
    order = np.argsort(cost, kind="stable")
    return Candidates(sources[order], cost[order], (misfit(sigma[order[0]]) + odds)[order])


def _median(values: Floats, skip: int = 0) -> Floats:
    """Of each row's finite values, less its `skip` smallest; 0 where there are none."""
    count = np.isfinite(values).sum(axis=1)
    middle = np.maximum(np.minimum((count - 1 + skip) // 2, count - 1), 0)
    return np.asarray(np.nan_to_num(np.sort(values, axis=1)[np.arange(len(values)), middle]))


def _most_telling(problem: Problem) -> Indices:
    """The earliest readings and an even sample of the rest, direct waves before others."""
    readings = problem.readings
    usable = problem.timed | readings.use_backazimuth
    direct = usable & np.isin(STAND_IN[problem.phase], [PHASE_INDEX[n] for n in ("P", "S", "PKP")])
    if np.unique(readings.site[direct & problem.timed]).size >= 8:
        usable = direct
    order = np.flatnonzero(usable)[np.argsort(readings.time_s[usable], kind="stable")]
    if order.size <= _MOST_READINGS:
        return order
    early = _MOST_READINGS // 3
    later = np.linspace(early, order.size - 1, _MOST_READINGS - early).astype(np.intp)
    timed_first = order[problem.timed[order]][:1]
    return np.unique(np.concatenate([order[:early], order[later], timed_first]))


def _basins(problem: Problem, depth_km: float) -> Floats:
    readings = problem.readings[problem.timed]
    # The second arrival gets a grid as well, in case the first is a blunder.
    early = readings.vector[np.argsort(readings.time_s)[:2]]
    nodes = np.vstack(
        [
            travel(early[0], _RING_DEG, _SPOKE_DEG),
            travel(early[-1], _RING_DEG[::5], _SPOKE_DEG[::5]),
            _GLOBE,
        ]
    )
    distance = np.degrees(np.arccos(np.clip(nodes @ readings.vector.T, -1, 1)))
    phase = beyond_shadow(problem.phase[problem.timed], distance)
    tables = problem.earth.tables
    times = tables.look_up_roughly(phase, distance, depth_km)
    absent = np.isnan(times)
    times[absent] = tables.look_up_roughly(STAND_IN[phase[absent]], distance[absent], depth_km)
    residual = readings.time_s - times
    misfit = np.nan_to_num(np.abs(residual - _median(residual)[:, None]), nan=300.0)
    score = np.sqrt(misfit + 0.1).sum(axis=1)  # the root keeps one blunder from leading
    arrays = problem.readings[problem.readings.use_backazimuth]
    if len(arrays):
        expected = distance_azimuth(arrays.vector, nodes[:, None])[1]
        off = np.abs(wrap_longitude(arrays.backazimuth_deg - expected))
        score += np.sqrt(off / arrays.backazimuth_sigma_deg + 0.1).sum(axis=1)
    if (has := readings.use_slowness).any():
        expected = tables.look_up(
            phase[:, has], distance[:, has], np.array(depth_km)
        ).slowness_s_per_deg
        off = np.nan_to_num(np.abs(readings.slowness_s_per_deg[has] - np.abs(expected)), nan=20.0)
        score += np.sqrt(off / readings.slowness_sigma_s_per_deg[has] + 0.1).sum(axis=1)

    reach = np.radians(np.clip(0.7 * distance.min(axis=1), 0.005, 25))
    starts = []
    for _ in range(_BASINS):
        best = score.argmin()
        starts.append(nodes[best])
        score[nodes @ nodes[best] >= np.cos(reach[best])] = np.inf
    return np.array(starts)
