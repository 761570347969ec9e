"""Synthetic seismograms: enough like real ones to pick, with onsets that are known exactly."""

from collections.abc import Iterator
from dataclasses import dataclass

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


@dataclass(frozen=True)
class BodyWaves:
    """P and S at a station. Angles are in radians, and the azimuth is the direction of travel.

    `first_motion` is P's size and sign. The periods and codas are those of a small local
    earthquake, times `stretch`.
    """

    p_s: float
    s_s: float
    azimuth: float
    incidence: float
    first_motion: float
    stretch: float = 1.0


def strike_slip_motion(azimuth: float, strike: float) -> float:
    """P's first motion from a vertical fault, kept readable near the nodal planes."""
    radiation = np.sin(2 * (azimuth - strike))
    return float(np.copysign(0.4 + 0.6 * abs(radiation), radiation))


def three_components(
    waves: BodyWaves, time_s: Floats, rate_hz: float, random: np.random.Generator
) -> Iterator[Floats]:
    """Up, north and east, without noise. S is about twice the size of P, which is about 1."""
    after_p, after_s = (time_s - waves.p_s) / waves.stretch, (time_s - waves.s_s) / waves.stretch
    radial = np.array([0, np.cos(waves.azimuth), np.sin(waves.azimuth)])
    along = np.array([np.cos(waves.incidence), 0, 0]) + np.sin(waves.incidence) * radial
    across = np.array([0.15, -np.sin(waves.azimuth), np.cos(waves.azimuth)]) + 0.6 * radial

    def scattered(low_hz: float, high_hz: float) -> Floats:
        return coloured_noise(time_s.size, rate_hz * waves.stretch, low_hz, high_hz, random)

    codas = (0.22, 0.3), (0.14, 0.6), (0.14, 0.6)
    for p_share, s_share, (p_coda, s_coda) in zip(along, across, codas, strict=True):
        motion = waves.first_motion * p_share * onset_pulse(after_p, 8.0)
        motion += p_coda * coda_envelope(after_p, 0.2, 2.2) * scattered(4, 14)
        motion += 2.0 * s_share * onset_pulse(after_s, 4.5)
        yield motion + s_coda * coda_envelope(after_s, 0.25, 3.0) * scattered(2.5, 8)
