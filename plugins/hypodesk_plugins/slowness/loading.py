"""From files to an array's samples. The window and the subcommands both come this way."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hypodesk.core.waveform_bank import TraceRequest
from hypodesk.io.responses import Response, ResponseError, find_response, response_shape
from hypodesk.methods.array import (
    Arms,
    ArrayData,
    ArrayError,
    Sensor,
    array_geometry,
    flag_elements,
    gather,
    relative_gains,
    suggest_window,
)
from hypodesk.methods.array.channels import points_down
from hypodesk.methods.array.gathering import equalised
from hypodesk.methods.array.geometry import LEAST_ELEMENTS
from hypodesk.methods.array.quality import Flag
from hypodesk.methods.array.responses import match_responses
from hypodesk.methods.location.readings import listing
from hypodesk.model import NS, Trace
from hypodesk_plugins.slowness.arrays import centre_station
from hypodesk_plugins.slowness.records import Processing, SeismicArray

_MOST_SAMPLES = 3e6  # of all elements together, held at one time
_SETTLING_PERIODS = 20

Load = Callable[[TraceRequest], Trace]


@dataclass(frozen=True, eq=False)
class Loaded:
    """Every element that has samples. The flags were judged on `window`."""

    data: ArrayData
    channel: str
    window: tuple[int, int]
    flags: Mapping[str, Flag]
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class InUse:
    data: ArrayData
    arms: Arms
    channel: str


def members(array: SeismicArray, sensors: Sequence[Sensor]) -> tuple[Sensor, ...]:
    labels = {element.label for element in array.elements}
    return tuple(sensor for sensor in sensors if sensor.station.label in labels)


def extent(sensors: Sequence[Sensor]) -> tuple[int, int]:
    files = [waveform for sensor in sensors for waveform in sensor.waveforms]
    return min(file.start_ns for file in files), max(file.end_ns for file in files)


def affordable_ns(sensors: Sequence[Sensor]) -> int:
    """The longest stretch to hold at once."""
    return round(_MOST_SAMPLES / sum(sensor.waveforms[0].rate_hz for sensor in sensors) * NS)


def around(
    start_ns: int, end_ns: int, given: Processing, margin_s: float = 60.0
) -> tuple[int, int]:
    """A stretch with room for the filter to settle, and for the delays."""
    margin = round((margin_s + _SETTLING_PERIODS / given.low_hz) * NS)
    return start_ns - margin, end_ns + margin


def load_array(
    load: Load,
    array: SeismicArray,
    sensors: Sequence[Sensor],
    stretch: tuple[int, int],
    given: Processing,
    window: tuple[int, int] | None = None,
    near_ns: int | None = None,
) -> Loaded:
    """Without a `window`, the elements are judged on the main arrival, or that near a time."""
    present, traces = [], []
    for sensor in sensors:
        request = TraceRequest(sensor.waveforms).within(*stretch)
        if request.waveforms and (trace := load(request).cut(*stretch)).segments:
            present.append(sensor)
            traces.append(trace)
    if len(present) < LEAST_ELEMENTS:
        raise ArrayError(f"Fewer than three elements of {array.code} have samples at this time.")
    flipped = {element.label for element in array.elements if element.flipped}
    gains, unknown = relative_gains(present)
    responses = _unlike_responses(present, traces, gains) if given.match_responses else []
    gains = [-g if s.station.label in flipped else g for g, s in zip(gains, present, strict=True)]
    geometry = array_geometry([sensor.station for sensor in present], centre_station(array))
    if geometry.aperture_km < 1e-3:
        raise ArrayError(f"The elements of {array.code} all have the same coordinates.")
    notes = [f"No gain is known for {listing(unknown)}; the others' is assumed."] if unknown else []
    try:
        traces, matched = match_responses(traces, responses, (given.low_hz, given.high_hz))
    except ResponseError as error:
        responses, matched = [], []
        notes.append(f"The instruments differ, and are left so: {error}.")
    data = gather(traces, geometry, given.band, gains, given.surface_km_s)
    window = window or suggest_window(data, near_ns)
    flags = flag_elements(data, *window)
    if given.equalise:  # size alone then counts against none but a dead element
        data = equalised(data, *window)
        flags = [
            a if a == "dead" else b
            for a, b in zip(flags, flag_elements(data, *window), strict=True)
        ]
    if given.high_hz > data.rate_hz / 2:
        notes.append(f"Samples at {data.rate_hz:g} Hz hold nothing above {data.rate_hz / 2:g} Hz.")
    channels = [sensor.waveforms[0].channel.upper() for sensor in present]
    names = geometry.names
    if matched:
        odd = listing([names[place] for place in matched])
        notes.append(f"Unlike instruments are corrected to the commonest response: {odd}.")
    if lacking := [name for name, one in zip(names, responses, strict=False) if not one]:
        notes.append(f"The instruments differ, and no response is known for {listing(lacking)}.")
    if not responses and len({code[:1] in "BH" for code in channels if len(code) == 3}) > 1:
        notes.append("Broadband and short-period sensors are mixed, with their responses left in.")
    channel = max(sorted(set(channels)), key=channels.count)[-3:] or "Z"
    return Loaded(
        data, channel, window, dict(zip(geometry.names, flags, strict=True)), tuple(notes)
    )


def _unlike_responses(
    sensors: Sequence[Sensor], traces: Sequence[Trace], gains: Sequence[float]
) -> list[Response | None]:
    """Each element's response after its gain, if known. With instruments of one kind, none."""
    shapes, responses = set(), list[Response | None]()
    for sensor, trace, gain in zip(sensors, traces, gains, strict=True):
        file, response = sensor.waveforms[0], None
        which = sensor.station, file.location, file.channel, trace.segments[0].start_ns
        with contextlib.suppress(ResponseError):
            shapes.add(response_shape(*which))
            response = _scaled(find_response(*which), -gain if points_down(sensor) else gain)
        responses.append(response)
    kinds = {sensor.waveforms[0].channel.upper() for sensor in sensors}
    return responses if shapes and max(len(shapes), len(kinds)) > 1 else []


def _scaled(response: Response, factor: float) -> Response:
    return lambda frequency_hz: factor * response(frequency_hz)


def in_use(loaded: Loaded, array: SeismicArray) -> InUse:
    """The elements that are switched on, and those left to their flags that have none."""
    by_label = {element.label: element for element in array.elements}
    own = [by_label[name] for name in loaded.data.geometry.names]
    used = np.array([not loaded.flags[e.label] if e.use is None else e.use for e in own])
    if used.sum() < LEAST_ELEMENTS:
        flagged = [f"{name} is {flag}" for name, flag in loaded.flags.items() if flag]
        why = f" ({listing(flagged)})" if flagged else ""
        raise ArrayError(f"Fewer than three elements of {array.code} are in use{why}.")
    arms = array.arms(loaded.data.geometry.names)
    return InUse(loaded.data[used], arms[used], loaded.channel)


def all_switched_on(array: SeismicArray) -> SeismicArray:
    return replace(array, elements=tuple(replace(e, use=True) for e in array.elements))
