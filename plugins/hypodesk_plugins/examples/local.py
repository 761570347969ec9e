"""A synthetic local earthquake, at invented stations around the Gulf of Corinth.

The waves are straight rays in the upper crust of iasp91, which every station is near enough for.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hypodesk import lazy
from hypodesk.earth import RADIUS_KM, destination, separation
from hypodesk.io import read_file
from hypodesk.io.atomic import replacing
from hypodesk.io.obspy_bridge import obspy_session
from hypodesk.io.waveforms import write_miniseed
from hypodesk.methods.signal.synthetic import (
    BodyWaves,
    coloured_noise,
    strike_slip_motion,
    three_components,
)
from hypodesk.model import NS, Channel, Event, Pick, Record, Segment, Station, Trace, parse_time

LATITUDE, LONGITUDE, DEPTH_KM = 38.30, 22.20, 9.0
TIME_NS = parse_time("2024-05-14T09:41:27.30Z")

_VP_KM_S, _VS_KM_S = 5.8, 3.36
_RATE_HZ, _LEAD_S, _LENGTH_S = 100.0, 17.3, 70.0
_STRIKE_DEG = 20.0  # of a vertical strike-slip fault, which sets the first motions
_COUNTS_PER_M_S = 2e8
_PICKED = 6
_GAP_STATION = "SY09"
# Distance in km, azimuth in degrees and elevation in m; all on land.
_SITES = (
    (14, 235, 420),
    (17, 350, 610),
    (19, 170, 540),
    (24, 48, 380),
    (29, 262, 730),
    (33, 138, 260),
    (37, 305, 490),
    (41, 200, 880),
    (47, 72, 650),
    (52, 8, 920),
    (58, 240, 310),
    (64, 130, 150),
)
_CHANNELS = (
    Channel(code="HHZ", azimuth_deg=0.0, dip_deg=-90.0),
    Channel(code="HHN", azimuth_deg=0.0, dip_deg=0.0),
    Channel(code="HHE", azimuth_deg=90.0, dip_deg=0.0),
)


def build(folder: Path) -> list[Record]:
    random = np.random.default_rng(7)
    event = Event(
        id="local",
        name="Synthetic earthquake",
        time_ns=TIME_NS,
        description="Invented stations and waveforms",
        synthetic=True,
    )
    stations = [_station(number, *site) for number, site in enumerate(_SITES, start=1)]
    metadata = folder / "synthetic-stations.xml"
    _write_metadata(stations, metadata)
    stations = read_file(metadata).of(Station)
    path = folder / "synthetic-local-earthquake.mseed"
    write_miniseed([trace for station in stations for trace in _traces(station, random)], path)
    picks = [pick for station in stations[:_PICKED] for pick in _picks(event, station, random)]
    return [event, *stations, *picks, *read_file(path).records]


def _station(number: int, distance_km: float, azimuth_deg: float, elevation_m: float) -> Station:
    latitude, longitude = destination(LATITUDE, LONGITUDE, distance_km, azimuth_deg)
    return Station(
        id=f"synthetic-{number}",
        network="XX",
        code=f"SY{number:02d}",
        latitude=round(float(latitude), 4),
        longitude=round(float(longitude), 4),
        elevation_m=float(elevation_m),
        channels=_CHANNELS,
    )


def _write_metadata(stations: list[Station], path: Path) -> None:
    """StationXML in which every sensor is flat to velocity down to 120 s."""
    classes = lazy.load("obspy.core.inventory")
    poles = [-0.037 + 0.037j, -0.037 - 0.037j]
    response = classes.Response.from_paz(
        [0j, 0j], poles, _COUNTS_PER_M_S, input_units="M/S", output_units="COUNTS"
    )
    sites = []
    for s in stations:
        place = s.latitude, s.longitude, s.elevation_m
        channels = [
            classes.Channel(
                c.code,
                "",
                *place,
                0,
                c.azimuth_deg,
                c.dip_deg,
                sample_rate=_RATE_HZ,
                response=response,
            )
            for c in _CHANNELS
        ]
        sites.append(classes.Station(s.code, *place, channels, site=classes.Site("Synthetic")))
    inventory = classes.Inventory([classes.Network("XX", sites)], source="Synthetic")
    with replacing(path) as draft, obspy_session():
        inventory.write(str(draft), format="STATIONXML")


def _ray(station: Station) -> tuple[float, float, float]:
    """The length of the ray in km, and its azimuth and its angle from the vertical in radians."""
    apart = separation(LATITUDE, LONGITUDE, station.latitude, station.longitude)
    source, sensor = RADIUS_KM - DEPTH_KM, RADIUS_KM + station.elevation_m / 1000
    arc = np.radians(apart.distance_deg)
    across, up = source * np.sin(arc), sensor - source * np.cos(arc)
    return (
        float(np.hypot(across, up)),
        float(np.radians(apart.azimuth_deg)),
        float(np.arctan2(across, up)),
    )


def _first_motion(azimuth: float) -> float:
    return strike_slip_motion(azimuth, np.radians(_STRIKE_DEG))


def _traces(station: Station, random: np.random.Generator) -> Iterator[Trace]:
    length_km, azimuth, incidence = _ray(station)
    incidence *= 0.45  # slow rock under a station turns rays upwards
    time_s = np.arange(round(_LENGTH_S * _RATE_HZ)) / _RATE_HZ - _LEAD_S
    onsets = length_km / _VP_KM_S, length_km / _VS_KM_S
    arriving = BodyWaves(*onsets, azimuth, incidence, _first_motion(azimuth))
    size = 60_000 / length_km

    def noise(low_hz: float, high_hz: float) -> np.ndarray:
        return coloured_noise(time_s.size, _RATE_HZ, low_hz, high_hz, random)

    motions = three_components(arriving, time_s, _RATE_HZ, random)
    for channel, waves in zip(_CHANNELS, motions, strict=True):
        counts = (
            size * waves + 22 * noise(1, 25) + 45 * noise(0.15, 0.35) + random.uniform(-900, 900)
        )
        whole = Segment(TIME_NS - round(_LEAD_S * NS), _RATE_HZ, counts.round().astype(np.float32))
        cuts = [(0, 3900), (4200, None)] if station.code == _GAP_STATION else [(0, None)]
        segments = (Segment(whole.time_ns(a), _RATE_HZ, whole.samples[a:b]) for a, b in cuts)
        yield Trace(f"{station.label}..{channel.code}", tuple(segments))


def _picks(event: Event, station: Station, random: np.random.Generator) -> Iterator[Pick]:
    length_km, azimuth, _ = _ray(station)
    for phase, velocity, sigma in (("P", _VP_KM_S, 0.04), ("S", _VS_KM_S, 0.1)):
        time_s = round(length_km / velocity + random.normal(0, sigma), 2)
        yield Pick(
            id=f"{station.code}-{phase}",
            event_id=event.id,
            network=station.network,
            station=station.code,
            channel="HHZ" if phase == "P" else "HHN",
            phase=phase,
            time_ns=TIME_NS + round(time_s * 1000) * 1_000_000,
            uncertainty_s=sigma,
            polarity=""
            if phase == "S"
            else "positive"
            if _first_motion(azimuth) > 0
            else "negative",
            mode="automatic",
            author="synthetic",
        )
