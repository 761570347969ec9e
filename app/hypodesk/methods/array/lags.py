"""Slowness from cross-correlation lags: a plane through all of them, and the two-arm method."""

import math
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import KM_PER_DEG, Floats, floats
from hypodesk.methods.array.beams import align
from hypodesk.methods.array.fk import taper
from hypodesk.methods.array.gathering import ArrayData, Matrix
from hypodesk.methods.array.geometry import LEAST_ELEMENTS, Arms, ArrayError, Geometry, Mask
from hypodesk.methods.array.steering import Slowness, Uncertainty, delays_s, timing_uncertainty

PROBABLE = 0.6745  # a probable error, in standard deviations
_FINER = 4  # correlations are interpolated to this many points a sample, and then by a parabola
_LEAST_SIGMA_SAMPLES = 0.01


def correlations_with_rest(aligned: Matrix, reach: int) -> Floats:
    """Each element against the beam of the others, at lags within ±`reach` samples."""
    rows = floats(aligned - aligned.mean(axis=1, keepdims=True)) * taper(aligned.shape[1])
    rows /= np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
    rest = rows.sum(axis=0) - rows
    rest /= np.maximum(np.linalg.norm(rest, axis=1, keepdims=True), 1e-300)
    size = 1 << (aligned.shape[1] + reach).bit_length()
    cross = np.fft.irfft(np.fft.rfft(rows, size) * np.fft.rfft(rest, size).conj(), size * _FINER)
    return floats(cross[:, np.arange(-reach * _FINER, reach * _FINER + 1)] * _FINER)


def vertex(values: Floats) -> Floats:
    """Where each row peaks, between its points by a parabola.

    >>> vertex(np.array([[0.0, 3, 3, 0]]))
    array([1.5])
    """
    best = values.argmax(axis=1)
    inner = np.clip(best, 1, values.shape[1] - 2)
    left, top, right = (values[np.arange(len(values)), inner + step] for step in (-1, 0, 1))
    bend = left - 2 * top + right
    return floats(
        best + np.where(best == inner, (left - right) / np.where(bend < 0, 2 * bend, np.inf), 0)
    )


@dataclass(frozen=True, eq=False)
class PlaneWaveFit:
    """`lag_s` is each element's time after the centre, less any delay for its elevation."""

    geometry: Geometry
    slowness: Slowness
    uncertainty: Uncertainty
    lag_s: Floats
    residual_s: Floats
    correlation: Floats
    sigma_s: float


def fit_plane_wave(
    data: ArrayData,
    first: int,
    count: int,
    start: Slowness,
    period_s: float,
    least_sigma_s: float = 0.0,
) -> PlaneWaveFit:
    """A plane through the lags by least squares.

    Lags are sought within half a period of the plane wave `start`, so that none skips a cycle.
    `least_sigma_s` is the timing error to assume if the residuals are too few to show it.
    """
    reach = min(max(round(period_s / 2 * data.rate_hz), 2), count // 2)
    slowness = start
    for _ in range(2):
        aligned = align(data, slowness, first, count)
        # Delays can carry a window a little past the end of a record.
        whole = (np.isfinite(aligned).mean(axis=1) > 0.5) & np.nan_to_num(aligned).any(axis=1)
        if whole.sum() < LEAST_ELEMENTS:
            raise ArrayError("Fewer than three elements have samples throughout the window.")
        geometry = data.geometry[whole]
        cross = correlations_with_rest(np.nan_to_num(aligned[whole]), reach)
        late = (vertex(cross) / _FINER - reach) / data.rate_hz
        late *= 1 - 1 / len(geometry)  # the others' beam is early by its share of this lag
        lags = delays_s(geometry, slowness.east, slowness.north) + late
        design = (geometry.offsets_km.mean(axis=0) - geometry.offsets_km) / KM_PER_DEG
        # Across a line of elements nothing is measured, and the slowness stays as it was.
        step = np.linalg.lstsq(design, late - late.mean(), rcond=0.01)[0]
        slowness = Slowness(slowness.east + float(step[0]), slowness.north + float(step[1]))
    residual = lags - delays_s(geometry, slowness.east, slowness.north)
    lags, residual = lags - residual.mean(), residual - residual.mean()
    scatter = math.sqrt((residual**2).sum() / max(len(geometry) - 3, 1))
    sigma = max(scatter, least_sigma_s, _LEAST_SIGMA_SAMPLES / data.rate_hz)
    uncertainty = timing_uncertainty(geometry, sigma)
    return PlaneWaveFit(geometry, slowness, uncertainty, lags, residual, cross.max(axis=1), sigma)


@dataclass(frozen=True)
class LagPair:
    """The lag from one element to the next along each arm, and the wave that they give."""

    red_s: float
    blue_s: float
    slowness: Slowness
    uncertainty: Uncertainty


@dataclass(frozen=True)
class TwoArmLags:
    """Lags count eastwards along the red arm and northwards along the blue."""

    red_spacing_km: float
    blue_spacing_km: float
    whole_samples: LagPair
    interpolated: LagPair


def two_arm_lags(fit: PlaneWaveFit, arms: Arms, rate_hz: float) -> TwoArmLags:
    """The method of Arora, Ram Datt and Basu (1974); `arms` are those of the fit's elements.

    With square arms of spacing D the velocity is D / √(T_R² + T_B²). Lags of whole samples put
    it on a lattice, and add the error of rounding.
    """
    if not arms.straight or min(arms.red.sum(), arms.blue.sum()) < 2:
        raise ArrayError("The two-arm method needs a cross or an L, with two elements on each arm.")
    red, blue = _along_arm(fit, arms.red, 0), _along_arm(fit, arms.blue, 1)
    steps = np.array([red[0], blue[0]])
    lags, variances = np.array([red[1], blue[1]]), np.array([red[2], blue[2]])
    if abs(np.linalg.det(steps)) < 0.1 * np.prod(np.hypot(*steps.T)):
        raise ArrayError("The two arms are too nearly parallel to give a direction.")
    to_slowness = -KM_PER_DEG * np.linalg.inv(steps)

    def pair(lag_s: Floats, variance: Floats) -> LagPair:
        spread = to_slowness @ np.diag(variance) @ to_slowness.T
        uncertainty = Uncertainty(float(spread[0, 0]), float(spread[1, 1]), float(spread[0, 1]))
        return LagPair(
            float(lag_s[0]), float(lag_s[1]), Slowness(*(to_slowness @ lag_s).tolist()), uncertainty
        )

    return TwoArmLags(
        math.hypot(*red[0]),
        math.hypot(*blue[0]),
        pair(np.rint(lags * rate_hz) / rate_hz + 0.0, variances + rate_hz**-2 / 12),
        pair(lags, variances),
    )


def _along_arm(fit: PlaneWaveFit, members: Mask, axis: int) -> tuple[Floats, float, float]:
    """One spacing as a vector, the lag over it, and that lag's variance."""
    points = fit.geometry.offsets_km[members]
    points = points - points.mean(axis=0)
    direction = np.linalg.svd(points, full_matrices=False)[2][0]
    direction *= math.copysign(1, direction[axis])
    along = points @ direction
    spacing = float(np.median(np.diff(np.sort(along))))
    if spacing <= 0:
        raise ArrayError("The elements of an arm stand at one place.")
    slope = along @ fit.lag_s[members] / (along @ along)
    return (
        direction * spacing,
        float(slope * spacing),
        float((fit.sigma_s * spacing) ** 2 / (along @ along)),
    )
