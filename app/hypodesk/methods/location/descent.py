"""Geiger's iteration: reweighted, damped least-squares steps, for many trial sources at once."""

from dataclasses import dataclass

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
_SETTLED = 1e-5  # the fall in cost that is not worth another step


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

    @property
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
) -> Solution:
    """Move each source downhill. A step that raises the cost is taken back and shortened."""
    active = problem.active

    def assess(trial: Sources, trial_fit: Fit) -> Solution:
        z = trial_fit.residual / sigma
        cost, weight = loss(np.where(np.isnan(z), _ABSENT_SIGMAS, z))
        return Solution(trial, trial_fit, cost @ active, weight * (active & ~np.isnan(z)))

    best = assess(sources, fit or problem.fit(sources))
    damping = np.full(best.cost.size, 1e-4)
    for _ in range(steps):
        step, promised = _step(best, sigma, damping, problem.depth_free)
        if (promised < _SETTLED).all():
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
    normal = normal_matrix(at, sigma)
    pull = np.where(at.weight > 0, at.fit.residual, 0) * at.weight / sigma**2
    gradient = np.einsum("kn,kni->ki", pull, at.fit.design)
    # The three directions are damped alike, so that a flat one cannot take a wild step.
    space = (normal[:, 0, 0] + normal[:, 1, 1]) / 2
    normal[:, range(3), range(3)] += (damping * space + 1e-12)[:, None]
    normal[:, 3, 3] += 1e-12

    step = np.linalg.solve(normal, gradient[..., None])[..., 0]
    depth = at.sources.depth_km
    wanted = depth + np.clip(step[:, 2], -_LONGEST_DEPTH_STEP_KM, _LONGEST_DEPTH_STEP_KM)
    # Direct waves have no depth slope at the surface, so it is approached and not jumped to.
    down = (np.clip(wanted, depth / 5, MAX_DEPTH_KM) - depth) * depth_free
    others = [0, 1, 3]
    rest = gradient[:, others] - normal[:, others, 2] * down[:, None]
    step[:, others] = np.linalg.solve(normal[:, others][:, :, others], rest[..., None])[..., 0]
    step[:, 2] = down
    step /= np.maximum(np.hypot(step[:, :1], step[:, 1:2]) / _LONGEST_STEP_KM, 1)
    return step, np.abs((step * gradient).sum(axis=1)) / 2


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
