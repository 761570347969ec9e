"""Power against frequency, and against time and frequency. Decibels are of units² per Hz."""

from dataclasses import dataclass

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.methods.signal.measuring import MeasurementError
from hypodesk.model import Segment

_LEAST_SAMPLES = 16
_TAPERS = 4
_MOST_TAPERED = 2**14
_COLUMNS = 400


@dataclass(frozen=True)
class Spectrum:
    frequency_hz: Floats
    power_db: Floats


@dataclass(frozen=True)
class Spectrogram:
    """`power_db` is (frequencies, times). Times are the windows' middles, from the first sample."""

    time_s: Floats
    frequency_hz: Floats
    power_db: Floats


def _decibels(power: Floats) -> Floats:
    return floats(10 * np.log10(np.maximum(power, power.max() * 1e-16 + 1e-300)))


def _checked(segment: Segment) -> Floats:
    if segment.samples.size < _LEAST_SAMPLES:
        raise MeasurementError(f"a spectrum needs at least {_LEAST_SAMPLES} samples")
    return floats(segment.samples)


def power_spectrum(segment: Segment) -> Spectrum:
    """Thomson's (1982) multitaper estimate; for a long record, the mean over its parts."""
    signal, samples = lazy.load("scipy.signal"), _checked(segment)
    size = min(samples.size, _MOST_TAPERED)
    estimates = [
        signal.welch(samples, segment.rate_hz, window=taper, detrend="linear")
        for taper in signal.windows.dpss(size, (_TAPERS + 1) / 2, _TAPERS)
    ]
    power = np.mean([density for _, density in estimates], axis=0)
    return Spectrum(estimates[0][0][1:], _decibels(power[1:]))


def spectrogram(segment: Segment) -> Spectrogram:
    """The windows are as long as gives about as many steps in frequency as in time."""
    samples = _checked(segment)
    size = int(np.clip(2 * samples.size**0.5, 8, 4096))
    step = min(max((samples.size - size) // _COLUMNS, 1), size // 2)  # no sample goes unseen
    frequency, time, power = lazy.load("scipy.signal").spectrogram(
        samples, segment.rate_hz, "hann", size, size - step, nfft=max(size, 256), detrend="linear"
    )
    merged = np.maximum.reduceat(
        power, starts := np.arange(0, time.size, time.size // 2000 + 1), axis=1
    )
    return Spectrogram(time[starts], frequency, _decibels(merged))
