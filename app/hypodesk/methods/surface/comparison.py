"""A record against its synthetic: the correlation, the lag, and the source function."""

from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.methods.surface.instruments import Complexes
from hypodesk.methods.surface.records import RecordError, taper
from hypodesk.methods.surface.settings import RayleighSettings
from hypodesk.methods.surface.synthetics import Series, padded

MOST_LAG_S = 150.0
SOURCE_REACH_S = 500.0


@dataclass(frozen=True, eq=False)
class Comparison:
    """`lag_s` is positive when the record is late.

    `source` is the normalised correlation against lag. The synthetic's spectrum is flat, so this
    is the record with the path's phase taken out: Aki's (1960) source function, within the band.
    The record is most like the synthetic delayed by `lag_s` and multiplied by `factor`.
    """

    correlation: float
    lag_s: float
    factor: complex
    source: Series

    @property
    def phase_deg(self) -> float:
        return float(np.angle(self.factor, deg=True))

    def fitted(self, synthetic: Series, time_s: Floats) -> Floats:
        return floats((self.factor * synthetic.at(time_s - self.lag_s)).real)


def compare(record: Series, synthetic: Series, window_s: tuple[float, float]) -> Comparison:
    """The peak modulus of the analytic correlation, which no phase of the source can change."""
    step, time = synthetic.step_s, synthetic.time_s
    inside = (time >= window_s[0]) & (time <= window_s[1])
    weights = taper(time[inside], *window_s)
    seen, made = record.at(time[inside]).real * weights, synthetic.values[inside].real * weights
    norms = float(np.linalg.norm(seen)), float(np.linalg.norm(made))
    if not all(norms):
        raise RecordError("The record has nothing in this band and window.")
    reach, most = round(SOURCE_REACH_S / step), round(MOST_LAG_S / step)
    size = padded(max(seen.size, reach + 1))
    product = np.fft.rfft(seen / norms[0], size) * np.fft.rfft(made / norms[1], size).conj()
    product[1:-1] *= 2
    source = np.fft.ifft(product, size)[np.arange(-reach, reach + 1)]
    peak = reach - most + int(np.abs(source[reach - most : reach + most + 1]).argmax())
    return Comparison(
        min(float(abs(source[peak])), 1.0),
        (peak - reach) * step,
        complex(source[peak]) * norms[0] / norms[1],
        Series(-reach * step, step, source),
    )


def source_spectrum(
    comparison: Comparison, settings: RayleighSettings, count: int = 60
) -> tuple[Floats, Complexes]:
    """Frequencies across the band, and the source function's spectrum, which peaks at 1.

    Its phase is that of a cosine at the origin time, so a late source slopes downwards.
    """
    source, frequency = comparison.source, np.linspace(settings.low_hz, settings.high_hz, count)
    tapered = source.values * taper(source.time_s, -SOURCE_REACH_S, SOURCE_REACH_S, 250)
    spectrum = np.exp(-2j * np.pi * np.outer(frequency, source.time_s)) @ tapered
    return frequency, spectrum / np.abs(spectrum).max()
