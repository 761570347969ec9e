"""Suggested P and S: a trigger, then an onset, then agreement with a trial location."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth import TravelTimes, separation
from hypodesk.earth.phases import wave_type
from hypodesk.methods.location import (
    GeigerParameters,
    LocationError,
    locate_geiger,
    predicted_times_s,
)
from hypodesk.methods.picking.detector import Detector, Onset, detector_for, first_strong
from hypodesk.model import NS, Origin, Pick, Station, StationIndex, Trace
from hypodesk.model.parameters import parameter
from hypodesk.model.records import component_of

_SLOWEST_P_KM_S = 4.0
_TRIAL_DEPTH_KM = 10.0
_LEAST_S_RATIO = 1.8


@dataclass(frozen=True)
class Recording:
    """The raw channels of one sensor. `station` is None when its position is not known."""

    station: Station | None
    traces: Sequence[Trace]


@dataclass(frozen=True)
class SuggestParameters:
    low_hz: float | None = parameter(
        None,
        "Low corner",
        unit="Hz",
        minimum=0.01,
        help="By default 2 Hz, or 0.7 Hz for slow sampling",
    )
    trigger: float = parameter(
        3.0, "Trigger ratio", minimum=1.5, maximum=100, help="How far P must rise above the noise"
    )


def suggest_picks(
    recordings: Sequence[Recording],
    known: Sequence[Pick],
    tables: TravelTimes,
    parameters: SuggestParameters = SuggestParameters(),
    progress: Callable[[float], None] = lambda _: None,
) -> list[Pick]:
    """P and S of the best-recorded event, at every station where they show.

    `known` picks say which event is meant and steer the trial location.
    """
    recordings = [r for r in recordings if any(trace.segments for trace in r.traces)]
    detectors, candidates = [], []
    for place, recording in enumerate(recordings):
        progress(0.6 * place / len(recordings))
        detectors.append(detector_for(recording.traces, parameters.low_hz))
        candidates.append(detectors[-1].triggers(parameters.trigger))
    stations = [recording.station for recording in recordings]
    firsts = _associated(stations, candidates, known)
    onsets = {(place, "P"): onset for place, onset in enumerate(firsts) if onset}

    index = StationIndex(dict.fromkeys(station for station in stations if station))
    for attempt in range(3):
        progress(0.6 + attempt / 8)
        origin = _trial(_picks(onsets, detectors), known, index, tables)
        if origin is None:
            break
        onsets = _agreeing(origin, stations, detectors, firsts, tables, parameters.trigger)
    else:
        return _picks(onsets, detectors)
    # With no location to say when S is due, it is the next onset on the horizontals.
    for place, first in enumerate(firsts):
        if first and (place, "P") in onsets and (place, "S") not in onsets:
            after = first.time_ns + round(0.6 * detectors[place].period_s * NS)
            second = detectors[place].onset(
                "S", after, after + round(60 * detectors[place].period_s * NS)
            )
            if second and second.signal_to_noise >= parameters.trigger:
                onsets[place, "S"] = second
    return _picks(onsets, detectors)


def _associated(
    stations: Sequence[Station | None], candidates: Sequence[list[Onset]], known: Sequence[Pick]
) -> list[Onset | None]:
    """The strongest set of triggers, one a station, that one wave could have set off.

    No P wave takes longer from one station to another than the slowest P needs for the way.
    """
    latitude, longitude = (
        np.array([(s.latitude, s.longitude) if s else (np.nan,) * 2 for s in stations])
        .reshape(-1, 2)
        .T
    )
    apart_km = separation(latitude[:, None], longitude[:, None], latitude, longitude).distance_km
    crossing_ns = (np.nan_to_num(apart_km, nan=100.0) / _SLOWEST_P_KM_S + 0.5) * NS
    anchors = [(place, onset.time_ns) for place, own in enumerate(candidates) for onset in own]
    given = {pick.station.upper(): pick.time_ns for pick in known if wave_type(pick.phase) == "P"}
    told = [
        (place, given[s.code.upper()])
        for place, s in enumerate(stations)
        if s and s.code.upper() in given
    ]

    def following(anchor: tuple[int, int]) -> list[Onset | None]:
        """The first strong trigger at each station within reach of an anchor."""
        reaches = zip(candidates, crossing_ns[anchor[0]], strict=True)
        return [
            first_strong([o for o in own if abs(o.time_ns - anchor[1]) <= ns])
            for own, ns in reaches
        ]

    def strength(onsets: list[Onset | None]) -> float:
        return float(sum(np.log(max(onset.signal_to_noise, 1)) for onset in onsets if onset))

    return max(map(following, told or anchors), key=strength, default=[None] * len(stations))


def _trial(
    picks: list[Pick], known: Sequence[Pick], stations: StationIndex, tables: TravelTimes
) -> Origin | None:
    settled = {(pick.station.upper(), wave_type(pick.phase)) for pick in known}
    picks = [*known, *(p for p in picks if (p.station.upper(), p.phase) not in settled)]
    has_s = sum(wave_type(pick.phase) == "S" for pick in picks) >= 2
    with contextlib.suppress(LocationError):
        return locate_geiger(
            picks, stations, tables, GeigerParameters(None if has_s else _TRIAL_DEPTH_KM)
        )
    return None


def _agreeing(
    origin: Origin,
    stations: Sequence[Station | None],
    detectors: Sequence[Detector],
    firsts: Sequence[Onset | None],
    tables: TravelTimes,
    trigger: float,
) -> dict[tuple[int, str], Onset]:
    """Keep each trigger that is on time, and look again where the origin says that P and S are due.

    The allowance is what a one-dimensional model can be wrong by at that distance.
    """
    onsets = {
        (place, "P"): first for place, first in enumerate(firsts) if first and not stations[place]
    }
    placed = {place: station for place, station in enumerate(stations) if station}
    times = predicted_times_s(origin, list(placed.values()), ["P", "S"], tables)
    for place, (p_s, s_s) in zip(placed, times.T.tolist(), strict=True):
        if np.isnan(p_s):
            continue
        detector, first = detectors[place], firsts[place]
        due, reach = origin.time_ns + round(p_s * NS), round(min(0.5 + 0.08 * p_s, 5) * NS)
        if not (first and abs(first.time_ns - due) <= reach):
            first = detector.onset("P", due - reach, due + reach)
        if first and first.signal_to_noise >= (1 + trigger) / 2:
            onsets[place, "P"], due = first, first.time_ns
        if not np.isnan(s_s):
            lag, reach_s = s_s - p_s, min(0.5 + 0.3 * (s_s - p_s), 15)
            early, late = (
                due + round(s * NS) for s in (max(lag - reach_s, 0.4 * lag), lag + reach_s)
            )
            second = detector.onset("S", early, late)
            if second and second.signal_to_noise >= _LEAST_S_RATIO:
                onsets[place, "S"] = second
    return onsets


def _picks(onsets: dict[tuple[int, str], Onset], detectors: Sequence[Detector]) -> list[Pick]:
    picks = []
    for (place, phase), onset in sorted(onsets.items()):
        network, station, location, channel = onset.seed_id.split(".")
        sign = onset.sign * (component_of(channel) == "Z")
        picks.append(
            Pick(
                network=network,
                station=station,
                location=location,
                channel=channel,
                phase=phase,
                time_ns=onset.time_ns,
                uncertainty_s=onset.uncertainty_s,
                polarity="positive" if sign > 0 else "negative" if sign else "",
                mode="automatic",
                author="STA/LTA and AIC",
                filter=str(detectors[place].band),
            )
        )
    return picks
