"""Making unlike instruments record alike, so that their phase lags are not taken for delays."""

from collections.abc import Callable, Sequence

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.methods.signal.instruments import Complex
from hypodesk.model import Segment, Trace

Response = Callable[[Floats], Complex]

_ALIKE = 0.03  # in amplitude, or in radians of phase
_FREQUENCIES = 200
_USABLE_NYQUIST = 0.7


def match_responses(
    traces: Sequence[Trace], responses: Sequence[Response | None], band_hz: tuple[float, float]
) -> tuple[list[Trace], list[int]]:
    """The traces as the most typical instrument would have written them, and which were changed.

    That leaves most of an array untouched, where removing every response would raise its
    long-period noise. A trace with no response is left as it is. Well outside the band, the
    correction is held at its last value.
    """
    known = {place: response for place, response in enumerate(responses) if response}
    result = list(traces)
    if len(known) < 2:
        return result, []
    top = _USABLE_NYQUIST * min(traces[place].segments[0].rate_hz for place in known) / 2
    high = min(band_hz[1], top)
    low = min(band_hz[0] or high / 100, high / 2)
    frequency = floats(np.geomspace(low / 3, min(2 * high, top), _FREQUENCIES))
    values = {place: response(frequency) for place, response in known.items()}
    values = {place: v for place, v in values.items() if np.isfinite(v).all() and v.all()}
    inside = (frequency >= low) & (frequency <= high)

    def apart(one: Complex, other: Complex) -> float:
        return float(np.abs(np.log(one[inside] / other[inside])).max())

    if not values:
        return result, []
    typical = min(values.values(), key=lambda own: sum(apart(own, v) for v in values.values()))
    changed = [place for place, own in values.items() if apart(typical, own) > _ALIKE]
    for place in changed:
        trace, ratio = traces[place], typical / values[place]
        segments = tuple(_through(segment, frequency, ratio) for segment in trace.segments)
        result[place] = Trace(trace.seed_id, segments, (*trace.log, "response matched"))
    return result, changed


def _through(segment: Segment, frequency_hz: Floats, ratio: Complex) -> Segment:
    fft, count = lazy.load("scipy.fft"), segment.samples.size
    samples = floats(segment.samples)
    samples = samples - np.linspace(samples[0], samples[-1], count)  # so that its ends do not ring
    padded = fft.next_fast_len(2 * count, real=True)
    at = fft.rfftfreq(padded, 1 / segment.rate_hz)
    size, phase = (
        np.interp(at, frequency_hz, part) for part in (np.abs(ratio), np.unwrap(np.angle(ratio)))
    )
    matched = fft.irfft(fft.rfft(samples, padded) * size * np.exp(1j * phase), padded)[:count]
    return Segment(segment.start_ns, segment.rate_hz, matched.astype(np.float32))
