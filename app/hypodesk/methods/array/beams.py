"""Delay and sum, the time-averaged product, and the gain (Ram Datt 1979)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.methods.array.gathering import ArrayData, Matrix, padded
from hypodesk.methods.array.stacks import linear_stack
from hypodesk.methods.array.steering import Slowness, delays_s
from hypodesk.model.traces import Samples

REACH = 5  # samples to either side that interpolation uses
_TAPS = np.arange(1 - REACH, REACH + 1)
_NOISE_WINDOWS = 6  # the length of the noise that a gain is measured against


def shift_kernels(fractions: Floats) -> Matrix:
    """Tapered sincs that read a series a fraction of a sample on, good to 70% of Nyquist."""
    away = _TAPS - fractions[:, None]
    kernels = np.sinc(away) * np.i0(5 * np.sqrt(np.maximum(1 - (away / REACH) ** 2, 0)))
    return np.asarray(kernels / kernels.sum(axis=1, keepdims=True), dtype=np.float32)


def shifted(row: Matrix, first: int, count: int, kernel: Matrix) -> Matrix:
    return np.correlate(padded(row, first + 1 - REACH, count + 2 * REACH - 1), kernel)


def align(data: ArrayData, slowness: Slowness, first: int, count: int) -> Matrix:
    """The elements with a plane wave's delays taken out, from sample `first` at the centre."""
    delays = delays_s(data.geometry, slowness.east, slowness.north, data.surface_km_s)
    whole, fractions = np.divmod(delays * data.rate_hz, 1)
    aligned = np.empty((len(delays), count), dtype=np.float32)
    for place, kernel in enumerate(shift_kernels(fractions) if count else ()):
        aligned[place] = shifted(data.samples[place], first + int(whole[place]), count, kernel)
    return aligned


def steerable_span(data: ArrayData, slowness: Slowness) -> tuple[int, int]:
    """The first sample and the count for which no delay reaches outside the data."""
    delays = delays_s(data.geometry, slowness.east, slowness.north, data.surface_km_s)
    first = max(math.ceil(-delays.min() * data.rate_hz), 0) + REACH
    stop = data.samples.shape[1] - max(math.ceil(delays.max() * data.rate_hz), 0) - REACH
    return first, max(stop - first, 0)


def stack_live(aligned: Matrix, stack: Callable[[Samples], Samples] = linear_stack) -> Matrix:
    """Stack whichever elements have samples at each time. Where none has, the result is NaN.

    >>> stack_live(np.array([[1, 1, np.nan], [3, np.nan, np.nan]]))
    array([ 2.,  1., nan], dtype=float32)
    """
    live, result = np.isfinite(aligned), np.full(aligned.shape[1], np.nan, dtype=np.float32)
    if not live.size:
        return result
    changes = np.flatnonzero((live[:, 1:] != live[:, :-1]).any(axis=0)) + 1
    for start, stop in pairwise([0, *changes.tolist(), result.size]):
        rows = live[:, start]
        if rows.any():
            result[start:stop] = stack(aligned[slice(None) if rows.all() else rows, start:stop])
    return result


def time_averaged_product(red: Matrix, blue: Matrix, count: int) -> Matrix:
    """The product of two partial sums, averaged over the last `count` samples.

    The average trails, so that it never rises before an onset.
    """
    product = red * blue
    if not product.size:
        return product
    box = np.full(max(count, 1), 1 / max(count, 1), dtype=np.float32)
    smooth = np.convolve(np.nan_to_num(product), box)[: product.size]
    return np.where(np.isfinite(product), smooth, np.float32(np.nan))


@dataclass(frozen=True)
class Gain:
    """The beam's signal-to-noise ratio over an element's, in amplitude.

    The correlations are means over all pairs of elements.
    """

    measured: float
    elements: int
    signal_correlation: float
    noise_correlation: float

    @property
    def predicted(self) -> float:
        others = self.elements - 1
        signal, noise = 1 + others * self.signal_correlation, 1 + others * self.noise_correlation
        return math.sqrt(max(signal, 0) / max(noise, 1e-6))

    @property
    def ideal(self) -> float:
        return math.sqrt(self.elements)


def beam_gain(signal: Matrix, noise: Matrix) -> Gain | None:
    """From aligned elements in a window and in the noise before it; None with no clear signal.

    The noise is taken out of the window's covariance, and what is left is the signal's.
    """
    whole = np.isfinite(signal).all(axis=1) & np.isfinite(noise).all(axis=1)
    if whole.sum() < 2 or not (signal.size and noise.size):
        return None
    both, of_noise = (
        rows @ rows.T / rows.shape[1] for rows in (floats(signal[whole]), floats(noise[whole]))
    )
    of_signal = both - of_noise
    if (np.diag(of_noise) <= 0).any() or (np.diag(of_signal) <= 0).any() or of_signal.sum() <= 0:
        return None
    ratio = (of_signal.sum() / of_noise.sum()) / (np.trace(of_signal) / np.trace(of_noise))
    return Gain(math.sqrt(ratio), len(both), *map(_mean_correlation, (of_signal, of_noise)))


def gain_in_window(data: ArrayData, wave: Slowness, start_ns: int, end_ns: int) -> Gain | None:
    """The beam's gain in a window, against the noise that ends a little before it."""
    first, count = data.span(start_ns, end_ns)
    stop = first - count // 3
    start = max(stop - _NOISE_WINDOWS * count, steerable_span(data, wave)[0])
    noise = align(data, wave, start, max(stop - start, 0))
    return beam_gain(align(data, wave, first, count), noise)


def _mean_correlation(covariance: Floats) -> float:
    size = np.sqrt(np.diag(covariance))
    pairs = (covariance / np.outer(size, size))[np.triu_indices(size.size, 1)]
    return min(float(pairs.mean()), 1.0)
