"""Amplitudes and station magnitudes, to and from ObsPy's classes."""

from collections.abc import Callable
from typing import Any

from hypodesk import lazy
from hypodesk.io.obspy_bridge import number, utc
from hypodesk.model import Amplitude, Magnitude

_HINTS = {"IAML": "ML", "IAMs_20": "Ms_20"}


def _stream(amplitude: Amplitude) -> Any:
    codes = (
        amplitude.network,
        amplitude.station,
        amplitude.location or None,
        amplitude.channel or None,
    )
    return lazy.load("obspy.core.event").WaveformStreamID(*codes)


def amplitude_to_obspy(amplitude: Amplitude, public_id: str) -> Any:
    classes = lazy.load("obspy.core.event")
    return classes.Amplitude(
        resource_id=public_id,
        generic_amplitude=float(f"{amplitude.amplitude_nm / 1e9:.12g}"),
        unit="m",
        type=amplitude.name,
        category="point",
        period=amplitude.period_s,
        time_window=classes.TimeWindow(begin=0.0, end=0.0, reference=utc(amplitude.time_ns)),
        waveform_id=_stream(amplitude),
        magnitude_hint=_HINTS.get(amplitude.name),
        evaluation_mode=amplitude.mode or None,
        evaluation_status=None if amplitude.use else "rejected",
    )


def amplitude_from_obspy(
    item: Any, id: str, event_id: str, pick_times: dict[str, int]
) -> Amplitude | None:
    """None unless it is one of the IASPEI readings: under other names, the units vary by agency."""
    size, stream = number(item.generic_amplitude), item.waveform_id
    moment = item.time_window.reference if item.time_window else item.scaling_time
    time_ns = moment.ns if moment else pick_times.get(str(item.pick_id))
    if (
        item.type not in _HINTS
        or item.unit not in ("m", None)
        or not (size and size > 0 and stream and time_ns)
    ):
        return None
    return Amplitude(
        id=id,
        event_id=event_id,
        network=stream.network_code or "",
        station=stream.station_code or "",
        location=stream.location_code or "",
        channel=stream.channel_code or "",
        name=item.type,
        time_ns=time_ns,
        amplitude_nm=float(f"{size * 1e9:.12g}"),
        period_s=number(item.period),
        mode=item.evaluation_mode or "",
        use=item.evaluation_status != "rejected",
    )


def add_station_magnitudes(
    event: Any,
    written: Any,
    magnitude: Magnitude,
    amplitudes: dict[str, Amplitude],
    public_id: Callable[[str, str], str],
) -> None:
    """Give an ObsPy event and its `written` magnitude the readings that this was made from."""
    classes = lazy.load("obspy.core.event")
    for reading in magnitude.readings:
        if reading.value is None or reading.amplitude_id not in amplitudes:
            continue
        id = public_id(
            "stationmagnitude", f"{magnitude.id}-of-{reading.amplitude_id.rpartition('/')[2]}"
        )
        event.station_magnitudes.append(
            classes.StationMagnitude(
                resource_id=id,
                origin_id=written.origin_id,
                mag=reading.value,
                station_magnitude_type=magnitude.magnitude_type,
                amplitude_id=public_id("amplitude", reading.amplitude_id),
                waveform_id=_stream(amplitudes[reading.amplitude_id]),
            )
        )
        written.station_magnitude_contributions.append(
            classes.StationMagnitudeContribution(
                id, reading.value - magnitude.value, float(reading.used)
            )
        )
