"""Synthetic picks whose times come straight from TauP or from geometry, not from our tables."""

from functools import cache

import numpy as np
import obspy
from obspy.taup import TauPyModel

from hypodesk.earth import destination, separation
from hypodesk.model import NS, Pick, Station, StationIndex, parse_time

T0 = parse_time("2020-06-01T12:00:00")
FIRST = {"P": ["p", "P", "Pdiff"], "S": ["s", "S", "Sdiff"]}


@cache
def taup(name="iasp91"):
    return TauPyModel(name)


def ring(latitude, longitude, distances_km, azimuths=None):
    """Stations at given distances, by default spread around by the golden angle."""
    azimuths = np.arange(len(distances_km)) * 137.5 if azimuths is None else azimuths
    places = zip(*destination(latitude, longitude, distances_km, azimuths), strict=True)
    return StationIndex(
        Station(code=f"S{n:02d}", latitude=float(a), longitude=float(b))
        for n, (a, b) in enumerate(places)
    )


def taup_picks(stations, latitude, longitude, depth_km, phases=("P",)):
    picks = []
    for station in stations.stations:
        apart = separation(latitude, longitude, station.latitude, station.longitude)
        for phase in phases:
            rays = FIRST.get(phase, [phase])
            for arrival in taup().get_travel_times(depth_km, float(apart.distance_deg), rays)[:1]:
                picks.append(
                    Pick(station=station.code, phase=phase, time_ns=T0 + round(arrival.time * NS))
                )
    return picks


def write_waveforms(path, channels, start_ns=T0, rate_hz=100.0, format="MSEED"):
    """`channels` maps SEED ids to samples."""
    stream = obspy.Stream()
    for seed_id, samples in channels.items():
        header = {"starttime": obspy.UTCDateTime(ns=start_ns), "sampling_rate": rate_hz}
        stream += obspy.Trace(np.asarray(samples, dtype=np.int32), header)
        stream[-1].id = seed_id
    stream.write(str(path), format=format)
    return path
