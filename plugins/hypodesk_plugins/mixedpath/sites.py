"""The stations that an event's paths run to, and their vertical channels."""

from collections.abc import Iterable
from dataclasses import dataclass

from hypodesk.methods.surface import Place
from hypodesk.model import NS, Station, StationIndex, Waveform
from hypodesk.model.records import station_label

_REACH_NS = 4 * 3600 * NS  # the slowest waves of the longest arc are in by then


@dataclass(frozen=True)
class Site:
    """`channels` are the files of each vertical. A site placed by hand has no `station`."""

    label: str
    place: Place
    station: Station | None = None
    channels: tuple[tuple[Waveform, ...], ...] = ()


def dip_deg(station: Station | None, waveform: Waveform) -> float | None:
    for channel in station.channels if station else ():
        same = (channel.location, channel.code.upper()) == (
            waveform.location,
            waveform.channel.upper(),
        )
        begun = channel.start_ns is None or channel.start_ns <= waveform.end_ns
        if same and begun and (channel.end_ns is None or channel.end_ns > waveform.start_ns):
            return channel.dip_deg
    return None


def is_vertical(station: Station | None, waveform: Waveform) -> bool:
    return waveform.channel.upper()[-1:] in ("Z", "") or abs(dip_deg(station, waveform) or 0) > 80


def site_of(station: Station, waveforms: Iterable[Waveform] = ()) -> Site:
    place = Place(station.latitude, station.longitude)
    return Site(station.label, place, station, by_channel(waveforms))


def by_channel(waveforms: Iterable[Waveform]) -> tuple[tuple[Waveform, ...], ...]:
    channels: dict[str, list[Waveform]] = {}
    for waveform in sorted(waveforms, key=lambda w: (w.seed_id, w.start_ns)):
        channels.setdefault(waveform.seed_id, []).append(waveform)
    return tuple(map(tuple, channels.values()))


def recording_sites(
    stations: StationIndex, waveforms: Iterable[Waveform], time_ns: int
) -> dict[str, Site]:
    """By label, the stations that have a vertical record of the hours after a time."""
    found: dict[str, tuple[Station, list[Waveform]]] = {}
    for waveform in waveforms:
        if waveform.end_ns > time_ns and waveform.start_ns < time_ns + _REACH_NS:
            station = stations.find(waveform.network, waveform.station, time_ns).station
            if station and is_vertical(station, waveform):
                found.setdefault(station.label, (station, []))[1].append(waveform)
    return {label: site_of(*found[label]) for label in sorted(found)}


def unplaced_records(
    stations: StationIndex, waveforms: Iterable[Waveform]
) -> dict[str, list[Waveform]]:
    """By label, the vertical records of stations whose coordinates the project lacks."""
    found: dict[str, list[Waveform]] = {}
    for file in waveforms:
        if (
            is_vertical(None, file)
            and not stations.find(file.network, file.station, file.start_ns).station
        ):
            found.setdefault(station_label(file.network, file.station), []).append(file)
    return found
