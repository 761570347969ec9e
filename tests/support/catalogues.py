"""Synthetic catalogues and continuous array records, as files, for the batch runs."""

from dataclasses import dataclass

import numpy as np

from hypodesk.earth import destination, separation, travel_times
from hypodesk.methods.array import array_geometry
from hypodesk.methods.array.synthetic import l_shaped_array, plane_waves
from hypodesk.model import NS, format_time, parse_time

T0 = parse_time("2020-06-01T00:00:00")
ELEMENTS = l_shaped_array(13.6, 77.4, count=5, spacing_km=3.0)
RATE_HZ = 20.0


def write_stations(path, stations):
    rows = [f"XX,{code},{latitude},{longitude}" for code, latitude, longitude in stations]
    path.write_text("\n".join(["network,station,latitude,longitude", *rows]))
    return path


@dataclass(frozen=True)
class Kind:
    """Events of 30 picks. Stations and events lie within ranges of distance from one point."""

    stations_km: tuple = (15, 250)
    events_km: tuple = (0, 120)
    depths_km: tuple = (2, 30)
    phases: str = "PS"
    error_s: float = 0.1  # of P; that of S is twice as large
    blunders: float = 0.0  # the share of picks that are wrong by 30 to 100 such errors


KINDS = {
    "local": Kind(),
    "local, P only": Kind(phases="P", blunders=0.04),
    "at the edge and outside": Kind((10, 100), (70, 250), blunders=0.04),
    "regional": Kind((100, 1500), (0, 1800), error_s=0.7, blunders=0.04),
    "teleseismic": Kind((300, 7000), (0, 3500), (5, 600), "P", 0.8, 0.04),
}


def write_catalogue(folder, count, seed=0, kind=KINDS["local"]):
    """By default, crustal events within a network of 15 stations, with a P and an S at each.

    Returns the picks, the stations, and each event's latitude and longitude.
    """
    random, tables = np.random.default_rng(seed), travel_times()
    sites = 30 // len(kind.phases)
    spiral = np.linspace(*kind.stations_km, sites), np.arange(sites) * 137.5
    latitude, longitude = destination(38, 22, *spiral)
    codes = [f"S{n:02d}" for n in range(sites)]
    away_km = random.uniform(*np.square(kind.events_km), count) ** 0.5
    truth = np.column_stack(destination(38, 22, away_km, random.uniform(0, 360, count)))
    distance = separation(truth[:, :1], truth[:, 1:], latitude, longitude).distance_deg
    depth = random.uniform(*kind.depths_km, (count, 1))
    times = {
        phase: tables.predict(phase, distance, depth).time_s
        + random.normal(0, kind.error_s * (1 + (phase == "S")), distance.shape)
        for phase in kind.phases
    }
    for seconds in times.values():
        wrong = random.random(seconds.shape) < kind.blunders
        size = random.uniform(30, 100, wrong.sum()) * random.choice([-1, 1], wrong.sum())
        seconds[wrong] += kind.error_s * size
    with (folder / "picks.csv").open("w") as file:
        file.write("event,station,phase,time\n")
        for n in range(count):
            for phase, seconds in times.items():
                for code, s in zip(codes, seconds[n].tolist(), strict=True):
                    time = format_time(T0 + 3600 * n * NS + round(s * NS))
                    file.write(f"e{n:05d},{code},{phase},{time}\n")
    stations = write_stations(folder / "stations.csv", zip(codes, latitude, longitude, strict=True))
    return folder / "picks.csv", stations, truth


def array_samples(seconds, waves=(), seed=0):
    """Counts at each of `ELEMENTS`. A wave's amplitude is in deviations of the noise."""
    time_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    random = np.random.default_rng(seed)
    return 1000 * plane_waves(array_geometry(ELEMENTS), waves, time_s, 1.0, random)


def write_array(folder, samples, file_s=None, first_s=0):
    """All elements in one miniSEED file for each `file_s`. Returns the folder and the stations."""
    import obspy

    (folder / "data").mkdir(exist_ok=True)
    size = round(file_s * RATE_HZ) if file_s else samples.shape[1]
    for first in range(0, samples.shape[1], size):
        start_s = round(first_s + first / RATE_HZ)
        header = {"network": "XX", "channel": "SHZ", "sampling_rate": RATE_HZ}
        header["starttime"] = obspy.UTCDateTime(ns=T0 + start_s * NS)
        traces = [
            obspy.Trace(row[first : first + size].astype(np.int32), header | {"station": s.code})
            for s, row in zip(ELEMENTS, samples, strict=True)
        ]
        obspy.Stream(traces).write(str(folder / "data" / f"{start_s:07d}.mseed"), format="MSEED")
    places = ((s.code, s.latitude, s.longitude) for s in ELEMENTS)
    return folder / "data", write_stations(folder / "stations.csv", places)
