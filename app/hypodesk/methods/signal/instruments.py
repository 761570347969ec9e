"""From counts to ground motion, or to what a standard seismograph would have written."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from hypodesk import lazy
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.model import Segment, Trace

Complex = NDArray[np.complex128]

# Counts become these; the two seismographs have unit magnification.
UNITS = {
    "displacement": "nm",
    "velocity": "nm/s",
    "acceleration": "nm/s²",
    "wood-anderson": "nm",
    "wwssn-lp": "nm",
}
_WATER_LEVEL = 1e-3
_USABLE_LEVEL = 0.01  # of the pass band's gain: where the long-period cut is put
_TAPER_SHARE = 0.025


def motion_response(motion: str, frequency_hz: Floats) -> Complex:
    """From ground displacement to a motion. The seismographs' poles are the IASPEI standard's."""
    s = 2j * np.pi * frequency_hz
    if motion == "wood-anderson":  # 0.8 s, damping 0.7
        return np.asarray(s**2 / ((s + 5.49779) ** 2 + 5.60886**2))
    if motion == "wwssn-lp":
        poles = ((s + 0.4018) ** 2 + 0.08559**2) * (s + 0.04841) * (s + 0.08816)
        return np.asarray(0.97866 * s**3 / poles)
    return np.asarray(s ** ("displacement", "velocity", "acceleration").index(motion))


def remove_response(trace: Trace, response: Callable[[Floats], Complex], motion: str) -> Trace:
    """`response` gives counts per metre of displacement. The result is in the motion's `UNITS`.

    The band is cut smoothly where the sensor has a hundredth of its gain left or the record holds
    only a few periods, and above 80% of the Nyquist frequency. The ends are tapered.
    """
    segments = (_corrected(s, response, motion) for s in trace.segments if s.samples.size >= 32)
    return Trace(trace.seed_id, tuple(segments), (*trace.log, f"{motion} in {UNITS[motion]}"))


def _corrected(segment: Segment, response: Callable[[Floats], Complex], motion: str) -> Segment:
    fft, signal = lazy.load("scipy.fft"), lazy.load("scipy.signal")
    count, nyquist = segment.samples.size, segment.rate_hz / 2
    samples = signal.detrend(floats(segment.samples)) * signal.windows.tukey(
        count, 2 * _TAPER_SHARE
    )
    padded = fft.next_fast_len(2 * count, real=True)
    frequency = fft.rfftfreq(padded, 1 / segment.rate_hz)[1:]
    recorded = response(frequency)

    # Judge the gain in whichever motion the sensor is flat to, or a seismometer's long periods
    # would be cut for being weak in displacement.
    probes = np.searchsorted(
        frequency, np.geomspace(max(nyquist / 200, frequency[0]), nyquist / 2, 30)
    )
    gains = (np.abs(recorded) / frequency**power for power in range(3))
    gain = min(gains, key=lambda values: np.log(values[probes] + 1e-300).std())
    gain = gain / gain[probes].max()
    low = max(frequency[np.argmax(gain >= _USABLE_LEVEL)], 3 * segment.rate_hz / count)
    ramps = np.clip([2 * frequency / low - 1, (0.95 - frequency / nyquist) / 0.15], 0, 1)
    band = (np.sin(np.pi / 2 * ramps) ** 2).prod(axis=0) * np.minimum(gain / _WATER_LEVEL, 1)

    spectrum = fft.rfft(samples, padded)
    spectrum[0] = 0
    spectrum[1:] *= (
        1e9 * band * motion_response(motion, frequency) / np.where(gain > 0, recorded, 1)
    )
    corrected = fft.irfft(spectrum, padded)[:count]
    return Segment(segment.start_ns, segment.rate_hz, corrected.astype(np.float32))
