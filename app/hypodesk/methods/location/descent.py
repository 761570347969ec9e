"""Geiger's iteration: reweighted, damped least-squares steps, for many trial sources at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import KM_PER_DEG, Floats, east_north, normalised
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.methods.location.forward import Earth, Fit, Sources, by_column, evaluate
from hypodesk.methods.location.readings import Mask, Readings
from hypodesk.methods.location.weights import Loss, model_sigma_s, time_sigma_s

_ABSENT_SIGMAS = 20.0  # what it costs when a phase does not arrive at all
_LONGEST_STEP_KM = 2500.0
_LONGEST_DEPTH_STEP_KM = 150.0
_DEPTH_LAST = np.array([0, 1, 3, 2])  # swaps depth and time, and swaps them back
_IS_SPACE = np.array([1.0, 1.0, 0.0, 1.0])  # in that order
SETTLED = 1e-5  # the fall in cost that is not worth another step
ROUGHLY = 0.01  # the same, where a finer descent is to follow


@dataclass(frozen=True)
class Problem:
    """Readings, the phase that each is taken for, and which of their times count."""

    earth: Earth
    readings: Readings
    phase: Indices
    timed: Mask
    depth_free: bool

    @property
    def unknowns(self) -> int:
        return 3 + self.depth_free

    @cached_property
    def active(self) -> Mask:
        """Which columns of a fit count."""
        readings = self.readings
        switches = (self.timed, readings.use_backazimuth, readings.use_slowness & self.timed)
        return by_column(readings, *(switch.astype(float) for switch in switches)) > 0

    def fit(self, sources: Sources) -> Fit:
        return evaluate(self.earth, self.readings, self.phase, sources)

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
) -> Solution:
    """Move each source downhill. A step that raises the cost is taken back and shortened."""
    active = problem.active

    def assess(trial: Sources, trial_fit: Fit) -> Solution:
        z = trial_fit.residual / sigma
        absent = np.isnan(z)
        z[absent] = _ABSENT_SIGMAS
        cost, weight = loss(z)
        return Solution(trial, trial_fit, cost @ active, weight * (active & ~absent))

    best = assess(sources, fit or problem.fit(sources))
    damping = np.full(best.cost.size, 1e-4)
    for _ in range(steps):
        step, promised = _step(best, sigma, damping, problem.depth_free)
        if (promised < settled).all():
            break
        moved = move_sources(best.sources, step)
        trial = assess(moved, problem.fit(moved))
        better = trial.cost < best.cost
        damping = np.where(better, damping / 8, np.maximum(damping, 1e-3) * 8)
        best = _choose(better, trial, best)
    return best


def normal_matrix(solution: Solution, sigma: Floats) -> Floats:
    scaled = solution.fit.design * (np.sqrt(solution.weight) / sigma)[..., None]
    return scaled.transpose(0, 2, 1) @ scaled


def _step(at: Solution, sigma: Floats, damping: Floats, depth_free: bool) -> tuple[Floats, Floats]:
    """The Levenberg-Marquardt step of each source, and the fall in cost that it promises."""
    design = at.fit.design.take(_DEPTH_LAST, axis=2)
    weighted = (design * (at.weight / sigma**2)[..., None]).transpose(0, 2, 1)
    normal = weighted @ design
    gradient = (weighted @ np.where(at.weight > 0, at.fit.residual, 0)[..., None])[..., 0]
    # The three directions are damped alike, so that a flat one cannot take a wild step.
    space = damping * (normal[:, 0, 0] + normal[:, 1, 1]) / 2
    normal.reshape(-1, 16)[:, ::5] += space[:, None] * _IS_SPACE + 1e-12

    # The step with the depth held, and how it changes for each km down.
    sides = np.concatenate([gradient[:, :3, None], normal[:, :3, 3:]], axis=2)
    both = np.linalg.solve(normal[:, :3, :3], sides)
    taken = (normal[:, 3:, :3] @ both)[:, 0]
    free = (gradient[:, 3] - taken[:, 0]) / np.maximum(normal[:, 3, 3] - taken[:, 1], 1e-12)
    depth = at.sources.depth_km
    # Direct waves have no depth slope at the surface, so it is approached and not jumped to.
    highest = np.maximum(-0.8 * depth, -_LONGEST_DEPTH_STEP_KM)
    lowest = np.minimum(MAX_DEPTH_KM - depth, _LONGEST_DEPTH_STEP_KM)
    down = (np.minimum(np.maximum(free, highest), lowest) * depth_free)[:, None]
    step = np.concatenate([both[..., 0] - both[..., 1] * down, down], axis=1)
    step /= np.maximum(np.hypot(step[:, :1], step[:, 1:2]) / _LONGEST_STEP_KM, 1)
    return step.take(_DEPTH_LAST, axis=1), np.abs((step * gradient).sum(axis=1)) / 2


def move_sources(sources: Sources, step: Floats) -> Sources:
    east, north = east_north(sources.vector)
    shift = np.radians((east * step[:, :1] + north * step[:, 1:2]) / KM_PER_DEG)
    return Sources(
        normalised(sources.vector + shift),
        sources.depth_km + step[:, 2],
        sources.time_s + step[:, 3],
    )


def _choose(better: Mask, new: Solution, old: Solution) -> Solution:
    if better.all() or not better.any():
        return new if better[0] else old

    def rows(one: Floats, other: Floats) -> Floats:
        return np.where(better.reshape(-1, *[1] * (one.ndim - 1)), one, other)

    return Solution(
        Sources(*map(rows, vars(new.sources).values(), vars(old.sources).values())),
        Fit(*map(rows, vars(new.fit).values(), vars(old.fit).values())),  # type: ignore[arg-type]
        rows(new.cost, old.cost),
        rows(new.weight, old.weight),
    )
