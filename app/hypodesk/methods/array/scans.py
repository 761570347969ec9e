"""Along the trace: vespagrams, slowness against time and the steering ladder (Ram Datt 1979)."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.methods.array.beams import align, stack_live, time_averaged_product
from hypodesk.methods.array.correlator import Correlator
from hypodesk.methods.array.gathering import ArrayData, Matrix
from hypodesk.methods.array.geometry import Arms, ArrayError
from hypodesk.methods.array.lags import vertex
from hypodesk.methods.array.stacks import RootParameters, nth_root_stack
from hypodesk.methods.array.steering import Slowness
from hypodesk.model import NS

LADDER_STEP_S_PER_DEG = 0.4
_MOST_COLUMNS = 1500
_RISE_CYCLES = 0.58  # of the bandwidth: a fourth power of time would reach the pulse's peak by then
_ABOVE_BACKGROUND = 12.0  # in amplitude, for a peak of the product to count as an arrival
_PROMINENCE = 2.5  # the same, above the trough that parts it from a larger peak


@dataclass(frozen=True)
class Tap:
    """How the time-averaged product is formed."""

    arms: Arms
    order: int = 4
    average_s: float = 1.0


@dataclass(frozen=True, eq=False)
class Vespagram:
    """`amplitude` is the root of the Nth-root TAP, as (steerings, times), in the data's units.

    `steering` holds slownesses or back-azimuths. `time_s` is the middle of each average,
    after `start_ns`.
    """

    start_ns: int
    time_s: Floats
    steering: Floats
    amplitude: Floats

    @property
    def best(self) -> Floats:
        """At each time, the steering of the greatest energy: the dots of the paper's Fig. 3."""
        return floats(
            np.interp(vertex(self.amplitude.T), np.arange(self.steering.size), self.steering)
        )

    @property
    def strength(self) -> Floats:
        return floats(self.amplitude.max(axis=0))


def slowness_vespagram(
    data: ArrayData, tap: Tap, start_ns: int, end_ns: int, backazimuth_deg: float, slowness: Floats
) -> Vespagram:
    unit = Slowness.towards(backazimuth_deg, 1)
    return _scan(data, tap, start_ns, end_ns, slowness, slowness * unit.east, slowness * unit.north)


def azimuth_vespagram(
    data: ArrayData, tap: Tap, start_ns: int, end_ns: int, s_per_deg: float, backazimuth: Floats
) -> Vespagram:
    east, north = (
        s_per_deg * np.sin(np.radians(backazimuth)),
        s_per_deg * np.cos(np.radians(backazimuth)),
    )
    return _scan(data, tap, start_ns, end_ns, backazimuth, east, north)


def _scan(
    data: ArrayData,
    tap: Tap,
    start_ns: int,
    end_ns: int,
    steering: Floats,
    east: Floats,
    north: Floats,
) -> Vespagram:
    first, count = data.span(max(start_ns, data.start_ns), min(end_ns, data.end_ns))
    width = max(round(tap.average_s * data.rate_hz), 1)
    if count < 2 * width:
        raise ArrayError("There are too few samples here to average the product over.")
    step = max(round(data.rate_hz / data.band_hz[1] / 5), -(-count // _MOST_COLUMNS), 1)
    width = max(width, step)
    starts = np.arange(0, count - width, step)
    correlator = Correlator(
        data, tap.arms, first, count, tap.order, float(np.hypot(east, north).max())
    )
    rows = []
    for products in correlator.products(east, north):
        total = np.cumsum(products, axis=1, dtype=np.float64)
        rows.append((total[:, starts + width] - total[:, starts]) / width)
    amplitude = np.sqrt(np.maximum(np.concatenate(rows), 0)) * correlator.scale
    return Vespagram(
        data.time_ns(first), floats(starts + (width + 1) / 2) / data.rate_hz, steering, amplitude
    )


@dataclass(frozen=True)
class Detection:
    """An arrival on a slowness vespagram: where it begins, and where its energy peaks."""

    onset_ns: int
    peak_ns: int
    slowness_s_per_deg: float
    amplitude: float


def detect_arrivals(data: ArrayData, scan: Vespagram, backazimuth_deg: float) -> list[Detection]:
    """The peaks that stand clear of the background and of their neighbours, in order of time."""
    strength, best = scan.strength, scan.best
    if not strength.any():
        return []
    background = max(float(np.quantile(strength[strength > 0], 0.2)), 1e-6 * strength.max())
    level = np.log(np.maximum(strength / background, 1))
    find_peaks = lazy.load("scipy.signal").find_peaks
    peaks = find_peaks(level, height=np.log(_ABOVE_BACKGROUND), prominence=np.log(_PROMINENCE))[0]
    lead_s = 3 / max(data.band_hz[0], data.band_hz[1] / 10)
    found, previous = [], 0
    for peak in peaks.tolist():
        trough = previous + int(strength[previous:peak].argmin()) if previous else 0
        foot = trough + int(np.argmax(strength[trough : peak + 1] >= 0.3 * strength[peak]))
        from_s = max(scan.time_s[foot] - lead_s, (scan.time_s[previous] + scan.time_s[trough]) / 2)
        from_ns, peak_ns = (scan.start_ns + round(s * NS) for s in (from_s, scan.time_s[peak]))
        wave = Slowness.towards(backazimuth_deg, best[peak])
        onset_ns = beam_onset(data, wave, from_ns, peak_ns + round(NS / data.band_hz[1]))
        found.append(Detection(onset_ns, peak_ns, float(best[peak]), float(strength[peak])))
        previous = peak
    return found


def beam_onset(data: ArrayData, wave: Slowness, start_ns: int, end_ns: int) -> int:
    """Where the beam best divides into quiet and loud, up to its largest swing (Maeda 1985).

    A causal four-pole filter answers with the fourth power of time. The time that this takes to
    clear the noise is taken off.
    """
    first, count = data.span(start_ns, end_ns)
    beam = floats(stack_live(align(data, wave, first, count)))
    live = np.flatnonzero(np.isfinite(beam))
    if live.size < 8 or not beam[live].any():
        return start_ns
    live = live[: max(int(np.abs(beam[live]).argmax()) + 3, 8)]
    total = np.cumsum(beam[live] ** 2)
    quiet = np.arange(3, live.size - 1)
    loud, floor = live.size - quiet, 1e-8 * total[-1] / live.size
    before, after = total[quiet - 1] / quiet, (total[-1] - total[quiet - 1]) / loud
    score = quiet * np.log(before + floor) + loud * np.log(after + floor)
    best, (low, high) = int(score.argmin()), data.band_hz
    noise = min(before[best] ** 0.5 / np.abs(beam[live]).max(), 0.1)
    rise_s = 0.0 if data.band.zero_phase else _RISE_CYCLES / (high - low) * noise**0.25
    return data.time_ns(first + int(live[quiet[best] - 1])) - round(1000 * rise_s) * 10**6


@dataclass(frozen=True, eq=False)
class Ladder:
    """The paper's Fig. 6: three outputs, each as (slownesses, samples)."""

    start_ns: int
    rate_hz: float
    slowness_s_per_deg: Floats
    beam: Matrix
    tap: Matrix
    root_tap: Matrix


def steering_ladder(
    data: ArrayData, tap: Tap, start_ns: int, end_ns: int, backazimuth_deg: float, slowness: Floats
) -> Ladder:
    first, count = data.span(start_ns, end_ns)
    width = round(tap.average_s * data.rate_hz)
    root = partial(nth_root_stack, given=RootParameters(tap.order))
    rows = []
    for value in slowness.tolist():
        aligned = align(
            data, Slowness.towards(backazimuth_deg, value), first - width, count + width
        )
        red, blue = aligned[tap.arms.red], aligned[tap.arms.blue]
        linear = time_averaged_product(stack_live(red), stack_live(blue), width)
        rooted = time_averaged_product(stack_live(red, root), stack_live(blue, root), width)
        rows.append([stack_live(aligned), linear, rooted])
    beam, linear, rooted = np.array(rows).transpose(1, 0, 2)[..., width:]
    return Ladder(data.time_ns(first), data.rate_hz, slowness, beam, linear, rooted)
