"""One vertical channel for each site, and what puts them all on one scale."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.model import Channel, Station, StationIndex, Waveform


@dataclass(frozen=True)
class Sensor:
    """The files of the channel that stands for a site."""

    station: Station
    waveforms: tuple[Waveform, ...]


def choose_sensors(waveforms: Iterable[Waveform], stations: StationIndex) -> list[Sensor]:
    """Of several verticals at a site, the one of the kind that most sites have."""
    sites: dict[str, Station] = {}
    files: dict[str, dict[str, list[Waveform]]] = defaultdict(lambda: defaultdict(list))
    for waveform in sorted(waveforms, key=lambda waveform: waveform.start_ns):
        station = stations.find(waveform.network, waveform.station, waveform.start_ns).station
        if station and _is_vertical(waveform, _metadata(station, waveform)):
            sites[station.label] = station
            files[station.label][waveform.seed_id].append(waveform)
    kinds = Counter(
        kind for site in files.values() for kind in {_kind(own[0]) for own in site.values()}
    )

    def rank(own: Sequence[Waveform]) -> tuple[int, bool, float, str]:
        first = own[0]
        accelerometer = first.channel[1:2].upper() == "N"
        return -kinds[_kind(first)], accelerometer, -first.rate_hz, first.seed_id

    best = {label: min(site.values(), key=rank) for label, site in files.items()}
    return [Sensor(sites[label], tuple(best[label])) for label in sorted(best)]


def relative_gains(sensors: Sequence[Sensor]) -> tuple[list[float], list[str]]:
    """Factors that turn each channel into counts of the median one, upwards positive.

    Those of the second list have no gain on record while others do, and are taken as typical.
    """
    channels = [_metadata(sensor.station, sensor.waveforms[0]) for sensor in sensors]
    # The two kinds of figure are in different units, and so are never mixed.
    known = max(
        [sensor.waveforms[0].calibration or None for sensor in sensors],
        [
            1 / channel.sensitivity if channel and channel.sensitivity else None
            for channel in channels
        ],
        key=lambda gains: len(gains) - gains.count(None),
    )
    sizes = [abs(gain) for gain in known if gain]
    usual = float(np.median(sizes)) if sizes else 1.0
    downwards = [points_down(sensor) for sensor in sensors]
    gains = [(g or usual) / usual * (-1 if d else 1) for g, d in zip(known, downwards, strict=True)]
    unknown = [
        s.station.label for s, gain in zip(sensors, known, strict=True) if sizes and not gain
    ]
    return gains, unknown


def points_down(sensor: Sensor) -> bool:
    channel = _metadata(sensor.station, sensor.waveforms[0])
    return channel is not None and (channel.dip_deg or 0) > 45


def _kind(waveform: Waveform) -> str:
    return waveform.channel.upper()


def _metadata(station: Station, waveform: Waveform) -> Channel | None:
    alike = [
        channel
        for channel in station.channels
        if channel.code.upper() == _kind(waveform)
        and (channel.start_ns is None or channel.start_ns <= waveform.end_ns)
        and (channel.end_ns is None or channel.end_ns >= waveform.start_ns)
    ]
    return next((c for c in alike if c.location == waveform.location), alike[0] if alike else None)


def _is_vertical(waveform: Waveform, channel: Channel | None) -> bool:
    """Pressure sensors (?DF, ?DH) have no direction, and count too."""
    code = _kind(waveform)
    if code[-1:] in ("Z", "") or code[1:] in ("DF", "DH"):
        return True
    if channel and channel.dip_deg is not None:
        return abs(channel.dip_deg) > 45
    return code[-1] in "V3"
