"""Synthetic array data, and projects opened without a window."""

import numpy as np
from PySide6.QtCore import QPointF

from hypodesk.core.waveform_bank import TraceLoader
from hypodesk.io import plan_import, read_files
from hypodesk.methods.array import array_geometry, choose_sensors, gather
from hypodesk.methods.array.synthetic import l_shaped_array, plane_waves
from hypodesk.methods.signal import Band
from hypodesk.model import NS, Project, Segment, Station, StationIndex, Trace, Waveform
from hypodesk_plugins.slowness import loading
from hypodesk_plugins.slowness.arrays import known_arrays

STATIONS = l_shaped_array(13.6, 77.4)
GEOMETRY = array_geometry(STATIONS)
BAND = Band(0.5, 3.0)
WINDOW = (27 * NS, 35 * NS)


def traces_of(samples, rate_hz=20.0, stations=STATIONS):
    return [
        Trace(f"{station.label}..SHZ", (Segment(0, rate_hz, row.astype(np.float32)),))
        for station, row in zip(stations, samples, strict=True)
    ]


def samples_of(waves, noise=0.02, seconds=60, seed=0, geometry=GEOMETRY, surface_km_s=None):
    time_s, random = np.arange(seconds * 20) / 20, np.random.default_rng(seed)
    return plane_waves(geometry, waves, time_s, noise, random, surface_km_s)


def data_of(samples, geometry=GEOMETRY, **options):
    traces = traces_of(samples, stations=STATIONS[: len(samples)])
    return gather(traces, geometry, BAND, **options)


def project_of(paths):
    project = Project()
    project.apply(plan_import(project, read_files(paths)).edit)
    return project


def load_whole(project, processing):
    """The project's first array, and all its samples as the window would load them."""
    index = StationIndex(project.all(Station))
    sensors = choose_sensors(project.all(Waveform), index)
    array = known_arrays([], [sensor.station for sensor in sensors], index)[0]
    own = loading.members(array, sensors)
    loaded = loading.load_array(TraceLoader().load, array, own, loading.extent(own), processing)
    return array, loaded, loading.in_use(loaded, array)


def plot_pixel(plot, x, y):
    """The pixel of a point of a plot, on its viewport."""
    return plot.mapFromScene(plot.getPlotItem().getViewBox().mapViewToScene(QPointF(x, y)))
