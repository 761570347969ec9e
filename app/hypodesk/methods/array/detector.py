"""Detecting plane waves in an array's continuous record.

A window counts if its best beam passes two tests. The beam must be stronger than the same beam
was just before, which rules out noise, microseisms and coda, coherent or not. And it must hold
more of the elements' power than incoherent noise would give it (Fisher's statistic), which rules
out a disturbance at one site, or a gust at all. For Gaussian noise each statistic has an F
distribution, so the thresholds follow from the false alarms that are put up with.
"""

import contextlib
import math
import warnings
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hypodesk import lazy
from hypodesk.earth.geodesy import KM_PER_DEG, Floats, floats
from hypodesk.methods.array.beams import align, stack_live
from hypodesk.methods.array.fk import LEAST_SAMPLES, sliding_fk, taper
from hypodesk.methods.array.gathering import ArrayData
from hypodesk.methods.array.geometry import LEAST_ELEMENTS, ArrayError, Geometry
from hypodesk.methods.array.measure import LONGEST_WINDOW_S, measure_slowness
from hypodesk.methods.array.scans import beam_onset
from hypodesk.methods.array.steering import Slowness, Uncertainty
from hypodesk.methods.signal import Band
from hypodesk.model import NS

_STEPS = 3  # in a window
_BACKGROUND, _LEAST_BACKGROUND = 6, 2  # in windows
_LOUDEST = 1.5  # an element's noise is turned down to so many times the median element's
_USUAL_S_PER_DEG = 8.0
_NODES = 21, 301  # the least and the most along each axis of the grid
_SETTLING_PERIODS = 20
_GUSTS_PASSED = 0.01  # the most, of windows in which incoherent noise swells


@dataclass(frozen=True)
class Detector:
    """Windows of `_STEPS` steps of `step` samples. `chance` is a false alarm's in one beam."""

    band: Band
    rate_hz: float
    step: int
    limit_s_per_deg: float
    nodes: int
    chance: float
    crossing_s: float  # of the slowest wave

    @property
    def gust_chance(self) -> float:
        """That one beam of incoherent noise is taken for coherent."""
        return _GUSTS_PASSED / self.nodes**2

    @property
    def window(self) -> int:
        return _STEPS * self.step

    @property
    def window_s(self) -> float:
        return self.window / self.rate_hz

    @property
    def most_freedom(self) -> float:
        """The degrees of freedom of white noise in a window, with the filter's skirts."""
        return 2 * self.window_s * ((self.band.high_hz or 0) - (self.band.low_hz or 0)) + 4

    @property
    def lead(self) -> int:
        """The steps before a window that its verdict depends on, with the filter's settling."""
        low, high = self.band.low_hz or 0, self.band.high_hz or 0
        settling_s = _SETTLING_PERIODS / min(low, high - low) + self.crossing_s
        return (2 * _BACKGROUND + 3) * _STEPS + math.ceil(settling_s * self.rate_hz / self.step)

    @property
    def tail(self) -> int:
        """The same after its start."""
        return 4 * _STEPS + math.ceil(self.crossing_s * self.rate_hz / self.step)


@dataclass(frozen=True)
class Detected:
    """`time_ns` is the onset at the array's centre. `power` is the beam's mean square, and `snr`
    the ratio of its amplitude to that of the same beam before the onset."""

    time_ns: int
    slowness: Slowness
    uncertainty: Uncertainty
    directed: bool
    relative_power: float
    power: float
    snr: float
    elements: int


def design_detector(
    geometry: Geometry,
    rate_hz: float,
    band: Band,
    limit_s_per_deg: float = 36.0,
    false_alarms_a_day: float = 0.1,
    window_s: float | None = None,
) -> Detector:
    """By default a window holds two of the longest periods, and two crossings of a teleseism.

    The grid has two nodes to the narrowest main lobe. The false alarms are shared among all its
    nodes in all windows as if those were independent, which errs on the safe side.
    """
    if not (band.low_hz and band.high_hz) or band.zero_phase:
        raise ArrayError("A scan needs a causal band with both its corners.")
    if band.low_hz >= 0.45 * rate_hz:
        raise ArrayError(f"The band {band} is too high for samples at {rate_hz:g} Hz.")
    if geometry.aperture_km < 1e-3:
        raise ArrayError("The elements all have the same coordinates.")
    low, high = band.low_hz, min(band.high_hz, rate_hz / 2)
    aperture_deg = geometry.aperture_km / KM_PER_DEG
    usual_s = 2 / min(low, high - low) + 2 * aperture_deg * _USUAL_S_PER_DEG
    length_s = window_s or min(usual_s, LONGEST_WINDOW_S / 2)
    step = max(round(length_s * rate_hz / _STEPS), 1)
    if step * _STEPS < LEAST_SAMPLES or length_s * min(low, high - low) < 1:
        raise ArrayError(f"A window of {length_s:g} s is too short for {band}.")
    if length_s > LONGEST_WINDOW_S:
        raise ArrayError(f"A window of {length_s:g} s is too long to hold one arrival.")
    nodes = int(np.clip(4 * limit_s_per_deg * high * aperture_deg, *_NODES)) | 1
    chance = false_alarms_a_day / (86400 * rate_hz / step * nodes**2)
    return Detector(
        band, rate_hz, step, limit_s_per_deg, nodes, chance, aperture_deg * limit_s_per_deg
    )


def detect(data: ArrayData, detector: Detector, steps: range) -> list[Detected]:
    """The arrivals first seen in windows that start so many `steps` into the data.

    Stretches of a record give between them what the whole would, if each begins on a step and
    has the detector's `lead` and `tail` around its own steps.
    """
    step, window = detector.step, detector.window
    if data.samples.shape[1] < window:
        return []
    data = _levelled(data, step)
    start = max(steps.start - _STEPS, 0)
    peaks = sliding_fk(
        data,
        detector.window_s,
        step / data.rate_hz,
        detector.limit_s_per_deg,
        detector.nodes,
        slice(start, steps.stop + _STEPS),
    )
    least = _coherence_threshold(detector.gust_chance, detector.most_freedom, len(data.geometry))
    passed: dict[int, tuple[float, Slowness]] = {}
    for at in np.flatnonzero(peaks.relative_power > least).tolist():
        wave = Slowness(float(peaks.east_s_per_deg[at]), float(peaks.north_s_per_deg[at]))
        relative = float(peaks.relative_power[at])
        if _passes(data, detector, (start + at) * step, wave, relative):
            passed[start + at] = relative, wave
    found = []
    for at in passed:
        if at in steps and not any(at - back in passed for back in range(1, _STEPS + 1)):
            # The first window holds only the front of the wave, so the clearest one steers.
            near = [passed[later] for later in range(at, at + _STEPS) if later in passed]
            wave = max(near, key=lambda one: one[0])[1]
            with contextlib.suppress(ArrayError):  # the record ends, or breaks, on the arrival
                found.append(_describe(data, detector, at * step, wave))
    return found


def _levelled(data: ArrayData, step: int) -> ArrayData:
    """Flat stretches made gaps, and each element that has of late been loud turned down."""
    count, span = data.samples.shape[1] // step, _BACKGROUND * _STEPS
    blocks = data.samples[:, : count * step].reshape(len(data.samples), count, step)
    size = np.sqrt(np.square(blocks, dtype=np.float64).mean(axis=2))
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # gaps are all NaN
        flat = size <= 1e-6 * np.nanmedian(size, axis=0)
        size[flat] = np.nan
        past = sliding_window_view(
            np.pad(size, ((0, 0), (span, 0)), constant_values=np.nan), span, 1
        )
        level = np.nanmedian(past[:, 1:], axis=2)
        gain = np.nan_to_num(np.minimum(_LOUDEST * np.nanmedian(level, axis=0) / level, 1), nan=1)
    before = np.concatenate([gain[:, :1], gain[:, :-1]], axis=1)
    ramps = before[..., None] + (gain - before)[..., None] * np.linspace(0, 1, step)
    ramps[flat & ~flat.all(axis=0)] = np.nan
    return replace(data, samples=(blocks * ramps).astype(np.float32).reshape(len(blocks), -1))


def _coherence_threshold(chance: float, freedom: float, elements: int) -> float:
    """The relative power that incoherent noise exceeds with this chance."""
    inverse = lazy.load("scipy.special").betainccinv
    return float(inverse(freedom / 2, (elements - 1) * freedom / 2, chance))


def _rise_threshold(chance: float, freedom: float, windows: float) -> float:
    """The ratio to its mean power in so many other windows that steady noise exceeds so often."""
    share = float(
        lazy.load("scipy.special").betainccinv(freedom / 2, windows * freedom / 2, chance)
    )
    return windows * share / max(1 - share, 1e-12)


def _beam(data: ArrayData, wave: Slowness, first: int, window: int) -> tuple[Floats, float]:
    """The beam's whole windows before a sample, as rows, and its power in the window after."""
    lead = _BACKGROUND * window
    beam = floats(stack_live(align(data, wave, first - lead, lead + window)))
    before, after = beam[:lead].reshape(_BACKGROUND, window), beam[lead:]
    live = after[np.isfinite(after)]
    return before[np.isfinite(before).all(axis=1)], float(live @ live) / max(live.size, 1)


def _rises(data: ArrayData, detector: Detector, first: int, wave: Slowness) -> float | None:
    """If the beam stands above its background, the degrees of freedom of that background."""
    before, power = _beam(data, wave, first, detector.window)
    if len(before) < _LEAST_BACKGROUND:
        return None
    noise, most = float(np.mean(before**2)), detector.most_freedom
    if power <= noise * _rise_threshold(detector.chance, most, len(before)):
        return None
    freedom = min(_freedom(before), most) if noise else most
    rises = power > noise * _rise_threshold(detector.chance, freedom, len(before))
    return freedom if rises else None


def _passes(
    data: ArrayData, detector: Detector, first: int, wave: Slowness, relative: float
) -> bool:
    elements = int(np.isfinite(data.samples[:, first : first + detector.window]).all(axis=1).sum())
    if elements < LEAST_ELEMENTS or not (freedom := _rises(data, detector, first, wave)):
        return False
    return relative > _coherence_threshold(detector.gust_chance, freedom, elements)


def _freedom(windows: Floats) -> float:
    """The degrees of freedom of the power in one window of noise, from its mean spectrum.

    The square of a mean of n periodograms is too large by 1/n, which is allowed for.
    """
    size = windows.shape[1]
    spectrum = (np.abs(np.fft.rfft(windows / np.abs(windows).max() * taper(size))) ** 2).mean(
        axis=0
    )
    tapering = float(np.mean(taper(size) ** 2) ** 2 / np.mean(taper(size) ** 4))
    bins = float(spectrum.sum() ** 2 / (spectrum**2).sum())
    return max(2 * bins * tapering * (1 + 1 / len(windows)), 2.0)


def _describe(data: ArrayData, detector: Detector, first: int, wave: Slowness) -> Detected:
    window, window_ns = detector.window, round(detector.window_s * NS)
    onset_ns = beam_onset(
        data, wave, data.time_ns(first - window), data.time_ns(first + window + detector.step)
    )
    # From when the wave reaches the nearest element, and clear of the taper.
    early_s = detector.crossing_s * wave.s_per_deg / detector.limit_s_per_deg / 2
    start_ns = onset_ns - round(min(early_s + detector.window_s / 8, detector.window_s / 2) * NS)
    start_ns = min(start_ns, data.end_ns - window_ns)
    found = measure_slowness(data, start_ns, start_ns + window_ns, "fk", detector.limit_s_per_deg)
    before, power = _beam(data, found.slowness, data.span(onset_ns, onset_ns)[0], window)
    noise = max(float(np.mean(before**2)) if before.size else 0.0, 1e-12 * power)
    return Detected(
        time_ns=round(onset_ns, -6),
        slowness=found.slowness,
        uncertainty=found.uncertainty,
        directed=found.backazimuth_deg is not None,
        relative_power=found.relative_power,
        power=power,
        snr=math.sqrt(power / noise) if noise else 0.0,
        elements=len(found.spectra.geometry),
    )
