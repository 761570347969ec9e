"""Readings from a stretch of record: a lag, a swing, a direction."""

from dataclasses import dataclass

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import Floats, floats, wrap_azimuth
from hypodesk.errors import HypodeskError
from hypodesk.model import NS, Segment, Trace

_FINE_STEPS = 40  # a sample, when a correlation peak is refined
_LEAST_SIGMA_DEG = 5.0  # rock under a station bends rays this much, however clean the record


class MeasurementError(HypodeskError):
    """The record does not allow the reading."""


@dataclass(frozen=True)
class Alignment:
    """The time that corresponds to the reference's, and how alike the two are there."""

    time_ns: int
    correlation: float


def _resampled(trace: Trace, start_ns: int, offsets_s: Floats) -> Floats:
    for segment in trace.segments:
        places = segment.position(start_ns) + offsets_s * segment.rate_hz
        if places.min() >= 0 and places.max() <= segment.samples.size - 1:
            first = max(int(places.min()) - 20, 0)
            near = floats(segment.samples[first : int(places.max()) + 20])
            spline = lazy.load("scipy.ndimage").map_coordinates
            return floats(spline(near, [places - first], order=5, mode="nearest"))
    raise MeasurementError(f"{trace.seed_id} has a gap or an end there")


def align_by_correlation(
    reference: Trace,
    reference_ns: int,
    trace: Trace,
    guess_ns: int,
    lead_s: float,
    tail_s: float,
    reach_s: float,
) -> Alignment:
    """Match the reference's waveform around its pick, within `reach_s` of a guess, below a sample.

    The rates may differ. A reversed waveform matches too, with a negative correlation.
    """
    step = 1 / max(segment.rate_hz for t in (reference, trace) for segment in t.segments[:1])
    offsets = np.arange(-lead_s, tail_s, step)
    template = _resampled(reference, reference_ns, offsets)
    template -= template.mean()

    def correlations(windows: Floats) -> Floats:
        windows = windows - windows.mean(axis=1, keepdims=True)
        norms = np.linalg.norm(windows, axis=1) * np.linalg.norm(template)
        if not norms.any():
            raise MeasurementError("the record is flat there")
        return floats(windows @ template / np.where(norms > 0, norms, np.inf))

    reach = round(reach_s / step)
    wide = _resampled(trace, guess_ns, offsets[0] + step * np.arange(-reach, offsets.size + reach))
    coarse = correlations(np.lib.stride_tricks.sliding_window_view(wide, offsets.size))
    lags = (np.abs(coarse).argmax() - reach + np.linspace(-1, 1, 2 * _FINE_STEPS + 1)) * step
    fine = correlations(_resampled(trace, guess_ns, lags[:, None] + offsets))
    best = np.abs(fine).argmax()
    return Alignment(round(guess_ns + round(lags[best] * NS), -3), float(fine[best]))


@dataclass(frozen=True)
class Swing:
    """Half the height from a peak to the next trough, twice the time it takes, and its middle."""

    amplitude: float
    period_s: float
    time_ns: int


def largest_swing(segment: Segment, periods_s: tuple[float, float] = (0, np.inf)) -> Swing:
    """The largest swing across zero whose period is in a range: IASPEI's amplitude reading.

    >>> swing = largest_swing(Segment(0, 20.0, 3 * np.sin(np.arange(200) * 0.7)))
    >>> round(swing.amplitude, 1), round(swing.period_s, 2)
    (3.0, 0.45)
    """
    samples = floats(segment.samples)
    crossings = np.flatnonzero(np.diff(samples > 0)) + 1
    halves = np.split(np.abs(samples), crossings)[1:-1]
    if len(halves) < 2:
        raise MeasurementError("the record does not swing through zero there")
    peak = crossings[:-1] + [half.argmax() for half in halves]
    before, top, after = samples[peak - 1], samples[peak], samples[peak + 1]
    bend = before - 2 * top + after
    shift = np.clip((before - after) / (2 * np.where(bend, bend, np.inf)), -0.5, 0.5)
    place, height = peak + shift, top - (before - after) * shift / 4
    amplitude, period = np.abs(np.diff(height)) / 2, 2 * np.diff(place) / segment.rate_hz
    fitting = (period >= periods_s[0]) & (period <= periods_s[1])
    if not fitting.any():
        raise MeasurementError("no swing there has a period of {:g} to {:g} s".format(*periods_s))
    best = int(np.where(fitting, amplitude, -1).argmax())
    middle_s = (place[best] + place[best + 1]) / 2 / segment.rate_hz
    time_ns = round(segment.start_ns + round(middle_s * NS), -3)
    return Swing(float(amplitude[best]), float(period[best]), time_ns)


@dataclass(frozen=True)
class Polarisation:
    """`incidence_deg` is the apparent one, from the vertical. `rectilinearity` is 1 for a line."""

    backazimuth_deg: float
    uncertainty_deg: float
    incidence_deg: float
    rectilinearity: float


def p_polarisation(up_north_east: Floats) -> Polarisation:
    """The direction to the source from the main axis of a P wave's motion.

    Ground that moves up moves away from the source, and ground that moves down, towards it. So
    the upward end of the axis points away, whatever the first motion was.
    """
    if up_north_east.shape[1] < 6 or not np.ptp(up_north_east, axis=1).any():
        raise MeasurementError("there is too little motion in the window")
    variances, axes = np.linalg.eigh(np.cov(up_north_east))
    up, north, east = axes[:, 2] * np.copysign(1, axes[0, 2])
    level, scatter = np.hypot(north, east), np.sqrt(max(variances[1], 0) / variances[2])
    if level < max(scatter / 2, 0.02):
        raise MeasurementError("the motion is too nearly vertical to have a direction")
    if up < max(scatter / 2, 0.05):
        raise MeasurementError(
            "the motion is horizontal, so it is no P, and could come from either end"
        )
    return Polarisation(
        backazimuth_deg=float(wrap_azimuth(np.degrees(np.arctan2(-east, -north)))),
        uncertainty_deg=float(
            np.hypot(_LEAST_SIGMA_DEG, np.degrees(np.arctan2(scatter, 2 * level)))
        ),
        incidence_deg=float(np.degrees(np.arctan2(level, up))),
        rectilinearity=float(1 - (variances[0] + variances[1]) / (2 * variances[2])),
    )
