"""The flags that name an array's recordings, and the opening of them."""

import fnmatch
from dataclasses import dataclass, replace
from pathlib import Path

from hypodesk.core import Invocation, parameter
from hypodesk.core.waveform_bank import TraceLoader
from hypodesk.errors import HypodeskError, InputError
from hypodesk.methods.array import (
    ArrayError,
    Sensor,
    choose_sensors,
)
from hypodesk.methods.array.geometry import LEAST_ELEMENTS
from hypodesk.methods.location.readings import listing
from hypodesk.model import NS, Station, StationIndex, Waveform, format_time, parse_time
from hypodesk_plugins.slowness import loading
from hypodesk_plugins.slowness.arrays import known_arrays, new_array
from hypodesk_plugins.slowness.records import Processing, SeismicArray


@dataclass(frozen=True)
class Files:
    waveforms: tuple[Path, ...] = parameter((), flag="WAVEFORMS", help="waveform files, or folders")
    stations: tuple[Path, ...] = parameter((), help="station coordinates; may be given again")
    band: tuple[float, ...] = parameter(
        (0.5, 2.0), unit="LO HI", count=2, help="in Hz (default: 0.5 2)"
    )
    select: tuple[str, ...] = parameter(
        (), unit="glob", help="stations or channels to use, such as YKR* or CN.*..BHZ"
    )
    keep_all: bool = parameter(False, help="use outlying stations and flagged elements too")
    surface_velocity: float | None = parameter(
        None, unit="km_s", minimum=0.2, help="allow for elevations, with this velocity"
    )


@dataclass(frozen=True)
class Recordings(Files):
    start: str = parameter("", unit="time", help="the window's start (default: the main arrival)")
    length: float | None = parameter(None, unit="s", minimum=0.001, help="the window's length")
    equalise: bool = parameter(False, help="scale the elements to one size")


def open_array(
    invocation: Invocation, given: Recordings, zero_phase: bool, whole: bool
) -> tuple[SeismicArray, loading.Loaded, loading.InUse]:
    low, high = given.band
    processing = Processing(low, high, zero_phase, given.equalise)
    if given.surface_velocity:
        processing = replace(processing, elevations=True, rock_km_s=given.surface_velocity)
    window = _window(given)
    array, sensors = find_array(invocation, given, window)
    stretch = (
        loading.around(*window, processing) if window and not whole else loading.extent(sensors)
    )
    loaded = loading.load_array(TraceLoader().load, array, sensors, stretch, processing, window)
    if given.length and not window:
        loaded = replace(
            loaded, window=(loaded.window[0], loaded.window[0] + round(given.length * NS))
        )
    used = loading.in_use(loaded, loading.all_switched_on(array) if given.keep_all else array)
    invocation.warnings += loaded.notes
    invocation.warnings += [
        f"{name} is {flag}" + ("." if name in used.data.geometry.names else ", and is left out.")
        for name, flag in loaded.flags.items()
        if flag
    ]
    return array, loaded, used


def _window(given: Recordings) -> tuple[int, int] | None:
    if not given.start:
        return None
    if given.length is None:
        raise HypodeskError("--start needs the window's --length in seconds")
    try:
        start_ns = parse_time(given.start)
    except ValueError as error:
        raise HypodeskError(f"--start: {error}") from None
    return start_ns, start_ns + round(given.length * NS)


def _matches(waveform: Waveform, patterns: tuple[str, ...]) -> bool:
    label = f"{waveform.network}.{waveform.station}"
    names = (waveform.station, label, waveform.seed_id, waveform.channel)
    parts = [part.strip().upper() for pattern in patterns for part in pattern.split(",")]
    return not parts or any(fnmatch.fnmatchcase(n.upper(), part) for n in names for part in parts)


def find_array(
    invocation: Invocation, given: Files, window: tuple[int, int] | None
) -> tuple[SeismicArray, tuple[Sensor, ...]]:
    project = invocation.project(invocation.read(given.waveforms) + invocation.read(given.stations))
    index, everything = StationIndex(project.all(Station)), project.all(Waveform)
    if not everything:
        raise InputError(given.waveforms[0], "holds no waveforms")
    if not index.stations:
        raise HypodeskError("there are no station coordinates: give --stations FILE")
    files = [waveform for waveform in everything if _matches(waveform, given.select)]
    if not files:
        codes = listing(sorted({waveform.seed_id for waveform in everything}))
        raise HypodeskError(f"--select {' '.join(given.select)} matches none of {codes}")
    if window and not any(w.start_ns <= window[1] and w.end_ns >= window[0] for w in files):
        ends = min(w.start_ns for w in files), max(w.end_ns for w in files)
        asked, first, last = map(format_time, (window[0], *ends))
        cause = f"has no samples at {asked}: they run from {first} to {last}"
        raise InputError(given.waveforms[0], cause)
    lost = {w.station for w in files if not index.find(w.network, w.station, w.start_ns).station}
    lack = f"No coordinates for {listing(sorted(lost))}." if lost else ""
    sensors = choose_sensors(files, index)
    if len(sensors) < LEAST_ELEMENTS:
        raise ArrayError(
            f"An array needs verticals at three sites, and there are {len(sensors)}. {lack}".strip()
        )
    invocation.warnings += [lack] * bool(lack)
    stations = [sensor.station for sensor in sensors]
    found = known_arrays([] if given.select else project.all(SeismicArray), stations, index)
    array = new_array(stations, index) if given.keep_all else found[0]
    own = loading.members(array, sensors)
    if apart := [sensor.station.label for sensor in sensors if sensor not in own]:
        invocation.warnings.append(
            f"Left out as far from the rest: {listing(apart)} (see --keep-all)."
        )
    return array, own
