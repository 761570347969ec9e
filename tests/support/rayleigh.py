"""Rayleigh paths for tests: the real ones, and synthetics in a model."""

from dataclasses import dataclass

from hypodesk.io import read_file
from hypodesk.io.dispersion_tables import default_curves
from hypodesk.io.region_files import default_regions
from hypodesk.io.responses import find_response
from hypodesk.io.waveforms import load_segments
from hypodesk.methods.signal import join_segments
from hypodesk.methods.surface import (
    GroupDelays,
    Observation,
    Place,
    Propagation,
    RayleighSettings,
    chosen_instrument,
    compare,
    impulse_response,
    measure_delays,
    observe,
    trace_path,
    window_s,
)
from hypodesk.model import Station, StationIndex, parse_time
from support.real_data import truth

PAPER = RayleighSettings()
PASADENA = Place(34.148, -118.171)


def curves_of(*ids):
    return [default_curves()[id] for id in ids or ("continent", "pacific", "otherocean")]


def default_path(epicentre, station, **how):
    return trace_path(default_regions().partition, Place(*epicentre), Place(*station), **how)


def synthetic(path, curves=None, settings=PAPER):
    propagation = Propagation.along(path, curves or curves_of(), settings)
    return impulse_response(propagation, chosen_instrument(settings), settings)


@dataclass
class Recorded:
    event: str
    epicentre: Place
    station: Place
    record: Observation

    def compared(self, curves=None, cells=False, segments=False):
        partition = default_regions(cells).partition
        path = trace_path(partition, self.epicentre, self.station, segments=segments)
        seen = self.record.in_band(chosen_instrument(PAPER), PAPER)
        return compare(seen, synthetic(path, curves), window_s(path.distance_km, PAPER))

    def delays(self):
        path = default_path(self.epicentre, self.station)
        measured = measure_delays(self.record, Propagation.along(path, curves_of(), PAPER), PAPER)
        return GroupDelays(self.event, path.lengths_km, *measured)


def real_paths(data):
    """Every record, from its event's centroid."""
    for folder in sorted(path for path in (data / "rayleigh").iterdir() if path.is_dir()):
        known, segments = truth(folder), load_segments(folder / "waveforms.mseed", "MSEED")
        centroid = known["centroid"]
        epicentre, time_ns = Place(centroid["lat"], centroid["lon"]), parse_time(centroid["time"])
        in_counts = known["units"].startswith("counts")
        listed = StationIndex(read_file(folder / "stations.xml").of(Station) if in_counts else [])
        for site in known["stations"]:
            network, code, location, channel = site["id"].split(".")
            metadata = listed.find(network, code, time_ns).station
            response = find_response(metadata, location, channel, time_ns) if in_counts else None
            station = Place(site["lat"], site["lon"])
            trace = join_segments(site["id"], segments[site["id"]])
            distance_km = default_path(epicentre, station).distance_km
            record = observe(trace, time_ns, distance_km, PAPER, response)
            yield Recorded(folder.name, epicentre, station, record)
