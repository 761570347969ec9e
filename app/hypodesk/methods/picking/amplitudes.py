"""Amplitude readings, and the magnitudes that they give."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hypodesk.earth import separation
from hypodesk.earth.geodesy import Floats
from hypodesk.methods.signal.instruments import Complex, motion_response, remove_response
from hypodesk.methods.signal.magnitudes import (
    MS_PERIODS_S,
    OutOfRangeError,
    local_magnitude,
    surface_wave_magnitude,
)
from hypodesk.methods.signal.measuring import MeasurementError, largest_swing
from hypodesk.model import (
    NS,
    Amplitude,
    Magnitude,
    Origin,
    Station,
    StationIndex,
    StationMagnitude,
    Trace,
)

AMPLITUDE_NAMES = {"ML": "IAML", "Ms": "IAMs_20"}
_MARGIN_S = {"ML": 60, "Ms": 1200}  # of record around the window, for the deconvolution to settle


def magnitude_of(
    kind: str, amplitude_nm: float, period_s: float | None, origin: Origin, station: Station
) -> float:
    """Raises an `OutOfRangeError` where the formula does not hold."""
    apart = separation(origin.latitude, origin.longitude, station.latitude, station.longitude)
    depth = origin.depth_km or 0.0
    if kind == "Ms":
        return surface_wave_magnitude(amplitude_nm, period_s or 0, float(apart.distance_deg), depth)
    hypocentral_km = float(np.hypot(apart.distance_km, depth + station.elevation_m / 1000))
    return local_magnitude(amplitude_nm, hypocentral_km, depth)


def usual_window_ns(kind: str, origin: Origin, station: Station) -> tuple[int, int]:
    """From P to the end of the crustal S waves for ML; the 20 s Rayleigh waves for Ms."""
    km = float(
        separation(
            origin.latitude, origin.longitude, station.latitude, station.longitude
        ).distance_km
    )
    seconds = (
        (km / 4.2, km / 2.6)
        if kind == "Ms"
        else (km / 8, np.hypot(km, origin.depth_km or 0) / 2.5 + 10)
    )
    return origin.time_ns + round(seconds[0] * NS), origin.time_ns + round(seconds[1] * NS)


def read_amplitude(
    kind: str, trace: Trace, response: Callable[[Floats], Complex], start_ns: int, end_ns: int
) -> Amplitude:
    """The largest swing between two times, on the standard seismograph of "ML" or "Ms".

    For Ms it is divided by the seismograph's gain at its period, to give the ground's motion.
    """
    margin = _MARGIN_S[kind] * NS
    seismograph = "wwssn-lp" if kind == "Ms" else "wood-anderson"
    written = remove_response(trace.cut(start_ns - margin, end_ns + margin), response, seismograph)
    pieces = written.cut(start_ns, end_ns).segments
    if len(pieces) != 1 or pieces[0].end_ns - pieces[0].start_ns < 0.7 * (end_ns - start_ns):
        raise MeasurementError("the record has a gap or an end where the largest swing may be")
    swing = largest_swing(pieces[0], MS_PERIODS_S if kind == "Ms" else (0, np.inf))
    gain = (
        abs(motion_response(seismograph, np.array([1 / swing.period_s]))[0]) if kind == "Ms" else 1
    )
    network, station, location, channel = trace.seed_id.split(".")
    return Amplitude(
        id=f"{AMPLITUDE_NAMES[kind]}-{trace.seed_id}",
        network=network,
        station=station,
        location=location,
        channel=channel,
        name=AMPLITUDE_NAMES[kind],
        time_ns=swing.time_ns,
        amplitude_nm=float(f"{swing.amplitude / gain:.4g}"),
        period_s=float(f"{swing.period_s:.3g}"),
    )


def station_magnitudes(
    kind: str, amplitudes: Sequence[Amplitude], origin: Origin, stations: StationIndex
) -> list[StationMagnitude]:
    readings = []
    for amplitude in (a for a in amplitudes if a.name == AMPLITUDE_NAMES[kind]):
        match = stations.find(amplitude.network, amplitude.station, amplitude.time_ns)
        reading = StationMagnitude(
            amplitude_id=amplitude.id, note="" if match.station else match.warning
        )
        try:
            if match.station:
                value = magnitude_of(
                    kind, amplitude.amplitude_nm, amplitude.period_s, origin, match.station
                )
                reading = replace(reading, value=value, used=amplitude.use)
        except OutOfRangeError as error:
            reading = replace(reading, note=str(error))
        readings.append(reading)
    return readings


def network_magnitude(
    kind: str, amplitudes: Sequence[Amplitude], origin: Origin, stations: StationIndex
) -> Magnitude | None:
    """The median of the readings in use, each horizontal counting by itself as IASPEI asks."""
    readings = station_magnitudes(kind, amplitudes, origin, stations)
    used = {r.amplitude_id: r.value for r in readings if r.used and r.value is not None}
    if not used:
        return None
    values = list(used.values())
    return Magnitude(
        id=kind,
        event_id=origin.event_id,
        value=float(np.median(values)),
        magnitude_type="Ms_20" if kind == "Ms" else kind,
        uncertainty=float(np.std(values, ddof=1)) if values[1:] else None,
        n_stations=len({(a.network, a.station) for a in amplitudes if a.id in used}),
        origin_id=origin.id,
        readings=tuple(readings),
    )
