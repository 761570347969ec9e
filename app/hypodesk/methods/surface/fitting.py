"""The regions' curves from the group delays of many records, by damped least squares."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.dispersion import Dispersion, DispersionError
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.errors import HypodeskError
from hypodesk.methods.surface.group_velocity import GroupDelays
from hypodesk.methods.surface.settings import RayleighSettings
from hypodesk.model.parameters import parameter
from hypodesk.model.regions import DispersionCurve

_NODES = 12
_LEAST_ERROR_S = 1.0
_HUBER = 1.5
_FOLDS = 5


@dataclass(frozen=True)
class FitSettings:
    prior_km_s: float = parameter(
        0.1,
        "Freedom",
        unit="km/s",
        minimum=0.001,
        maximum=1,
        help="the damping: how far a group velocity is expected to be from its present value",
    )
    smoothing: float = parameter(
        1.0,
        "Smoothing",
        unit="oct",
        minimum=0.2,
        maximum=10,
        help="over what range of periods the changes are alike",
    )


@dataclass(frozen=True, eq=False)
class FittedCurve:
    """`sigma_km_s` is the standard deviation of the group velocity at the fit's periods."""

    before: DispersionCurve
    curve: Dispersion
    sigma_km_s: Floats
    paths: int


@dataclass(frozen=True, eq=False)
class Fit:
    """Misfits are median absolute residuals of group delay.

    `left_out_s` is that of records while they were kept out of the fit, if there are enough.
    """

    period_s: Floats
    curves: tuple[FittedCurve, ...]
    records: int
    delays: int
    before_s: float
    after_s: float
    left_out_s: float | None


def fit_curves(
    records: Sequence[GroupDelays],
    curves: Sequence[DispersionCurve],
    settings: RayleighSettings,
    damping: FitSettings,
) -> Fit:
    """Change the group slowness of each region that is crossed, smoothly in period.

    Group delays leave one constant of each phase curve open. It is fixed by keeping the phase
    velocity at the band's longest period, where regions differ least.
    """
    records = [record for record in records if record.delay_s.size]
    if not records:
        raise HypodeskError("No record has a clear Rayleigh arrival to fit.")
    paths = np.count_nonzero([record.lengths_km for record in records], axis=0)
    crossed = np.flatnonzero(paths).tolist()
    nodes = np.geomspace(settings.low_hz, settings.high_hz, _NODES)
    slowness = np.array([curves[region].curve.group_slowness(nodes) for region in crossed])

    # The unknowns are scaled so that the damping is that of independent values of variance 1.
    octaves = np.log2(nodes)
    alike = np.exp(-0.5 * (np.subtract.outer(octaves, octaves) / damping.smoothing) ** 2)
    root = np.kron(np.eye(len(crossed)), np.linalg.cholesky(alike + 1e-8 * np.eye(_NODES)))
    root *= damping.prior_km_s * slowness.reshape(-1, 1) ** 2
    blocks = []
    for record in records:
        lengths, frequency = record.lengths_km, record.frequency_hz
        predicted = sum(
            lengths[r] * curves[r].curve.group_slowness(frequency) for r in crossed if lengths[r]
        )
        kernel = floats(np.kron(lengths[crossed], _hats(frequency, nodes)) @ root)
        blocks.append(_Block(kernel, record.delay_s - predicted, _whitener(frequency)))

    solution, covariance = _solve(blocks)
    change = (root @ solution).reshape(slowness.shape)
    sigma = np.sqrt(np.diag(root @ covariance @ root.T)).reshape(slowness.shape)
    fitted = tuple(
        FittedCurve(
            curves[region],
            _integrated(curves[region], nodes, change[place]),
            (sigma[place] / (slowness[place] + change[place]) ** 2)[::-1],
            int(paths[region]),
        )
        for place, region in enumerate(crossed)
    )
    return Fit(
        1 / nodes[::-1],
        fitted,
        len(blocks),
        sum(block.residual.size for block in blocks),
        _misfit([block.residual for block in blocks]),
        _misfit([block.left(solution) for block in blocks]),
        _cross_validated(blocks),
    )


@dataclass(frozen=True, eq=False)
class _Block:
    """One record's equations, and the matrix that makes their errors independent."""

    kernel: Floats
    residual: Floats
    whitener: Floats

    def left(self, solution: Floats) -> Floats:
        return self.residual - self.kernel @ solution


def _hats(frequency_hz: Floats, nodes: Floats) -> Floats:
    return np.column_stack([np.interp(frequency_hz, nodes, unit) for unit in np.eye(nodes.size)])


def _whitener(frequency_hz: Floats) -> Floats:
    """Filters overlap and share a path, so nine delays of a record are not nine witnesses."""
    octaves = np.log2(frequency_hz)
    alike = 0.8 * np.exp(-np.abs(np.subtract.outer(octaves, octaves))) + 0.2 * np.eye(octaves.size)
    return floats(np.linalg.inv(np.linalg.cholesky(alike)))


def _solve(blocks: Sequence[_Block]) -> tuple[Floats, Floats]:
    """The solution and its covariance. The error of a delay is estimated from the residuals,
    and those that lie far out count for less (Huber's weights)."""
    kernel = np.vstack([block.whitener @ block.kernel for block in blocks])
    data = np.concatenate([block.whitener @ block.residual for block in blocks])
    solution, freedom = np.zeros(kernel.shape[1]), float(data.size)
    for _ in range(12):
        left = np.abs(data - kernel @ solution)
        error = max(1.4826 * float(np.median(left)) * np.sqrt(data.size / freedom), _LEAST_ERROR_S)
        weighted = kernel.T / (error * np.maximum(error, left / _HUBER))
        covariance = floats(np.linalg.inv(weighted @ kernel + np.eye(solution.size)))
        solution = covariance @ weighted @ data
        freedom = max(data.size - solution.size + float(np.trace(covariance)), 0.5)
    return solution, covariance


def _misfit(residuals: Sequence[Floats]) -> float:
    return float(np.median(np.abs(np.concatenate(residuals))))


def _cross_validated(blocks: Sequence[_Block]) -> float | None:
    if len(blocks) < _FOLDS:
        return None
    residuals = []
    for fold in range(_FOLDS):
        solution, _ = _solve([b for place, b in enumerate(blocks) if place % _FOLDS != fold])
        residuals += [block.left(solution) for block in blocks[fold::_FOLDS]]
    return _misfit(residuals)


def _integrated(named: DispersionCurve, nodes: Floats, change: Floats) -> Dispersion:
    """The phase curve whose group slowness has changed by so much at the nodes."""
    old = floats(named.curve.period_s)
    # A curve with few control points gets enough of them to carry the change.
    lacking = np.abs(np.log(np.outer(nodes, old))).min(axis=1) > 0.6 * np.log(nodes[1] / nodes[0])
    period = np.union1d(old, 1 / nodes[lacking])
    fine = np.union1d(np.geomspace(1 / period[-1], 1 / period[0], 600), [nodes[0], *(1 / period)])
    slope = np.interp(fine, nodes, change)
    cycles = np.append(0, np.cumsum(np.diff(fine) * (slope[1:] + slope[:-1]) / 2))
    cycles = np.interp(1 / period, fine, cycles) - np.interp(nodes[0], fine, cycles)
    velocity = 1 / (named.curve.phase_slowness(1 / period) + cycles * period)
    try:
        return Dispersion(tuple(period.tolist()), tuple(velocity.round(6).tolist())).checked()
    except DispersionError as error:
        cause = f"The fit of {named.name} is not physical ({error}). Give it less freedom."
        raise DispersionError(cause) from error
