"""Geiger's locator with a full covariance of the errors, in which like rays err alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.context import NO_CONTEXT, Context
from hypodesk.methods.location.covariance import time_errors
from hypodesk.methods.location.descent import Problem, Solution, move_sources
from hypodesk.methods.location.forward import Fit
from hypodesk.methods.location.geiger import GeigerParameters, judged_origin, solve
from hypodesk.methods.location.readings import Mask
from hypodesk.methods.location.result import VAGUE_NORMAL, Result
from hypodesk.methods.location.weights import median, rejecting
from hypodesk.model import Origin, Pick, StationIndex
from hypodesk.model.parameters import parameter

_ROUNDS = 3
_LARGEST_BLOCK = 600
_MOST_STEPS = 12
_SETTLED = 1e-3  # the fall in chi-squared that is not worth another step
_LEAST_WEIGHT = 1e-6
_PRIOR_READINGS = 8  # the usual size of errors counts as much as so many residuals
_SAME_WEIGHT = 0.1


@dataclass(frozen=True)
class CorrelatedParameters(GeigerParameters):
    clock_s: float = parameter(
        2.0,
        "Clock error",
        help="The standard error of the clock of each sub-network that has its own; 0 for none",
        unit="s",
        minimum=0,
        maximum=600,
        flag="--clock",
    )


class _Errors:
    """The covariance of the `columns` of a fit, with outliers weighted down.

    The work grows with the cube of the readings, so thousands are dealt by station into k blocks
    that each span the network. Taking the blocks as independent, with k times the shared errors,
    keeps what those errors do to the mean of them all.
    """

    def __init__(self, first: Result, clocks_s: Sequence[float]) -> None:
        problem, at, count = first.problem, first.solution, len(first.problem.readings)
        self.columns = problem.active & np.isfinite(at.fit.residual[0])
        rows = np.flatnonzero(self.columns[:count])
        parts = max(math.ceil(rows.size / _LARGEST_BLOCK), 1)
        dealt = np.zeros_like(rows)
        if parts > 1:
            dealt = np.unique(at.fit.azimuth_deg[0, rows], return_inverse=True)[1] % parts
        self._blocks: list[tuple[Indices, Floats]] = []
        for part in range(parts):
            held = np.flatnonzero(dealt == part)
            times = time_errors(problem, at, rows[held], clocks_s)
            self._blocks.append((held, parts * times.shared + np.diag(times.own)))
        if (others := np.arange(rows.size, self.columns.sum())).size:
            self._blocks.append((others, np.diag(first.sigma[0, self.columns][others] ** 2)))
        self.added, self.precision, self.variance = np.zeros((3, self.columns.sum()))
        for held, matrix in self._blocks:
            self.variance[held] = np.diag(matrix)
        self._inverses: list[Floats] = []

    def inflate(self, added: Floats) -> None:
        """Add variances to the diagonal, in place of those that were added before."""
        self.added, self._inverses = added, []
        for held, matrix in self._blocks:
            self._inverses.append(floats(np.linalg.inv(matrix + np.diag(added[held]))))
            self.precision[held] = np.diag(self._inverses[-1])

    def solve(self, values: Floats) -> Floats:
        """The inverse of the covariance times a vector, or a matrix with a row for each column."""
        product = np.empty(values.shape)
        for (held, _), inverse in zip(self._blocks, self._inverses, strict=True):
            product[held] = inverse @ values[held]
        return product


def locate_correlated(
    picks: Sequence[Pick],
    stations: StationIndex,
    tables: TravelTimes,
    parameters: CorrelatedParameters = CorrelatedParameters(),
    start: Origin | None = None,
    context: Context = NO_CONTEXT,
) -> Origin:
    """Locate one event by generalised least squares, going on from Geiger's solution."""
    solved = solve(picks, stations, tables, parameters, start, context)
    clocks = [parameters.clock_s * group.own_clock for group in context.groups]
    result, covariance = generalise(solved.result, clocks)
    return judged_origin(picks, replace(solved, result=result), covariance, "correlated")


def generalise(first: Result, clocks_s: Sequence[float]) -> tuple[Result, Floats]:
    """In turn: move the source, and weigh each reading by how well the others predict it."""
    problem, at = first.problem, first.solution
    errors = _Errors(first, clocks_s)
    columns = errors.columns
    weight, variance = at.weight[0, columns], errors.variance
    for remaining in reversed(range(_ROUNDS)):
        errors.inflate(variance * (1 / np.maximum(weight, _LEAST_WEIGHT) - 1))
        at = _descend(problem, at, errors)
        z, variance = _left_out(problem, at.fit, errors)
        spare = int((weight > 0).sum()) - problem.unknowns
        # Outliers are judged by the typical misfit, so that they are never the majority.
        judged = rejecting(z / max(median(np.abs(z)) / 0.6745, 1.0))[1]
        too_few = (judged > 0).sum() <= problem.unknowns
        if not remaining or too_few or np.abs(judged - weight).max() < _SAME_WEIGHT:
            break
        weight = judged

    residual, design = _system(problem, at.fit, columns)
    # Jordan and Sverdrup (1981): the size of the errors, from experience and from the residuals.
    # It may only grow, since the errors that move an epicentre most leave no residual.
    scale = (_PRIOR_READINGS + residual @ errors.solve(residual)) / (_PRIOR_READINGS + spare)
    normal = design.T @ errors.solve(design) / max(float(scale), 1.0)
    weights = np.zeros_like(at.weight)
    weights[0, columns] = weight
    result = replace(first, solution=replace(at, weight=weights * np.isfinite(at.fit.residual)))
    return result, np.asarray(np.linalg.inv(normal + VAGUE_NORMAL))


def _system(problem: Problem, fit: Fit, columns: Mask) -> tuple[Floats, Floats]:
    design = fit.design[0, columns] * [1, 1, problem.depth_free, 1]
    residual = fit.residual[0, columns]
    return np.where(np.isnan(residual), 0, residual), design


def _descend(problem: Problem, at: Solution, errors: _Errors) -> Solution:
    """Gauss-Newton steps, each shortened until it lowers the misfit."""
    for _ in range(_MOST_STEPS):
        residual, design = _system(problem, at.fit, errors.columns)
        pulled = errors.solve(design)
        normal, gradient = design.T @ pulled + VAGUE_NORMAL, residual @ pulled
        step, depth = np.linalg.solve(normal, gradient), at.sources.depth_km[0]
        down = min(max(step[2], -0.8 * depth), MAX_DEPTH_KM - depth)
        if down != step[2]:
            others = [0, 1, 3]
            rest = gradient[others] - normal[others, 2] * down
            step[others], step[2] = np.linalg.solve(normal[np.ix_(others, others)], rest), down
        if step @ gradient < _SETTLED:
            break
        shares = np.array([1.0, 0.5, 0.2, 0.05])[:, None]
        trials = move_sources(at.sources[[0] * shares.size], shares * step)
        fits = problem.fit(trials)
        # A phase that ceases to arrive keeps its residual, so that nothing is gained by losing it.
        tried = fits.residual[:, errors.columns]
        tried = np.where(np.isnan(tried), residual, tried)
        costs = (errors.solve(tried.T) * tried.T).sum(axis=0)
        best = [int(costs.argmin())]
        gain = residual @ errors.solve(residual) - costs[best[0]]
        if gain > 0:
            at = replace(at, sources=trials[best], fit=fits[best])
        if gain < _SETTLED:
            break
    return at


def _left_out(problem: Problem, fit: Fit, errors: _Errors) -> tuple[Floats, Floats]:
    """Each residual in sigmas against what all the others predict for it, and that variance."""
    residual, design = _system(problem, fit, errors.columns)
    pulled = errors.solve(design)
    taken = pulled @ np.linalg.inv(design.T @ pulled + VAGUE_NORMAL)
    precision = np.maximum(errors.precision - (taken * pulled).sum(axis=1), 1e-12)
    miss = (errors.solve(residual) - taken @ (residual @ pulled)) / precision
    variance = np.maximum(1 / precision - errors.added, 1e-9)
    return miss / np.sqrt(variance), variance
