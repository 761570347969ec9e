"""Synthetic seismograms: enough like real ones to pick, with onsets that are known exactly."""

import numpy as np

from hypodesk.earth.geodesy import Floats


def coloured_noise(
    count: int, rate_hz: float, low_hz: float, high_hz: float, random: np.random.Generator
) -> Floats:
    """Gaussian noise of unit variance, falling off smoothly outside a band."""
    frequency = np.fft.rfftfreq(count, 1 / rate_hz)
    shape = (frequency / np.hypot(frequency, low_hz)) ** 2 / (1 + (frequency / high_hz) ** 4)
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(count)) * shape, count)
    return np.asarray(noise / noise.std())


def onset_pulse(after_s: Floats, frequency_hz: float) -> Floats:
    """A damped sine that is zero before its onset and first moves upwards, peaking near 1."""
    cycles = np.maximum(after_s, 0) * frequency_hz
    return np.asarray(
        1.7 * np.sin(2 * np.pi * cycles) * np.exp(-1.1 * cycles) * -np.expm1(-6 * cycles)
    )


def coda_envelope(after_s: Floats, rise_s: float, decay_s: float) -> Floats:
    """The growth and decay of the scattered waves behind an onset."""
    after = np.maximum(after_s, 0)
    return np.asarray(-np.expm1(-((after / rise_s) ** 2)) * np.exp(-after / decay_s))
