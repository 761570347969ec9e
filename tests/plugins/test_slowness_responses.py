"""An array of unlike instruments, made with SciPy's filters and described in StationXML."""

import numpy as np
import obspy
import pytest
from obspy.core.inventory import Channel, Inventory, Network, Response, Station
from scipy import signal

from hypodesk.methods.array import Slowness, measure_slowness
from hypodesk.methods.array.synthetic import PlaneWave
from hypodesk_plugins.slowness.records import Processing
from support.arrays import STATIONS, WINDOW, load_whole, project_of, samples_of

WAVE = Slowness.towards(70, 7.0)


def write_array(folder, periods_s, described=lambda place: True):
    stream, sites = obspy.Stream(), []
    rows = samples_of([PlaneWave(30, WAVE)], noise=0.002)
    for place, (site, row, period) in enumerate(zip(STATIONS, rows, periods_s, strict=True)):
        poles = 2 * np.pi / period * np.array([-0.7 + 0.714j, -0.7 - 0.714j])
        at_1_hz = abs(signal.freqs_zpk([0, 0], poles, 1, [2 * np.pi])[1][0])
        gain = 1e8 * (1 + place % 3)
        fine = signal.resample(row, 10 * row.size)
        counts = signal.lsim(([0, 0], poles, gain / at_1_hz), fine, np.arange(fine.size) / 200)[1]
        names = {"network": "XX", "station": site.code, "channel": "SHZ", "sampling_rate": 20}
        stream += obspy.Trace(counts[::10].astype(np.float32), names)
        where = site.latitude, site.longitude, 0
        response = Response.from_paz(
            [0j, 0j], list(poles), gain, output_units="COUNTS", normalization_factor=1 / at_1_hz
        )
        if not described(place):
            response.response_stages = []
        channel = Channel("SHZ", "", *where, 0, dip=-90, response=response)
        sites.append(Station(site.code, *where, channels=[channel]))
    paths = folder / "array.mseed", folder / "array.xml"
    stream.write(paths[0], "MSEED")
    Inventory([Network("XX", sites)]).write(paths[1], "STATIONXML")
    return project_of(paths)


def measured(project, **settings):
    _, loaded, _ = load_whole(project, Processing(0.5, 3, **settings))
    found = measure_slowness(loaded.data, *WINDOW)
    off = np.hypot(found.slowness.east - WAVE.east, found.slowness.north - WAVE.north)
    return off, found.relative_power, " ".join(loaded.notes)


def test_unlike_instruments_do_not_bend_the_slowness(tmp_path):
    project = write_array(tmp_path, [1] * 15 + [30] * 5)
    off, power, notes = measured(project)
    assert off < 0.03
    assert power > 0.99
    assert STATIONS[15].label in notes
    assert STATIONS[0].label not in notes
    assert measured(project, match_responses=False)[0] > 0.3


def test_like_instruments_are_left_alone(tmp_path):
    project = write_array(tmp_path, [1] * 20)
    assert measured(project) == measured(project, match_responses=False)
    assert measured(project)[::2] == (pytest.approx(0, abs=0.03), "")


def test_an_unknown_response_among_unlike_ones_is_named(tmp_path):
    project = write_array(tmp_path, [1] * 15 + [30] * 5, described=lambda place: place != 19)
    assert f"no response is known for {STATIONS[19].label}" in measured(project)[2]
