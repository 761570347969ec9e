"""Geiger's iteration: reweighted, damped least-squares steps, for many trial sources at once."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hypodesk.earth.corrections import elevation_s
from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import KM_PER_DEG, RADIUS_KM, Floats, local_axes, normalised
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.methods.location.forward import Earth, Fit, Sources, by_column, evaluate
from hypodesk.methods.location.readings import Mask, Readings
from hypodesk.methods.location.weights import Loss, model_sigma_s, time_sigma_s

_ABSENT_SIGMAS = 20.0  # what it costs when a phase does not arrive at all
_LONGEST_STEP_KM = 2500.0
_LONGEST_DEPTH_STEP_KM = 150.0
_SPACE, _RIDGE = np.diag([0.5, 0.5, 0.5, 0.0]), 1e-12 * np.eye(4)
_HELD_DEPTH = _RIDGE + np.diag([0.0, 0.0, 1e30, 0.0])
_AT_A_CORNER = 0.003
_LEAST_DAMPING = 1e-10
_USUAL_INCIDENCE = 0.7  # its sine, for a ray that reaches a station
_HOPELESS_STEPS = 20  # a source that lags by so many steps at its present pace is not waited for
_PROBES_KM = np.array([-30, -19, -13, -8.5, -5, -2, 2, 5, 8.5, 13, 19, 30, 60, 150])
_PROBE_REACH_KM = np.minimum(0.6 * np.gradient(_PROBES_KM), 0.8 * np.abs(_PROBES_KM))
_FOLLOWED = 3
SETTLED = 1e-4  # the fall in cost that is not worth another step
ROUGHLY = 0.01  # the same, where a finer descent is to follow


@dataclass(frozen=True)
class Problem:
    """Readings, the phase that each is taken for, and which of their times count.

    `delay_s` is added to each predicted time.
    """

    earth: Earth
    readings: Readings
    phase: Indices
    timed: Mask
    depth_free: bool
    delay_s: Floats | None = None

    @property
    def unknowns(self) -> int:
        return 3 + self.depth_free

    @cached_property
    def active(self) -> Mask:
        """Which columns of a fit count."""
        readings = self.readings
        if not readings.from_arrays:
            return self.timed
        switches = (self.timed, readings.use_backazimuth, readings.use_slowness & self.timed)
        return by_column(readings, *(switch.astype(float) for switch in switches)) > 0

    def fit(self, sources: Sources) -> Fit:
        fit = evaluate(self.earth, self.readings, self.phase, sources)
        if self.delay_s is not None:
            fit.residual[:, : self.delay_s.size] -= self.delay_s
        return fit

    def sketched(self) -> "Problem":
        """The same with quick, rough times. Of the corrections, a usual one for height is kept."""
        earth, delay = self.earth, None
        if earth.elevation and np.count_nonzero(self.readings.elevation_m):
            velocity = earth.tables.surface_velocity_km_s(self.phase)
            slowness = _USUAL_INCIDENCE * KM_PER_DEG / velocity
            delay = elevation_s(self.readings.elevation_m, slowness, velocity)
        rough = Earth(earth.tables, False, False, earth.group_tables, sketched=True)
        return replace(self, earth=rough, delay_s=delay)

    def sigma(self, fit: Fit, sources: Sources, excess: float) -> Floats:
        """The standard deviation of each column of a fit."""
        readings = self.readings
        model = model_sigma_s(self.phase, fit.distance_deg, sources.depth_km)
        time = time_sigma_s(readings, self.phase, model, excess)
        return by_column(
            readings, time, readings.backazimuth_sigma_deg, readings.slowness_sigma_s_per_deg
        )


@dataclass(frozen=True)
class Solution:
    """Where the trial sources came to rest. `weight` is the robust factor of each column."""

    sources: Sources
    fit: Fit
    cost: Floats
    weight: Floats


def descend(
    problem: Problem,
    sources: Sources,
    sigma: Floats,
    loss: Loss,
    steps: int,
    fit: Fit | None = None,
    settled: float = SETTLED,
    handicap: Floats | float | None = None,
) -> Solution:
    """Move each source downhill. A step that raises the cost is taken back and shortened.

    With a `handicap` on each one's cost, the sources are rivals, and stragglers are left behind.
    """
    active, precision = problem.active.astype(float), 1 / (sigma * sigma)

    def assess(trial: Sources, trial_fit: Fit) -> Solution:
        z, counted = trial_fit.residual / sigma, active
        if np.count_nonzero(absent := np.isnan(z)):
            z[absent], counted = _ABSENT_SIGMAS, active * ~absent
        cost, weight = loss(z)
        return Solution(trial, trial_fit, cost @ active, weight * counted)

    best = assess(sources, fit or problem.fit(sources))
    damping, worth = np.full((2, best.cost.size), [[1e-4], [settled]])
    reach = _LONGEST_DEPTH_STEP_KM if problem.depth_free else None
    for _ in range(steps):
        step, promised = _step(best, precision, damping, reach)
        if handicap is not None:
            standing = best.cost + handicap
            promised -= (standing - standing.min()) / _HOPELESS_STEPS
        if not np.count_nonzero(promised >= worth):
            break
        moved = move_sources(best.sources, step)
        trial = assess(moved, problem.fit(moved))
        worse = (~(trial.cost < best.cost)).nonzero()[0]
        raised, damping = damping[worse], np.maximum(damping / 8, _LEAST_DAMPING)
        if worse.size:
            # Such a source is at a corner of the misfit, where a small promise is never kept.
            damping[worse], worth[worse] = np.maximum(raised, 1e-3) * 8, max(settled, _AT_A_CORNER)
            trial = best if worse.size == damping.size else _taken_back(worse, trial, best)
        best = trial
    return best


def better_depth(problem: Problem, at: Solution, sigma: Floats, loss: Loss) -> Solution:
    """The misfit has a corner at each layer boundary, which can trap a descent. Look beyond.

    Near each of many depths the problem is solved as a linear one, with the weights that it has
    now. The most promising is followed down, and taken if it ends lower.
    """
    depths = at.sources.depth_km + _PROBES_KM
    within = (depths > -_PROBE_REACH_KM) & (depths < MAX_DEPTH_KM)
    probes = at.sources[[0] * int(np.count_nonzero(within))]
    probes.depth_km[:] = np.maximum(depths[within], 0.5)
    fit = problem.fit(probes)
    weight = at.weight * np.isfinite(fit.residual)
    linear, damping = Solution(probes, fit, at.cost, weight), np.full(len(weight), 1e-6)
    step, _ = _step(linear, 1 / (sigma * sigma), damping, _PROBE_REACH_KM[within])
    z = (fit.residual - (fit.design @ step[..., None])[..., 0]) / sigma
    cost = loss(np.where(np.isnan(z), _ABSENT_SIGMAS, z))[0] @ problem.active
    # One that slides towards the present depth as far as it may is on the slope of a nearer one.
    cost[step[:, 2] * -np.sign(_PROBES_KM[within]) >= _PROBE_REACH_KM[within]] = np.inf
    best = cost.argsort(kind="stable")[:_FOLLOWED]
    if cost[best[0]] > at.cost[0] - ROUGHLY:
        return at
    starts = move_sources(probes[best], step[best])
    found = descend(problem, starts, sigma, loss, 6, settled=ROUGHLY, handicap=0.0)
    row = [int(found.cost.argmin())]
    if found.cost[row[0]] >= at.cost[0]:
        return at
    return descend(problem, found.sources[row], sigma, loss, 30, found.fit[row])


def normal_matrix(solution: Solution, sigma: Floats) -> Floats:
    scaled = solution.fit.design * (np.sqrt(solution.weight) / sigma)[..., None]
    return scaled.transpose(0, 2, 1) @ scaled


def _step(
    at: Solution, precision: Floats, damping: Floats, reach_km: Floats | float | None
) -> tuple[Floats, Floats]:
    """The Levenberg-Marquardt step of each source, and the fall in cost that it promises.

    `reach_km` is how far the depth may move, or None if it is held.
    """
    design = at.fit.design
    weighted = design.transpose(0, 2, 1) * (at.weight * precision)[:, None]
    normal = weighted @ design
    gradient = weighted @ np.where(at.weight, at.fit.residual, 0)[..., None]
    # The three directions are damped alike, so that a flat one cannot take a wild step.
    normal += (damping * (normal[:, 0, 0] + normal[:, 1, 1]))[:, None, None] * _SPACE
    inverse = np.linalg.inv(normal + (_HELD_DEPTH if reach_km is None else _RIDGE))
    step = (inverse @ gradient)[..., 0]
    if reach_km is not None:
        # Direct waves have no depth slope at the surface, so it is approached and not jumped to.
        depth, free = at.sources.depth_km, step[:, 2]
        highest = np.maximum(-0.8 * depth, -reach_km)
        lowest = np.minimum(MAX_DEPTH_KM - depth, reach_km)
        down = np.minimum(np.maximum(free, highest), lowest)
        if np.count_nonzero(cut := down - free):  # the other unknowns make up for it
            step += inverse[:, 2] * (cut / inverse[:, 2, 2])[:, None]
            step[:, 2] = down
    else:
        step[:, 2] = 0
    length = np.hypot(step[:, 0], step[:, 1])
    if np.count_nonzero(length > _LONGEST_STEP_KM):
        step /= np.maximum(length / _LONGEST_STEP_KM, 1)[:, None]
    return step, np.abs(np.vecdot(step, gradient[..., 0])) / 2


def move_sources(sources: Sources, step: Floats) -> Sources:
    shift = (step[:, None, :2] @ local_axes(sources.vector)[:, :2])[:, 0]
    return Sources(
        normalised(sources.vector + shift / RADIUS_KM),
        sources.depth_km + step[:, 2],
        sources.time_s + step[:, 3],
    )


def _taken_back(rows: Indices, new: Solution, old: Solution) -> Solution:
    """The new solution, overwritten with some rows of the old."""

    def arrays(of: Solution) -> tuple[Floats, ...]:
        return (*vars(of.sources).values(), *vars(of.fit).values(), of.cost, of.weight)

    for mine, theirs in zip(arrays(new), arrays(old), strict=True):
        mine[rows] = theirs[rows]
    return new
