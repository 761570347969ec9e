"""Three synthetic projects. Their waves are plane, with the times and slownesses of iasp91."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hypodesk.earth import KM_PER_DEG, VelocityModel, destination, travel_times
from hypodesk.earth.branches import p_rays
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.io import read_file
from hypodesk.io.waveforms import write_miniseed
from hypodesk.methods.array import Slowness, array_geometry
from hypodesk.methods.array.synthetic import PlaneWave, l_shaped_array, plane_waves
from hypodesk.model import NS, Event, Origin, Record, Segment, Setting, Station, Trace, parse_time
from hypodesk_plugins.slowness.options import VIEW, as_setting
from hypodesk_plugins.slowness.records import Processing
from hypodesk_resources import resource

RATE_HZ = 20.0

TELESEISM_NS = parse_time("2024-03-09T04:12:31.4Z")
TELESEISM_DEG, TELESEISM_BACKAZIMUTH_DEG, TELESEISM_DEPTH_KM = 47.0, 58.0, 120.0
NOISY, REVERSED = "GBR04", "GBB07"
_PHASES = {"P": 1.0, "pP": -0.5, "sP": 0.3, "PcP": 0.3, "PP": 0.25, "ScP": 0.25, "S": 0.3}

SIGNALS_NS = parse_time("2024-03-10T11:00:00Z")
SIGNALS_BACKAZIMUTH_DEG = 340.0
# Onset in seconds, slowness in s/deg and amplitude. The last and weakest is like PcP at 15°.
SIGNALS = (
    (20.0, 13.4, 1.0),
    (25.0, 12.3, 0.8),
    (30.0, 11.1, 0.9),
    (35.0, 9.2, 0.6),
    (40.0, 6.5, 0.5),
    (45.0, 1.4, 0.35),
)

MANY_NS = parse_time("2024-04-01T00:00:00Z")
SITE_BIAS = 1.02
_EVENTS, _APART_S = 150, 4 * 3600


def _warramunga() -> list[Station]:
    with resource("array_wra.csv").open(encoding="utf-8") as file:
        return [
            Station(
                id=f"synthetic-{row['station']}",
                network="XX",
                code=row["station"],
                latitude=float(row["latitude"]),
                longitude=float(row["longitude"]),
            )
            for row in csv.DictReader(file)
            if not row["station"].startswith("WC")
        ]


def _written(
    path: Path, stations: Sequence[Station], pieces: Sequence[tuple[int, Floats]]
) -> list[Record]:
    traces = (
        Trace(
            f"{station.label}..SHZ",
            tuple(
                Segment(at, RATE_HZ, (1000 * rows[place]).round().astype(np.float32))
                for at, rows in pieces
            ),
        )
        for place, station in enumerate(stations)
    )
    write_miniseed(traces, path)
    return [*stations, *read_file(path).records]


def _times(start_s: float, length_s: float) -> Floats:
    return floats(start_s + np.arange(round(length_s * RATE_HZ)) / RATE_HZ)


def _catalogued(event: Event, origin: Origin) -> list[Record]:
    origin = replace(origin, id="catalogue", event_id=event.id, author="Synthetic catalogue")
    return [replace(event, synthetic=True, preferred_origin_id=origin.id), origin]


def teleseism(folder: Path) -> list[Record]:
    """One element is noisy and one is wired backwards, for the flags to find."""
    stations, random = l_shaped_array(13.604, 77.436), np.random.default_rng(3)
    geometry, tables, waves = array_geometry(stations), travel_times(), []
    for phase, amplitude in _PHASES.items():
        ray = tables.predict(phase, TELESEISM_DEG, TELESEISM_DEPTH_KM)
        wave = Slowness.towards(TELESEISM_BACKAZIMUTH_DEG, float(ray.slowness_s_per_deg))
        waves.append(PlaneWave(float(ray.time_s), wave, amplitude, 0.6 if phase == "S" else 1.2))
    time_s = _times(420, 540)
    samples = plane_waves(geometry, waves, time_s, 0.06, random)
    codes = [station.code for station in stations]
    samples[codes.index(NOISY)] += plane_waves(geometry, [], time_s, 0.9, random)[0]
    samples[codes.index(REVERSED)] *= -1
    place = destination(
        geometry.latitude, geometry.longitude, TELESEISM_DEG * KM_PER_DEG, TELESEISM_BACKAZIMUTH_DEG
    )
    event = Event(id="teleseism", name="Synthetic teleseism", time_ns=TELESEISM_NS)
    origin = Origin(
        time_ns=TELESEISM_NS,
        latitude=float(place[0]),
        longitude=float(place[1]),
        depth_km=TELESEISM_DEPTH_KM,
    )
    pieces = [(TELESEISM_NS + 420 * NS, samples)]
    return [
        *_catalogued(event, origin),
        Setting(id=VIEW, values={"front": "traces"}),
        *_written(folder / "synthetic-teleseism.mseed", stations, pieces),
    ]


def six_signals(folder: Path) -> list[Record]:
    """After Fig. 2 of Ram Datt (1979)."""
    stations = _warramunga()
    waves = [PlaneWave(t, Slowness.towards(SIGNALS_BACKAZIMUTH_DEG, s), a) for t, s, a in SIGNALS]
    samples = plane_waves(
        array_geometry(stations), waves, _times(0, 70), 0.1, np.random.default_rng(5)
    )
    return [
        Event(id="signals", name="Six synthetic signals", time_ns=SIGNALS_NS, synthetic=True),
        as_setting(Processing(high_hz=4.0)),
        Setting(id=VIEW, values={"scan": "dots", "front": "traces"}),
        *_written(folder / "synthetic-six-signals.mseed", stations, [(SIGNALS_NS, samples)]),
    ]


def triplications(folder: Path) -> list[Record]:
    """The array reads 2% too slow, and the catalogue errs by 0.7 s and about 5 km."""
    stations, random = _warramunga(), np.random.default_rng(11)
    geometry, records, pieces = array_geometry(stations), list[Record](), []
    distances = 14 + 32 * (np.arange(_EVENTS) + random.uniform(size=_EVENTS)) / _EVENTS
    for number, distance in enumerate(random.permutation(distances).tolist()):
        backazimuth, time_ns = random.uniform(325, 355), MANY_NS + number * _APART_S * NS
        waves = list(_branches(distance, backazimuth, random))
        start_s = round(waves[0].onset_s) - 20
        samples = plane_waves(
            geometry, waves, _times(start_s, 52), random.uniform(0.04, 0.12), random
        )
        pieces.append((time_ns + start_s * NS, samples))
        reach_km = distance * KM_PER_DEG + random.normal(0, 5)
        place = destination(geometry.latitude, geometry.longitude, reach_km, backazimuth)
        listed_ns = time_ns + round(random.normal(0, 700)) * 1_000_000
        event = Event(id=f"many-{number:03d}", name=f"Synthetic {number + 1}", time_ns=listed_ns)
        origin = Origin(
            time_ns=listed_ns, latitude=float(place[0]), longitude=float(place[1]), depth_km=0.0
        )
        records += _catalogued(event, origin)
    return [
        *records,
        as_setting(Processing(high_hz=4.0, average_s=0.6)),
        Setting(id=VIEW, values={"front": "array-curve"}),
        *_written(folder / "synthetic-triplications.mseed", stations, pieces),
    ]


def _branches(
    distance_deg: float, backazimuth_deg: float, random: np.random.Generator
) -> Iterator[PlaneWave]:
    """Each branch of P, but not the twins that travel with it near a cusp."""
    rays, frequency_hz = p_rays(VelocityModel("iasp91")).at(distance_deg), random.uniform(1.3, 2.0)
    last_s = -np.inf
    for time_s, s_per_deg in zip(
        rays.time_s.tolist(), rays.slowness_s_per_deg.tolist(), strict=True
    ):
        if time_s - last_s > 0.1 and time_s < rays.time_s[0] + 25:
            size = 1.0 if time_s == rays.time_s[0] else random.uniform(0.6, 1.3)
            wave = Slowness.towards(backazimuth_deg, SITE_BIAS * s_per_deg)
            yield PlaneWave(time_s, wave, size, frequency_hz)
            last_s = time_s
