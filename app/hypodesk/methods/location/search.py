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
    floats,
    local_axes,
    unit_vector,
    wrap_longitude,
)
from hypodesk.earth.phases import PHASE_INDEX
from hypodesk.methods.location.descent import SETTLED, Problem, descend, move_sources
from hypodesk.methods.location.forward import Fit, Sources
from hypodesk.methods.location.readings import Mask
from hypodesk.methods.location.sketch import sketch_of
from hypodesk.methods.location.stand_ins import STAND_IN
from hypodesk.methods.location.weights import cauchy

_MOST_READINGS = 40
_BASINS = 10
_PLENTY = 12  # of times
_SKETCHILY = 0.05  # the fall in cost that is not worth another step on rough times
_TELLING = 8.0  # a difference of log-likelihood that leaves no doubt
_SLID_BACK = 0.25  # of the way from a source to its mirror image
_TAIL = 1.5  # times `cauchy` is the log-likelihood of Student's t with two degrees of freedom
_CONTENDING, _UNLIKELY = 8.0, 5.0  # differences of log-likelihood
_USUAL_DEPTH_KM = 10.0
_OTHER_DEPTHS_KM = (2.0, 25.0, 60.0, 200.0, 550.0)
_PLAIN_SITES, _PLAIN_GAP_DEG, _PLAIN_SIGMAS, _PLAIN_SHARE = 8, 160.0, 2.5, 0.85
_IS_DIRECT = np.isin(STAND_IN, [PHASE_INDEX[name] for name in ("P", "S", "PKP")])
_IS_S = np.equal(STAND_IN, PHASE_INDEX["S"])
_GLOBE = fibonacci_sphere(300)
# Around the first station to feel the event, a grid that is as fine as it is near: east, north, up.
_AROUND = unit_vector(90 - np.geomspace(0.004, 30, 26), np.arange(90, -270, -22.5)[:, None])
_AROUND = _AROUND.reshape(-1, 3)
_COARSELY_AROUND = _AROUND[::5]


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
    sample, chosen = problem, _most_telling(problem)
    if chosen.size < len(problem.readings):
        sample = dataclasses.replace(
            problem,
            readings=problem.readings[chosen],
            phase=problem.phase[chosen],
            timed=problem.timed[chosen],
        )
    # With few readings a hair decides between rivals, so those are judged by the true times.
    exact = sample if sample.timed.sum() < _PLENTY else None
    sample = sample.sketched()
    depth = _USUAL_DEPTH_KM if fixed_depth_km is None else fixed_depth_km
    if plain := _plain_case(sample, depth):
        return plain
    vectors = _basins(sample, depth)
    depths = np.full(len(vectors), depth)
    if fixed_depth_km is None:
        depths = np.append(depths, np.repeat(_OTHER_DEPTHS_KM, 2))
        vectors = np.vstack([vectors, np.tile(vectors[:2], (len(_OTHER_DEPTHS_KM), 1))])
    found = _settle(exact or sample, Sources(vectors, depths, np.zeros(depths.size)), (3, 3, 4, 8))
    if sample.timed.sum() == problem.timed.sum():
        return found
    # The sample may not tell close contenders apart, so all the readings decide between them.
    close = np.flatnonzero(found.cost < found.cost[0] + _CONTENDING)
    places = np.unique(found.sources.vector[close].round(3), axis=0, return_index=True)[1]
    if places.size == 1:
        return Candidates(found.sources[[0]], found.cost[:1], found.misfit[:1])
    return _settle(problem, found.sources[close[np.sort(places)[:4]]], (8,))


def _plain_case(problem: Problem, depth_km: float) -> Candidates | None:
    """The minimum downhill from the best node of a coarse grid, if it leaves no room for a rival.

    Nearly all readings, from many stations, must fit it within their usual errors. Then S must fix
    its distance, or the stations must surround it and see a wavefront that no distant source could
    make. And the stations must not lie so nearly in line that its mirror image fits as well.
    Most of a network's catalogue is like this.
    """
    readings, timed = problem.readings, problem.timed
    if len(set(readings.site[timed].tolist())) < _PLAIN_SITES:
        return None
    nodes = _COARSELY_AROUND @ local_axes(_earliest(problem)[0])
    best = nodes[[_score(problem, nodes, depth_km)[0].argmin()]]
    found, fit = _descend_in_rounds(
        problem, Sources(best, np.array([depth_km]), np.zeros(1)), (3, 6)
    )
    times = len(readings)
    sigma = problem.sigma(fit, found, excess=1.0)[0, :times]
    fits = timed & (np.abs(fit.residual[0, :times]) < _PLAIN_SIGMAS * sigma)
    if np.count_nonzero(fits) < _PLAIN_SHARE * np.count_nonzero(timed):
        return None
    ranged = bool(np.count_nonzero(fits & _IS_S[problem.phase]) >= 3)
    if azimuthal_gap(fit.azimuth_deg[0, :times][fits]) <= _PLAIN_GAP_DEG:
        plain = ranged or _is_curved(problem, found, fits, sigma)
    else:
        plain = ranged and _is_unlike_its_mirror(problem, found, fit, fits, sigma)
    return Candidates(found, np.zeros(1), np.zeros(1)) if plain else None


def _is_curved(problem: Problem, source: Sources, rows: Mask, sigma: Floats) -> bool:
    """Whether the times of the commonest phase are far from those of any plane wave."""
    rows = rows & (problem.phase == np.bincount(problem.phase[rows]).argmax())
    plane = problem.readings.vector[rows] @ local_axes(source.vector[0]).T
    plane[:, 2] = 1
    return _linear_fit(plane, problem.readings.time_s[rows], sigma[rows]) is None


def _is_unlike_its_mirror(
    problem: Problem, source: Sources, fit: Fit, rows: Mask, sigma: Floats
) -> bool:
    """Whether no source near its image, across the line of the stations, has the same times."""
    sites = problem.readings.vector[rows]
    across, at = np.linalg.eigh(sites.T @ sites)[1][:, 0], source.vector
    image = dataclasses.replace(source, vector=at - 2 * (at @ across) * across)
    there, times = problem.fit(image), len(rows)
    change = np.nan_to_num((there.residual - fit.residual)[0, :times][rows])
    if (step := _linear_fit(there.design[0, :times][rows], change, sigma[rows])) is None:
        return True
    # Near the line, the image lies on the source's own slope and slides back to it.
    left = np.linalg.norm(move_sources(image, step[None]).vector - at)
    return bool(left < _SLID_BACK * np.linalg.norm(image.vector - at))


def _linear_fit(design: Floats, times_s: Floats, sigma: Floats) -> Floats | None:
    """The sum of the columns of `design` that gives the times; None if plainly none does."""
    scaled, z = design / sigma[:, None], times_s / sigma
    found = floats(np.linalg.lstsq(scaled, z)[0])
    return None if _TAIL * cauchy(z - scaled @ found)[0].sum() > _TELLING + z.size / 2 else found


def _descend_in_rounds(
    problem: Problem, sources: Sources, rounds: tuple[int, ...]
) -> tuple[Sources, Fit]:
    """Descend in rounds of so many steps, tightening the errors as the residuals shrink."""
    times, timed = len(problem.readings), problem.timed
    rivals = problem.earth.sketched and sources.depth_km.size > 1
    fit, settled = problem.fit(sources), _SKETCHILY if problem.earth.sketched else SETTLED
    shift = _median(fit.residual[:, :times][:, timed])
    sources = dataclasses.replace(sources, time_s=sources.time_s + shift)
    fit.residual[:, :times] -= shift[:, None]
    for steps in rounds:
        # While a source is far off every residual is large, and none may count as an outlier yet.
        sigma = problem.sigma(fit, sources, excess=1.0)
        looseness = _median(np.abs(fit.residual / sigma)[:, :times][:, timed], problem.unknowns)
        sigma[:, :times] *= np.maximum(looseness, 1)[:, None]
        handicap = np.log(sigma) @ problem.active / _TAIL if rivals else None
        found = descend(problem, sources, sigma, cauchy, steps, fit, settled, handicap)
        if found.fit is fit:
            break  # another round would find all as this one did
        sources, fit = found.sources, found.fit
    return sources, fit


def _settle(problem: Problem, sources: Sources, rounds: tuple[int, ...]) -> Candidates:
    sources, fit = _descend_in_rounds(problem, sources, rounds)
    sigma = problem.sigma(fit, sources, excess=1.0)

    def misfit(errors: Floats) -> Floats:
        z = fit.residual / errors
        return _TAIL * cauchy(np.where(np.isnan(z), 20.0, z))[0] @ problem.active

    # Any slowness can come from right under an array, but there it is no plane wave to measure.
    beneath = fit.distance_deg * KM_PER_DEG < np.minimum(2 * sources.depth_km[:, None], 100)
    odds = _UNLIKELY * (beneath & problem.readings.use_slowness).any(axis=1)
    cost = misfit(sigma) + np.log(sigma) @ problem.active + odds
    order = np.argsort(cost, kind="stable")
    return Candidates(sources[order], cost[order], (misfit(sigma[order[0]]) + odds)[order])


def _median(values: Floats, skip: int = 0) -> Floats:
    """Of each row's finite values, less its `skip` smallest; 0 where there are none."""
    ordered, width = np.sort(values, axis=1), values.shape[1]
    if not np.count_nonzero(np.isnan(ordered[:, -1])):
        return ordered[:, min((width - 1 + skip) // 2, width - 1)]
    count = np.isfinite(values).sum(axis=1)
    middle = np.maximum(np.minimum((count - 1 + skip) // 2, count - 1), 0)
    return np.asarray(np.nan_to_num(ordered[np.arange(len(values)), middle]))


def _most_telling(problem: Problem) -> Indices:
    """The earliest readings and an even sample of the rest, direct waves before others."""
    readings = problem.readings
    usable = problem.timed | readings.use_backazimuth
    direct = usable & _IS_DIRECT[problem.phase]
    if len(set(readings.site[direct & problem.timed].tolist())) >= 8:
        usable = direct
    order = np.flatnonzero(usable)[np.argsort(readings.time_s[usable], kind="stable")]
    if order.size <= _MOST_READINGS:
        return order
    early = _MOST_READINGS // 3
    later = np.linspace(early, order.size - 1, _MOST_READINGS - early).astype(np.intp)
    timed_first = order[problem.timed[order]][:1]
    return np.unique(np.concatenate([order[:early], order[later], timed_first]))


def _earliest(problem: Problem) -> Floats:
    """The stations of the first two times."""
    readings = problem.readings
    order = np.where(problem.timed, readings.time_s, np.inf).argsort(kind="stable")
    return readings.vector[order[: min(np.count_nonzero(problem.timed), 2)]]


def _score(problem: Problem, nodes: Floats, depth_km: float) -> tuple[Floats, Floats]:
    """The misfit of each node, and its distances from the stations."""
    readings = problem.readings if problem.timed.all() else problem.readings[problem.timed]
    distance = np.degrees(np.arccos((nodes @ readings.vector.T).clip(-1, 1)))
    sketch = sketch_of(problem.earth.tables)
    arrival = sketch.look_up(problem.phase[problem.timed], distance, np.array(depth_km))
    residual = readings.time_s - arrival.time_s
    misfit = np.abs(residual - _median(residual)[:, None])
    misfit[np.isnan(misfit)] = 300.0
    score = np.sqrt(misfit + 0.1).sum(axis=1)  # the root keeps one blunder from leading
    if problem.readings.use_backazimuth.any():
        arrays = problem.readings[problem.readings.use_backazimuth]
        expected = distance_azimuth(arrays.vector, nodes[:, None])[1]
        off = np.abs(wrap_longitude(arrays.backazimuth_deg - expected))
        score += np.sqrt(off / arrays.backazimuth_sigma_deg + 0.1).sum(axis=1)
    if (has := readings.use_slowness).any():
        expected = arrival.slowness_s_per_deg[:, has]
        off = np.nan_to_num(np.abs(readings.slowness_s_per_deg[has] - np.abs(expected)), nan=20.0)
        score += np.sqrt(off / readings.slowness_sigma_s_per_deg[has] + 0.1).sum(axis=1)
    return score, distance


def _basins(problem: Problem, depth_km: float) -> Floats:
    # The second arrival gets a grid as well, in case the first is a blunder.
    first, second = local_axes(_earliest(problem)[[0, -1]])
    nodes = np.concatenate([_AROUND @ first, _COARSELY_AROUND @ second, _GLOBE])
    score, distance = _score(problem, nodes, depth_km)
    reach = np.radians(np.clip(0.7 * distance.min(axis=1), 0.005, 25))
    starts = []
    for _ in range(_BASINS):
        best = score.argmin()
        starts.append(nodes[best])
        score[nodes @ nodes[best] >= np.cos(reach[best])] = np.inf
    return np.array(starts)
