"""Sliding-window FK beside ObsPy's, and steering a beam in the window."""

import time

import numpy as np
import obspy
from obspy.signal.array_analysis import array_processing
from timing import SCALE, Figure, application, median_s, peak_mb, scaled

from hypodesk.earth import KM_PER_DEG
from hypodesk.methods.array import (
    Slowness,
    Tap,
    array_geometry,
    find_arms,
    sliding_fk,
    slowness_vespagram,
)
from hypodesk.methods.array.synthetic import PlaneWave
from hypodesk.model import NS
from support.arrays import GEOMETRY, STATIONS, data_of, samples_of

FRAME_S = 0.033


def _sliding():
    """The peer takes the same time for each window, so it is given the first two minutes only."""
    seconds = scaled(120)
    waves = [PlaneWave(10 + 20 * n, Slowness.towards(70 * n, 4 + 2 * n)) for n in range(6)]
    data = data_of(samples_of(waves, 0.1, seconds))
    stream = obspy.Stream(
        [obspy.Trace(row[: 120 * 20].astype(float), {"sampling_rate": 20}) for row in data.samples]
    )
    for trace, (x, y) in zip(stream, GEOMETRY.offsets_km, strict=True):
        trace.stats.coordinates = obspy.core.AttribDict(x=x, y=y, elevation=0.0)
    grid, times = (
        (-0.15, 0.15, -0.15, 0.15, 0.003),
        (stream[0].stats.starttime, stream[0].stats.endtime),
    )
    start = time.perf_counter()
    peer = array_processing(
        stream, 4, 0.25, *grid, -1, -1, 0.5, 3, *times, 0, coordsys="xy", timestamp="julsec"
    )
    windows = round(len(peer) * max(SCALE, 1))
    peer_s = (time.perf_counter() - start) * windows / len(peer)

    def ours(_):
        return sliding_fk(data, 4, 1, 0.15 * KM_PER_DEG, 101, slice(windows))

    found, angle = ours(0), np.radians(peer[:, 3])
    apart = np.hypot(
        found.east_s_per_deg[: len(peer)] - peer[:, 4] * KM_PER_DEG * np.sin(angle),
        found.north_s_per_deg[: len(peer)] - peer[:, 4] * KM_PER_DEG * np.cos(angle),
    )
    same = f"the same peak in {(apart < 1e-3).sum()} of {len(peer)} windows"
    work = f"Sliding FK: 20 elements, {seconds:,} s, 101 × 101 slownesses"
    work += f", within {peak_mb(ours):.0f} MB ({same})"
    return Figure(work, median_s(ours, 7), "ObsPy's array_processing", peer_s)


def _steering():
    """From the move of the cursor until the traces, the picker and the map have been painted."""
    from PySide6.QtCore import QEventLoop

    from hypodesk.ui.application import Launch, open_window

    app = application()
    window = open_window(Launch(example="teleseism", size=(1366, 768)))
    window.settle()
    service, viewer = window.session.service("array"), window.docks.panel("traces")

    def steer(step):
        before = service.beams
        service.steer(Slowness.towards(50 + step, 7.5 + step / 50))
        while service.beams is before:
            app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        viewer.catch_up()
        app.processEvents()

    seconds = median_s(steer, 60)
    window.settle()
    window.close()
    return Figure(
        "Steer six beams of 18 elements and 9 minutes, and redraw",
        seconds,
        "one frame at 30 Hz",
        FRAME_S,
    )


def _vespagram():
    geometry, seconds = array_geometry(STATIONS[:18]), scaled(300)
    waves = [PlaneWave(100, Slowness.towards(70, 7))]
    data = data_of(samples_of(waves, 0.1, seconds, geometry=geometry), geometry)
    tap, slowness = Tap(find_arms(geometry)), np.linspace(0, 15, 100)

    def ours(_):
        slowness_vespagram(data, tap, 0, seconds * NS, 70, slowness)

    work = f"Nth-root vespagram: 18 elements, {seconds:,} s, 100 slownesses"
    work += f", within {peak_mb(ours):.0f} MB"
    return Figure(work, median_s(ours, 7), "the aim", 0.2 * SCALE)


def measure():
    yield _sliding()
    yield _vespagram()
    yield _steering()
