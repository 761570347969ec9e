"""A continuous record as a batch of stretches, and its detections as picks."""

import contextlib
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from hypodesk.core.batch import Batch, Failure
from hypodesk.errors import InputError
from hypodesk.io.stretches import StretchReader
from hypodesk.methods.array import ArrayError, Sensor, array_geometry, gather, relative_gains
from hypodesk.methods.array.detector import Detected, Detector, design_detector, detect
from hypodesk.methods.array.geometry import LEAST_ELEMENTS
from hypodesk.methods.signal import Band, join_segments
from hypodesk.model import NS, Pick, Segment, Station, format_time
from hypodesk_plugins.slowness import readings
from hypodesk_plugins.slowness.arrays import centre_station
from hypodesk_plugins.slowness.records import Processing, SeismicArray
from hypodesk_plugins.slowness.scan_settings import ScanSettings

_CHUNK_MARGINS = 8  # a chunk is so many times the record that it needs around it
_CHUNK_SAMPLES = 4e6  # but no more than this, of all elements together
_FEW_SAMPLES = 5e6  # are scanned in the time that a worker takes to start


@dataclass(frozen=True)
class _Element:
    station: Station
    seed_id: str
    gain: float


@dataclass(frozen=True)
class Scan:
    """What all stretches share. Samples and steps are counted from `phase_ns` after 1970, so that
    the windows are the same wherever the record or a stretch of it begins."""

    elements: tuple[_Element, ...]
    centre: Station
    detector: Detector
    phase_ns: int
    surface_km_s: float | None

    @property
    def step_ns(self) -> Fraction:
        return self.detector.step * _period_ns(self.detector.rate_hz)

    def time_ns(self, step: int) -> int:
        return self.phase_ns + round(step * self.step_ns)

    def step_at(self, time_ns: int) -> int:
        return math.floor((time_ns - self.phase_ns) / self.step_ns)


@dataclass(frozen=True)
class _File:
    path: str
    format: str
    stamp: tuple[int, ...]  # its size and its time of change


@dataclass(frozen=True)
class Stretch:
    first: int
    stop: int
    files: tuple[_File, ...]


@dataclass(frozen=True)
class Scanned:
    detections: tuple[Detected, ...] = ()
    problems: tuple[str, ...] = ()


def _period_ns(rate_hz: float) -> Fraction:
    return NS / Fraction(f"{rate_hz:.6g}")


def scan_batch(
    array: SeismicArray,
    sensors: Sequence[Sensor],
    given: ScanSettings,
    surface_km_s: float | None = None,
    chunk_s: float | None = None,
    span: tuple[float, float] = (-math.inf, math.inf),
) -> Batch[Scanned]:
    """The stretches that reach into `span`, and have files. Elements that are off are left out."""
    state = {element.label: element for element in array.elements if element.use is not False}
    sensors = [sensor for sensor in sensors if sensor.station.label in state]
    if len(sensors) < LEAST_ELEMENTS:
        raise ArrayError(f"Fewer than three elements of {array.code} are in use.")
    elements = tuple(
        _Element(s.station, s.waveforms[0].seed_id, -g if state[s.station.label].flipped else g)
        for s, g in zip(sensors, relative_gains(sensors)[0], strict=True)
    )
    rates = Counter(float(f"{sensor.waveforms[0].rate_hz:.6g}") for sensor in sensors)
    rate_hz, centre = min(rates, key=lambda rate: (-rates[rate], rate)), centre_station(array)
    detector = design_detector(
        array_geometry([sensor.station for sensor in sensors], centre),
        rate_hz,
        Band(given.low_hz, given.high_hz),
        given.max_slowness,
        given.false_alarms,
        given.length,
    )
    phases = Counter(int(s.waveforms[0].start_ns % _period_ns(rate_hz)) for s in sensors)
    scan = Scan(elements, centre, detector, phases.most_common(1)[0][0], surface_km_s)

    margin, samples = detector.lead + detector.tail, detector.step * len(sensors)
    size = max(min(_CHUNK_MARGINS * margin, int(_CHUNK_SAMPLES / samples)), margin)
    if chunk_s:
        size = max(round(chunk_s * NS / scan.step_ns), 1)
    stretches = _stretches(scan, sensors, size, span)
    few = max(int(_FEW_SAMPLES / (samples * (size + margin))), 1)
    return Batch(scanner, scan, stretches, Scanned, few=few, final=lambda one: not one.problems)


def _stretches(
    scan: Scan, sensors: Sequence[Sensor], size: int, span: tuple[float, float]
) -> list[Stretch]:
    lead, tail = scan.detector.lead, scan.detector.tail
    near: dict[int, dict[_File, None]] = defaultdict(dict)
    covered: set[int] = set()
    for waveform in (waveform for sensor in sensors for waveform in sensor.waveforms):
        stamp: tuple[int, ...] = ()
        with contextlib.suppress(OSError):  # the worker that cannot read it will say so
            status = Path(waveform.path).stat()
            stamp = status.st_size, status.st_mtime_ns
        file = _File(waveform.path, waveform.format, stamp)
        first, last = scan.step_at(waveform.start_ns), scan.step_at(waveform.end_ns)
        covered.update(range(first // size, last // size + 1))
        for number in range((first - tail - 1) // size, (last + lead + 1) // size + 1):
            near[number][file] = None
    return [
        Stretch(number * size, (number + 1) * size, tuple(near[number]))
        for number in sorted(covered)
        # An onset lies within `tail` of the start of the window that it is first seen in.
        if scan.time_ns(number * size - tail) <= span[1]
        and scan.time_ns((number + 1) * size + tail) >= span[0]
    ]


def scanner(scan: Scan) -> Callable[[Stretch], Scanned]:
    detector, reader = scan.detector, StretchReader()
    geometry = array_geometry([element.station for element in scan.elements], scan.centre)
    gains = [element.gain for element in scan.elements]

    def work(stretch: Stretch) -> Scanned:
        start_ns = scan.time_ns(stretch.first - detector.lead)
        end_ns = scan.time_ns(stretch.stop + detector.tail)
        pieces: dict[str, list[Segment]] = {element.seed_id: [] for element in scan.elements}
        problems = []
        reader.keep(Path(file.path) for file in stretch.files)
        for file in stretch.files:
            try:
                channels = reader.read(Path(file.path), file.format, start_ns, end_ns)
            except InputError as error:
                problems.append(str(error))
                continue
            for seed_id in pieces.keys() & channels.keys():
                pieces[seed_id] += channels[seed_id]
        if sum(map(bool, pieces.values())) < LEAST_ELEMENTS:
            return Scanned((), tuple(problems))
        traces = [join_segments(seed_id, own) for seed_id, own in pieces.items()]
        clock = start_ns, detector.rate_hz
        data = gather(traces, geometry, detector.band, gains, scan.surface_km_s, clock)
        steps = range(detector.lead, detector.lead + stretch.stop - stretch.first)
        return Scanned(tuple(detect(data, detector, steps)), tuple(problems))

    return work


def collect(
    batch: Batch[Scanned], outcomes: Sequence[Scanned | Failure]
) -> tuple[list[Detected], list[str]]:
    """The detections in order of time, and each problem once."""
    found: dict[int, Detected] = {}
    problems: list[str] = []
    for stretch, outcome in zip(batch.items, outcomes, strict=True):
        if isinstance(outcome, Failure):
            assert isinstance(batch.shared, Scan)
            assert isinstance(stretch, Stretch)
            start, end = (batch.shared.time_ns(step) for step in (stretch.first, stretch.stop))
            when = f"{format_time(start, 0)} to {format_time(end, 0)}"
            problems.append(f"{when} is not scanned: {outcome.cause}")
        else:
            problems += outcome.problems
            for one in outcome.detections:
                found.setdefault(one.time_ns, one)
    return [found[time_ns] for time_ns in sorted(found)], list(dict.fromkeys(problems))


def as_pick(
    found: Detected,
    array: SeismicArray,
    sensors: Sequence[Sensor],
    given: ScanSettings,
    site_s_per_deg: float = Processing.site_s_per_deg,
) -> Pick:
    """At the array's centre. It has no phase name: one arrival does not tell which it is."""
    channels = Counter(sensor.waveforms[0].channel.upper()[-3:] for sensor in sensors)
    pick = Pick(
        network=array.network,
        station=array.code,
        location="BM",
        channel=channels.most_common(1)[0][0] or "Z",
        time_ns=found.time_ns,
        mode="automatic",
        author=readings.SCAN_AUTHOR,
        filter=str(Band(given.low_hz, given.high_hz)),
    )
    error = found.uncertainty.widened(site_s_per_deg)
    return readings.aimed(pick, array, found.slowness, error, found.directed)
