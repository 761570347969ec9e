"""The subcommands slowness, beam and distance."""

import numpy as np
import obspy
import pytest

from hypodesk.io.tables.stations import write_stations
from hypodesk.io.waveforms import write_miniseed
from hypodesk.methods.array import Slowness
from hypodesk.methods.array.synthetic import PlaneWave
from support.arrays import STATIONS, samples_of, traces_of

WINDOW = ("--start", "1970-01-01T00:00:27", "--length", 8, "--band", 0.5, 3)
P_WAVE = [PlaneWave(30, Slowness.towards(90, 7.603))]  # from 50° in iasp91


@pytest.fixture
def files(tmp_path):
    def write(samples):
        write_miniseed(traces_of(samples), tmp_path / "array.mseed")
        write_stations(STATIONS, tmp_path / "stations.csv")
        return tmp_path / "array.mseed", "--stations", tmp_path / "stations.csv"

    return write


def test_slowness_keeps_the_contract(cli, files):
    given = files(samples_of(P_WAVE))
    found = cli("slowness", *given, *WINDOW, "--json").json
    keys = (
        "backazimuth_deg",
        "slowness_s_per_deg",
        "velocity_km_s",
        "relative_power",
        "distance_deg",
    )
    assert [found[key] for key in keys] == pytest.approx([90, 7.603, 14.625, 1, 50], rel=0.02)
    assert found["warnings"] == []
    chosen = cli("slowness", *given, *WINDOW, "--select", "gb?0[1-4]", "--json").json
    assert len(chosen["elements"]) == 8
    assert "90." in cli("slowness", *given).out


def test_a_slow_wave_is_found_and_has_no_distance(cli, files):
    given = files(samples_of([PlaneWave(31, Slowness.towards(200, 31))]))
    found = cli("slowness", *given, "--start", "1970-01-01T00:00:20", "--length", 24, "--json").json
    assert (found["slowness_s_per_deg"], found["distance_deg"]) == (
        pytest.approx(31, abs=0.1),
        None,
    )
    assert "surface wave" in found["warnings"][-1]


@pytest.mark.parametrize("scale", [0, 1])
def test_flat_or_identical_traces_have_no_backazimuth(cli, files, scale):
    outcome = cli(
        "slowness", *files(np.tile(scale * samples_of(P_WAVE)[0], (20, 1))), *WINDOW, "--json"
    )
    assert (outcome.status, outcome.json["backazimuth_deg"], outcome.json["distance_deg"]) == (
        0,
        None,
        None,
    )
    assert "undefined" in outcome.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--start", "1971-01-01T00:00:00", "--length", 5), "array.mseed: has no samples at 1971"),
        (("--start", "1970-01-01T00:00:57", "--length", 8), "throughout the window"),
        (("--start", "noon", "--length", 5), "--start: 'noon'"),
        (("--start", "1970-01-01T00:00:27"), "--length"),
        (("--start", "1970-01-01T00:00:27", "--length", 0.01), "too short"),
        (("--band", 3, 1), "the lower one first"),
        (("--band", 12, 15), "too high"),
        (("--select", "NONE*"), "matches none"),
        (("--select", "GBR0[12]"), "three sites"),
    ],
)
def test_bad_input_is_one_line_and_status_2(cli, files, flags, cause):
    outcome = cli("slowness", *files(samples_of(P_WAVE)), *flags)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err


def test_beam_writes_each_output_and_spares_its_inputs(cli, files, tmp_path):
    given, out = files(samples_of(P_WAVE, 0.3)), tmp_path / "beam.mseed"
    steering = ("--backazimuth", 90, "--slowness", 7.603)
    stacks = ("--stack", "linear", "--stack", "nth-root", "--stack", "sums", "--order", 1)
    assert cli("beam", *given, *steering, *stacks, "--out", out).status == 0
    beam, root, red, blue = (
        obspy.read(out).select(location=code)[0] for code in ("BM", "NR", "SR", "SB")
    )
    assert beam.data == pytest.approx((red.data + blue.data) / 2, abs=1e-5)
    assert beam.data == pytest.approx(root.data, abs=1e-5)
    assert 30 < beam.times("timestamp")[np.abs(beam.data).argmax()] < 31.2
    assert "not overwritten" in cli("beam", *given, "--out", given[0]).err


@pytest.mark.parametrize(
    ("flags", "distance"),
    [
        (("--velocity", 14.6695, "--method", "herrin"), pytest.approx(50)),
        (("--velocity", 14.6695, "--method", "polynomial"), pytest.approx(50, abs=0.5)),
        (("--velocity", 14.625), pytest.approx(50, abs=0.1)),
        (("--slowness", 6.84, "--depth", 583), pytest.approx(56.7, abs=0.2)),
    ],
)
def test_distance_by_each_method(cli, flags, distance):
    assert cli("distance", *flags, "--json").json["distance_deg"] == distance


@pytest.mark.parametrize("method", ["model", "herrin", "polynomial"])
@pytest.mark.parametrize("velocity", [3, 55, -1, "nan"])
def test_distance_refuses_a_velocity_that_no_p_has(cli, method, velocity):
    outcome = cli("distance", "--velocity", velocity, "--method", method)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)


def test_a_bad_line_of_a_geotool_file_is_named(cli, tmp_path):
    path = tmp_path / "one.asc"
    head = 'wfdisc time="1997/09/07 23:50:0.0" samprate=20 sta=A chan=shz\nsite lat=1 lon=2\ndata\n'
    path.write_text(head + "1.5\n-2\n")
    assert [cli("info", path, "--json").json[key] for key in ("waveforms", "stations")] == [1, 1]
    path.write_text(head + "1.5\noops\n")
    assert "one.asc, line 5" in cli("info", path).err
