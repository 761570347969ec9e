"""A recorded vertical, made ready to compare: ground displacement on the synthetic's clock."""

from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.errors import HypodeskError
from hypodesk.methods.surface.instruments import Complexes, Instrument, Response
from hypodesk.methods.surface.settings import RayleighSettings
from hypodesk.methods.surface.synthetics import Series, band_shares, padded
from hypodesk.model import NS, Trace, format_time

MARGIN_S, TAPER_S = 150.0, 100.0
CONTEXT_S = 1500.0  # read on each side of the window, for the filters to settle in
_LEAST_COVERED = 0.5
_DERIVATIVES = {"velocity": 1, "acceleration": 2}


class RecordError(HypodeskError):
    """A record that the synthetic cannot be compared with."""


def window_s(distance_km: float, settings: RayleighSettings) -> tuple[float, float]:
    """The stretch that is compared, in seconds after the origin."""
    fast, slow = settings.fastest_km_s, settings.slowest_km_s
    return distance_km / fast - MARGIN_S, distance_km / slow + MARGIN_S


def ramp(x: Floats, zero: float, one: float) -> Floats:
    """Half a cosine, from 0 at one value to 1 at another, and level beyond them."""
    return floats(0.5 - 0.5 * np.cos(np.pi * np.clip((x - zero) / (one - zero), 0, 1)))


def taper(time_s: Floats, start_s: float, end_s: float, length_s: float = TAPER_S) -> Floats:
    return ramp(time_s, start_s, start_s + length_s) * ramp(time_s, end_s, end_s - length_s)


@dataclass(frozen=True, eq=False)
class Observation:
    """The spectrum of a record, in a band somewhat wider than the synthetic's.

    Its time starts at `start_s` after the origin. `spans_s` are the stretches that have samples,
    and `in_metres` says that a response has been removed.
    """

    seed_id: str
    start_s: float
    frequency_hz: Floats
    spectrum: Complexes
    spans_s: tuple[tuple[float, float], ...]
    in_metres: bool
    notes: tuple[str, ...] = ()

    def filtered(self, weights: Floats | Complexes, step_s: float) -> Series:
        """The record through a filter, sampled at least as finely as asked."""
        period_s = 1 / self.frequency_hz[1]
        size = padded(max(int(period_s / step_s / 2), self.spectrum.size))
        values = np.fft.ifft(self.spectrum * weights, size) * size
        count = int((self.spans_s[-1][1] - self.start_s) / period_s * size) + 1
        return Series(self.start_s, period_s / size, values[:count])

    def in_band(self, instrument: Instrument, settings: RayleighSettings) -> Series:
        """As the instrument would have written it, in the synthetic's band."""
        frequency = self.frequency_hz
        response = instrument.gain_at(frequency) * np.exp(-1j * instrument.lag_at(frequency))
        return self.filtered(band_shares(frequency, settings) * response, 1 / 32 / settings.high_hz)


def observe(
    trace: Trace,
    origin_ns: int,
    distance_km: float,
    settings: RayleighSettings,
    response: Response | None = None,
    upside_down: bool = False,
) -> Observation:
    """Cut out the surface waves, bridge any gaps, and remove the response if there is one.

    Counts without a response are taken as displacement.
    """
    start, end = window_s(distance_km, settings)
    cut = trace.cut(*(origin_ns + round(t * NS) for t in (start - CONTEXT_S, end + CONTEXT_S)))
    pieces = [segment for segment in cut.segments if segment.samples.size > 1]
    times = [(s.start_ns - origin_ns) / NS + np.arange(s.samples.size) / s.rate_hz for s in pieces]
    spans = tuple((float(time[0]), float(time[-1])) for time in times)
    covered = sum(max(min(b, end) - max(a, start), 0) for a, b in spans) / (end - start)
    if covered < _LEAST_COVERED:
        first, last = (format_time(origin_ns + round(t * NS), 0) for t in (start, end))
        raise RecordError(
            f"{trace.seed_id} covers {covered:.0%} of the Rayleigh waves' time, {first} to {last}."
        )
    rate = min(segment.rate_hz for segment in pieces)
    if rate < 2.5 * settings.high_hz:
        raise RecordError(f"{trace.seed_id}, at {rate:g} Hz, is sampled too slowly for the band.")
    notes = [f"{trace.seed_id} covers only {covered:.0%} of the window."] * (covered < 0.99)

    time = spans[0][0] + np.arange(round((spans[-1][1] - spans[0][0]) * rate) + 1) / rate
    samples = np.interp(time, np.concatenate(times), np.concatenate([s.samples for s in pieces]))
    if not np.ptp(samples[(time >= start) & (time <= end)]):
        raise RecordError(f"{trace.seed_id} is flat while the Rayleigh waves pass.")
    if settings.record_is == "counts" and response and np.ptp(samples) < 1:
        notes.append(f"{trace.seed_id} moves by less than one count, so is taken as displacement.")
        response = None
    samples -= np.polynomial.Polynomial.fit(time, samples, 1)(time)
    samples *= taper(time, time[0], time[-1], min(2 * TAPER_S, (time[-1] - time[0]) / 10))
    size, low, high = padded(samples.size), settings.low_hz, settings.high_hz
    frequency = floats(np.fft.rfftfreq(size, 1 / rate))
    top = min(2 * high, 0.48 * rate)
    frequency = frequency[frequency <= top]
    weights = ramp(frequency, low / 2, low * 0.8) * ramp(frequency, top, (high + top) / 2)
    spectrum = np.fft.rfft(samples, size)[: frequency.size] * weights * (2 / size)
    used = weights > 0
    if settings.record_is != "counts":
        spectrum[used] /= (2j * np.pi * frequency[used]) ** _DERIVATIVES.get(settings.record_is, 0)
    elif response:
        values = response(frequency[used])
        if not (np.isfinite(values).all() and values.all()):
            raise RecordError(f"The response of {trace.seed_id} vanishes within the band.")
        spectrum[used] /= values
    return Observation(
        trace.seed_id,
        spans[0][0],
        frequency,
        -spectrum if upside_down else spectrum,
        spans,
        settings.record_is == "counts" and response is not None,
        tuple(notes),
    )
