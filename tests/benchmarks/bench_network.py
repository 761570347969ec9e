"""Scoring networks, and dragging a station in the window."""

import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
from timing import Figure, application, median_s, own_peak_mb

from hypodesk.earth import RADIUS_KM, destination, travel_times
from hypodesk.methods.network import (
    Grid,
    Network,
    Scenario,
    polyhedron,
    score_points,
    station_threshold,
    wavenumber_response,
)

SCENARIO = Scenario(magnitude=4.5)


def all_pairs(points, network):
    """The detection threshold alone, from every station to every point."""
    for block in np.array_split(points.reshape(-1, 3), points.size * len(network) // 3_000_000 + 1):
        km = np.arccos(np.clip(block @ network.vectors.T, -1, 1)) * RADIUS_KM
        np.partition(station_threshold(km, network.noise_nm, SCENARIO), 3, axis=1)


def once_s(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def open_design(design):
    from hypodesk.ui.application import Launch, open_window
    from hypodesk_plugins.network.edits import add_design

    application()
    window = open_window(Launch(example="array-design", size=(1600, 900)))
    window.settle()
    window.reveal("design-stations")
    add_design(window.session, "Add", design)
    window.settle()
    return window


def measure():
    yield from dragging()
    tables, globe = travel_times(), Grid().vectors
    burmin = Network.of(polyhedron("icosahedron", 4).vectors)
    peer = "threshold alone, all pairs", once_s(lambda: all_pairs(globe, burmin))
    for work, names in (("Threshold", [["threshold"]]), ("All 8 scores", [])):
        ours = median_s(lambda _, n=names: score_points(globe, burmin, SCENARIO, tables, *n), 3)
        yield Figure(f"{work} of 2,562 stations on a 1° globe", ours, *peer)

    child = subprocess.run([sys.executable, __file__], capture_output=True, text=True, check=True)
    seconds, megabytes = map(float, child.stdout.split())
    largest = Network.of(polyhedron("icosahedron", 6).vectors)
    scaled = 100 * once_s(lambda: all_pairs(globe.reshape(-1, 3)[::100], largest))
    work = f"Open a window, draw and score 40,962 stations (peak memory {megabytes:.0f} MB)"
    yield Figure(work, seconds, "threshold alone, all pairs (from 1% of the points)", scaled)

    from obspy.signal.array_analysis import array_transff_wavenumber

    xyz, axis = np.random.default_rng(0).normal(0, 5, (25, 3)), np.linspace(-3, 3, 301)
    yield Figure(
        "Response of 25 elements at 301×301 wavenumbers",
        median_s(lambda _: wavenumber_response(xyz[:, :2], axis)),
        "ObsPy's array_transff_wavenumber",
        median_s(lambda _: array_transff_wavenumber(xyz, 3.0, 0.02, coordsys="xy"), 3),
    )


def dragging():
    """From the mouse's move until the map has been painted with the new scores."""
    from PySide6.QtCore import QPointF

    from hypodesk.earth.geodesy import geocentric_vector
    from hypodesk_plugins.network import state
    from hypodesk_plugins.network.records import Design, arrays_of
    from hypodesk_plugins.network.scoring import outcome_of
    from support.desk import Desk

    random = np.random.default_rng(0)
    places = destination(45, 10, 400 * random.random(100) ** 0.5, random.uniform(0, 360, 100))
    desk = Desk(open_design(Design(name="100").extended(geocentric_vector(*places), 10.0)))
    session, panel = desk.session, desk.panel("map")
    session.edit("Score", state.setting_of(SCENARIO))
    session.remember(state.VIEW, score="epicentre")
    desk.settle()
    frame, start = outcome_of(session).frame, panel.canvas.pixel_of(places[0][0], places[1][0])
    desk.press(panel.canvas, start)

    def move(step):
        desk.move(panel.canvas, start + QPointF(10 + 3 * step, 0))
        while outcome_of(session).own.design is not state.current(session) or panel.is_behind:
            time.sleep(0.001)
            application().processEvents()
        application().processEvents()

    ours, preview = median_s(move, 30), outcome_of(session).own.grid
    network = arrays_of(state.current(session)).network
    desk.release(panel.canvas, start)
    desk.close()
    full = median_s(
        lambda _: score_points(frame.grid.vectors, network, SCENARIO, travel_times()), 3
    )
    work = f"Drag one of 100 stations: all scores at {preview.rows}×{preview.columns}, and redraw"
    yield Figure(work, ours, "scoring the full 200×200, as on release", full)


def largest_in_a_window():
    from hypodesk_plugins.network.generators import Icosahedron, generate
    from hypodesk_plugins.network.scoring import outcome_of

    start = time.perf_counter()
    window = open_design(replace(generate(Icosahedron(level=6)), name="Largest"))
    window.grab()
    assert np.isfinite(outcome_of(window.session).own.maps["threshold"]).sum() == 181 * 361
    print(time.perf_counter() - start, own_peak_mb())
    window.close()


if __name__ == "__main__":
    largest_in_a_window()
