"""Group arrivals measured by multiple filters (Dziewonski, Bloch and Landisman 1969)."""

from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.methods.surface.records import Observation, taper
from hypodesk.methods.surface.settings import RayleighSettings
from hypodesk.methods.surface.synthetics import Propagation, band_shares, padded

_SEARCH_SHARE = 0.1  # of the predicted delay
_LEAST_PROMINENCE = 1.5
_MEASURING_SHARPNESS = 25.0


def gaussian(frequency_hz: Floats, centre_hz: float, sharpness: float) -> Floats:
    return floats(np.exp(-sharpness * (frequency_hz / centre_hz - 1) ** 2))


@dataclass(frozen=True, eq=False)
class GroupImage:
    """Envelopes as (velocities, periods), each period's scaled to peak at 1."""

    period_s: Floats
    velocity_km_s: Floats
    envelope: Floats

    @property
    def ridge_km_s(self) -> Floats:
        return floats(self.velocity_km_s[self.envelope.argmax(axis=0)])


def group_image(
    record: Observation, distance_km: float, settings: RayleighSettings, periods: int = 64
) -> GroupImage:
    """The filters narrow with distance, as the wave train spreads and can bear it."""
    period = np.geomspace(1 / settings.high_hz, 1 / settings.low_hz, periods)
    velocity = np.linspace(settings.slowest_km_s * 0.9, settings.fastest_km_s * 1.05, 200)
    sharpness = float(np.clip(20 * np.sqrt(distance_km / 2000), 12, 60))
    # A level spectrum keeps each filter's energy at its own period.
    frequency, size = record.frequency_hz, np.abs(record.spectrum)
    level = [np.average(size, weights=gaussian(frequency, 1 / p, sharpness)) for p in period]
    levelling = 1 / np.maximum(np.interp(frequency, 1 / period[::-1], level[::-1]), 1e-300)
    columns = []
    for centre in 1 / period:
        weights = gaussian(frequency, centre, sharpness) * levelling
        narrow = record.filtered(weights, 0.25 / settings.high_hz)
        columns.append(np.interp(distance_km / velocity, narrow.time_s, abs(narrow.values), 0, 0))
    envelope = np.array(columns).T
    return GroupImage(period, velocity, envelope / np.maximum(envelope.max(axis=0), 1e-300))


@dataclass(frozen=True, eq=False)
class GroupDelays:
    """What one record gives the fit: its path's length in each region, and its delays."""

    name: str
    lengths_km: Floats
    frequency_hz: Floats
    delay_s: Floats


def measure_delays(
    record: Observation, propagation: Propagation, settings: RayleighSettings, filters: int = 9
) -> tuple[Floats, Floats]:
    """Frequencies, and the group delays at them.

    The predicted phase is taken out first, so each filter times a short pulse and is not biased
    by the curve's bend. A filter is passed over unless one peak stands clear of all others.
    """
    low, high = settings.low_hz, settings.high_hz
    frequency = record.frequency_hz
    inside = np.clip(frequency, low, high)
    phase = propagation.phase(inside) - 2 * np.pi * frequency * record.start_s
    equalised = record.spectrum * band_shares(frequency, settings) * np.exp(1j * phase)
    size = padded(8 * frequency.size)
    lag = np.fft.fftshift(np.fft.fftfreq(size, frequency[1]))
    inset, found = (high / low) ** 0.06, []
    for centre in np.geomspace(low * inset, high / inset, filters):
        predicted = float(propagation.group_delay_s(floats(centre)))
        reach = _SEARCH_SHARE * predicted + 0.5 / centre
        narrow = equalised * gaussian(frequency, centre, _MEASURING_SHARPNESS)
        pulse = np.fft.fftshift(np.fft.ifft(narrow, size))
        near = np.flatnonzero(np.abs(lag) < 2 * reach + 2 / centre)
        envelope = np.abs(pulse[near])
        crests = 1 + np.flatnonzero(np.diff(np.sign(np.diff(envelope))) < 0)
        if not crests.size:
            continue
        best = crests[envelope[crests].argmax()]
        rival = envelope[crests[crests != best]].max(initial=0)
        before, top, after = envelope[best - 1 : best + 2]
        late = (
            lag[near[best]] + (lag[1] - lag[0]) * (before - after) / (before - 2 * top + after) / 2
        )
        recorded = any(
            taper(floats(predicted + late), *span, 1 / centre) == 1 for span in record.spans_s
        )
        if abs(late) > reach or top < _LEAST_PROMINENCE * rival or not recorded:
            continue
        # The pulse's own frequency, which a sloping spectrum moves off the filter's centre.
        turn = np.angle(pulse[near[best] + 1] / pulse[near[best] - 1])
        own = float(np.clip(turn / (4 * np.pi * (lag[1] - lag[0])), low, high))
        found.append((own, float(propagation.group_delay_s(floats(own))) + late))
    measured = floats(found).reshape(-1, 2)
    return measured[:, 0], measured[:, 1]
