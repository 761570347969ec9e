"""The impulse response of a mixed path (Aki and Nordquist 1961)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.dispersion import Dispersion, DispersionError
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.errors import HypodeskError
from hypodesk.methods.surface.instruments import Complexes, Instrument
from hypodesk.methods.surface.paths import MixedPath
from hypodesk.methods.surface.settings import RayleighSettings
from hypodesk.model.regions import DispersionCurve

_TAIL_S = 600.0
_MOST_SAMPLES = 2**21


@dataclass(frozen=True, eq=False)
class Propagation:
    """The delays of a path: the sum over its regions of length times slowness."""

    legs: tuple[tuple[float, Dispersion], ...]

    @classmethod
    def along(
        cls, path: MixedPath, curves: Sequence[DispersionCurve], settings: RayleighSettings
    ) -> "Propagation":
        """`curves` are those of all the regions. Each one crossed must cover the band."""
        settings.require_sound()
        crossed = [(km, c) for km, c in zip(path.lengths_km.tolist(), curves, strict=True) if km]
        for _, named in crossed:
            if not named.curve.covers([settings.low_hz, settings.high_hz]):
                first, last = named.curve.period_s[0], named.curve.period_s[-1]
                raise DispersionError(
                    f"The band, {1 / settings.high_hz:.4g} to {1 / settings.low_hz:.4g} s, goes "
                    f"beyond the curve of {named.name}, {first:.4g} to {last:.4g} s "
                    f"({1 / last:.4g} to {1 / first:.4g} Hz). Curves are not extrapolated."
                )
        return cls(tuple((km, named.curve) for km, named in crossed))

    @property
    def distance_km(self) -> float:
        return sum(km for km, _ in self.legs)

    def phase_delay_s(self, frequency_hz: Floats) -> Floats:
        return floats(sum(km * curve.phase_slowness(frequency_hz) for km, curve in self.legs))

    def group_delay_s(self, frequency_hz: Floats) -> Floats:
        return floats(sum(km * curve.group_slowness(frequency_hz) for km, curve in self.legs))

    def phase(self, frequency_hz: Floats) -> Floats:
        return 2 * np.pi * frequency_hz * self.phase_delay_s(frequency_hz)

    def arrival_s(self, settings: RayleighSettings) -> tuple[float, float]:
        """When the first and the last of the band's groups arrive."""
        delay = self.group_delay_s(np.geomspace(settings.low_hz, settings.high_hz, 48))
        return float(delay.min()), float(delay.max())


@dataclass(frozen=True, eq=False)
class Series:
    """An analytic signal: its real part is the seismogram, and its modulus the envelope.

    Times are seconds after the origin.
    """

    start_s: float
    step_s: float
    values: Complexes

    @property
    def time_s(self) -> Floats:
        return self.start_s + self.step_s * np.arange(self.values.size, dtype=float)

    def at(self, time_s: Floats) -> Complexes:
        return np.interp(time_s, self.time_s, self.values, left=0, right=0)


def band_shares(frequency_hz: Floats, settings: RayleighSettings) -> Floats:
    """How much of each bin of an evenly spaced spectrum lies in the band."""
    width = frequency_hz[1] - frequency_hz[0]
    low = np.maximum(frequency_hz - width / 2, settings.low_hz)
    high = np.minimum(frequency_hz + width / 2, settings.high_hz)
    return floats(np.maximum(high - low, 0) / width)


def padded(count: int) -> int:
    """The power of two that is at least twice a length."""
    return 1 << (2 * count - 1).bit_length()


def impulse_response(
    propagation: Propagation, instrument: Instrument, settings: RayleighSettings
) -> Series:
    """Eq. 4, the integral of cos(ωt − φ) over the band, by one inverse FFT. It is in rad/s.

    It starts at the origin time, or before it on a path so short that its precursors do.
    """
    step, (first, last) = settings.step_s, propagation.arrival_s(settings)
    distance = propagation.distance_km
    start = min(float(np.floor(min(first, distance / settings.fastest_km_s) - 150)), 0.0)
    count = int((max(last, distance / settings.slowest_km_s) + _TAIL_S - start) / step)
    if count > _MOST_SAMPLES:
        raise HypodeskError("The waves are so slow that the synthetic would last for days.")
    size = padded(max(count, int(100 / ((settings.high_hz - settings.low_hz) * step))))
    grid = np.arange(int(settings.high_hz * size * step) + 2) / (size * step)
    shares = band_shares(grid, settings)
    used = np.flatnonzero(shares)
    inside = np.clip(grid[used], settings.low_hz, settings.high_hz)
    # A bin astride an end of the band takes its phase from there, along the group delay.
    phase = propagation.phase(inside) + instrument.lag_at(inside) - 2 * np.pi * grid[used] * start
    ends = [0, -1]
    phase[ends] += 2 * np.pi * (grid[used] - inside)[ends] * propagation.group_delay_s(inside[ends])
    spectrum = np.zeros(size, dtype=complex)
    spectrum[used] = shares[used] * instrument.gain_at(inside) * np.exp(-1j * phase)
    return Series(start, step, np.fft.ifft(spectrum)[:count] * (2 * np.pi / step))


def packet_sum(
    propagation: Propagation, instrument: Instrument, settings: RayleighSettings, time_s: Floats
) -> Floats:
    """Eq. 5: a sinc-shaped wave packet for each of some equal bands."""
    width = (settings.high_hz - settings.low_hz) / settings.bands
    centre = settings.low_hz + width * (np.arange(settings.bands, dtype=float) + 0.5)
    phases = propagation.phase(centre) + instrument.lag_at(centre)
    delays = propagation.group_delay_s(centre) + instrument.group_delay_s(centre)
    gains, total = instrument.gain_at(centre), np.zeros(time_s.size)
    for frequency, phase, delay, gain in zip(centre, phases, delays, gains, strict=True):
        carrier = np.cos(2 * np.pi * frequency * time_s - phase)
        total += gain * np.sinc(width * (time_s - delay)) * carrier
    return 2 * np.pi * width * total
