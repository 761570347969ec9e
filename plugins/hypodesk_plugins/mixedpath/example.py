"""Three invented earthquakes, as long-period stations of 1957–58 might have seen them.

The records are made in an Earth whose curves differ a little from the default ones, with a source
phase, attenuation and noise. So the synthetics are near but not exact, and the fit has work to do.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from hypodesk.earth import separation
from hypodesk.earth.geodesy import floats
from hypodesk.io import read_file
from hypodesk.io.dispersion_tables import default_curves
from hypodesk.io.region_files import default_regions
from hypodesk.io.waveforms import write_miniseed
from hypodesk.methods.signal.synthetic import coloured_noise
from hypodesk.methods.surface import Place, Propagation, RayleighSettings, trace_path
from hypodesk.methods.surface.records import ramp
from hypodesk.model import (
    Channel,
    Event,
    Origin,
    Record,
    Segment,
    Setting,
    Station,
    Trace,
    parse_time,
)
from hypodesk_plugins.mixedpath.state import VIEW

# The path to Pasadena, the place, the epicentre, the time and the fault's strike.
_EVENTS = (
    ("Pacific", "Tonga", Place(-20.5, -174.0), "2024-03-04T06:12:40Z", 20),
    ("Atlantic", "Romanche fracture zone", Place(-0.5, -19.0), "2024-03-11T14:47:05Z", 80),
    ("Continental", "Baffin Bay", Place(72.9, -73.5), "2024-03-19T21:30:18Z", 140),
)
_STATIONS = {
    "PAS": Place(34.148, -118.171),
    "PAL": Place(41.006, -73.908),
    "HON": Place(21.32, -158.01),
    "RES": Place(74.687, -94.9),
    "UPP": Place(59.858, 17.627),
    "RDJ": Place(-22.895, -43.223),
    "HUA": Place(-12.038, -75.323),
}
# For each region's curve: a period, and the change of phase velocity around it in km/s.
_BENDS = {"continent": (36.0, -0.022), "pacific": (60.0, -0.02), "otherocean": (45.0, 0.025)}
_BAND = RayleighSettings(low_hz=0.004, high_hz=0.04)
_SAMPLES, _QUALITY = 7200, 170.0


def build(folder: Path) -> list[Record]:
    random = np.random.default_rng(1961)
    vertical = Channel(code="LHZ", azimuth_deg=0.0, dip_deg=-90.0)
    records: list[Record] = [Setting(id=VIEW, values={"station": "XX.PAS", "region": "Pacific"})]
    for code, (latitude, longitude) in _STATIONS.items():
        station = Station(id=code, network="XX", code=code, latitude=latitude, longitude=longitude)
        records.append(replace(station, channels=(vertical,)))
    for kind, where, place, time, strike in _EVENTS:
        id, time_ns = kind.lower(), parse_time(time)
        path = folder / f"synthetic-{id}.mseed"
        write_miniseed(_traces(place, time_ns, strike, random), path)
        origin = Origin(
            id="given",
            event_id=id,
            time_ns=time_ns,
            latitude=place.latitude,
            longitude=place.longitude,
            depth_km=15.0,
            author="synthetic",
        )
        event = Event(
            id=id,
            name=f"{kind} path (synthetic)",
            time_ns=time_ns,
            description=f"An invented earthquake: {where}",
            preferred_origin_id=origin.id,
            synthetic=True,
        )
        records += [event, origin, *read_file(path).records]
    return records


def _traces(
    epicentre: Place, time_ns: int, strike_deg: float, random: np.random.Generator
) -> Iterator[Trace]:
    curves = []
    for id, (period, change) in _BENDS.items():
        named = default_curves()[id]
        point = named.curve.period_s.index(period)
        bent = named.curve.bent(point, named.curve.phase_km_s[point] + change, reach=0.5)
        curves.append(replace(named, curve=bent))
    frequency = floats(np.fft.rfftfreq(2 * _SAMPLES))
    inside = np.clip(frequency, _BAND.low_hz, _BAND.high_hz)
    shape = ramp(frequency, 0.004, 0.008) * ramp(frequency, 0.04, 0.03) * np.sqrt(frequency)
    for code, place in _STATIONS.items():
        path = trace_path(default_regions().partition, epicentre, place)
        waves = Propagation.along(path, curves, _BAND)
        turn = 2 * np.radians(separation(*epicentre, *place).azimuth_deg - strike_deg)
        radiation = (np.sin(turn) + 0.5j) / np.sqrt(np.sin(np.radians(path.distance_deg)))
        loss = np.pi * inside * waves.group_delay_s(inside) / _QUALITY
        metres = np.fft.irfft(radiation * shape * np.exp(-loss - 1j * waves.phase(inside)))[
            :_SAMPLES
        ]
        metres = 0.1 * metres + 6e-7 * coloured_noise(_SAMPLES, 1.0, 0.003, 0.1, random)
        yield Trace(f"XX.{code}..LHZ", (Segment(time_ns, 1.0, metres.astype(np.float32)),))
