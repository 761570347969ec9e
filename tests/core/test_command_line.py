import csv
import os
import subprocess
import sys

import numpy as np
import obspy
import pytest
from PySide6.QtGui import QImage

from hypodesk.folders import plugin_folder
from hypodesk_resources import resource
from support.synthetic import write_waveforms

PICKS, STATIONS = resource("kara_sea_1997_picks.csv"), resource("kara_sea_1997_stations.csv")
LOCATE = ("locate", PICKS, "--stations", STATIONS)


def hypodesk(*arguments, code=None):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    start = ["-c", code] if code else ["-m", "hypodesk"]
    command = [sys.executable, *start, *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)


def test_info_counts(cli, tmp_path):
    waves = write_waveforms(
        tmp_path / "w", {"XX.A..HHZ": np.arange(99), "XX.A..HHN": np.arange(99)}
    )
    report = cli("info", PICKS, STATIONS, waves, "--json").json
    assert [report[key] for key in ("waveforms", "stations", "events", "picks")] == [2, 17, 1, 24]
    assert "picks table" in cli("info", PICKS).out


def test_locate_keeps_its_contract(cli):
    outcome = cli(*LOCATE, "--depth", "0", "--json")
    (event,) = outcome.json["events"]
    assert outcome.status == 0
    assert {"id", "time", "rms_s", "warnings"} <= event.keys()
    assert event["ellipse"].keys() == {"major_km", "minor_km", "azimuth_deg"}
    assert (event["depth_km"], event["n_used"]) == (0, 24)
    # HYPOSAT with iasp91 gives 72.5256°N, 56.9143°E from these picks (Schweitzer 1997).
    assert (event["latitude"], event["longitude"]) == (
        pytest.approx(72.5256, abs=0.1),
        pytest.approx(56.9143, abs=0.3),
    )


def test_an_event_that_cannot_be_located_does_not_stop_the_others(cli, tmp_path):
    header, *rows = PICKS.read_text().splitlines()
    lines = [
        f"event,{header}",
        *(f"thin,{row}" for row in rows[:2]),
        *(f"good,{row}" for row in rows),
    ]
    (tmp_path / "two.csv").write_text("\n".join(lines))
    thin, good = cli("locate", tmp_path / "two.csv", "--stations", STATIONS, "--json").json[
        "events"
    ]
    assert (thin.keys(), good["id"], good["n_used"]) == ({"id", "error"}, "good", 24)


def test_locate_writes_quakeml_and_tables(cli, tmp_path):
    event = cli(*LOCATE, "--out", tmp_path / "a.xml", "--json").json["events"][0]
    origin = obspy.read_events(tmp_path / "a.xml")[0].preferred_origin()
    assert (origin.latitude, len(origin.arrivals)) == (event["latitude"], 24)
    cli(*LOCATE, "--out", tmp_path / "a.csv")
    (row,) = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert float(row["latitude"]) == pytest.approx(event["latitude"], abs=1e-5)


@pytest.mark.parametrize("suffix", [".xml", ".csv", ".tsv", ".hypodesk"])
def test_convert_loses_no_pick_and_says_what_it_leaves(cli, tmp_path, suffix):
    outcome = cli("convert", PICKS, STATIONS, "--out", tmp_path / f"out{suffix}")
    assert outcome.status == 0
    assert ("no place for the stations" in outcome.err) == (suffix != ".hypodesk")
    assert cli("info", tmp_path / f"out{suffix}", "--json").json["picks"] == 24


@pytest.mark.parametrize("suffix", [".xml", ".csv"])
def test_convert_writes_stations(cli, tmp_path, suffix):
    cli("convert", STATIONS, "--out", tmp_path / f"out{suffix}")
    assert cli("info", tmp_path / f"out{suffix}", "--json").json["stations"] == 17


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("info", "absent.mseed"), "absent.mseed: no such file"),
        (("locate", PICKS), "--stations"),
        (("locate", STATIONS, "--stations", STATIONS), "has no picks"),
        (("locate", PICKS, "--stations", PICKS), "has no stations"),
        ((*LOCATE, "--model", "mars"), "mars: is neither a file"),
        ((*LOCATE, "--method", "guess"), "geiger"),
        ((*LOCATE, "--depth", "nan"), "finite"),
        ((*LOCATE, "--depth", "9000"), "at most 750"),
        ((*LOCATE, "--depth", "deep"), "--depth"),
        (("convert", PICKS, "--out", "out.doc"), "names no format"),
        (("convert", PICKS, "--out", PICKS), "one of the inputs"),
        (("convert", PICKS, "--out", "/no/such/folder/a.xml"), "cannot be written"),
    ],
)
def test_bad_input_is_status_2_and_one_line(cli, arguments, cause):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err


def test_a_bad_row_is_named_and_the_rest_is_still_located(cli, tmp_path):
    (tmp_path / "p.csv").write_text(PICKS.read_text() + "KEV,P,noon,,,\n")
    outcome = cli("locate", tmp_path / "p.csv", "--stations", STATIONS, "--depth", "0", "--json")
    assert (outcome.status, outcome.json["events"][0]["n_used"]) == (2, 24)
    assert "p.csv, line 26" in outcome.err


def test_a_plugin_adds_a_subcommand_whose_flags_come_from_its_dataclass(cli):
    plugin_folder().mkdir(parents=True)
    (plugin_folder() / "double.py").write_text(
        "from dataclasses import dataclass\n"
        "from hypodesk.core import *\n"
        "@dataclass\n"
        "class Given:\n"
        "    size_km: float = parameter(1.0, minimum=0)\n"
        "run = lambda _, given: Report({'twice': 2 * given.size_km})\n"
        "plugin = Plugin('Double', [Subcommand('double', 'Double', run, parameters=Given)])\n"
    )
    assert cli("double", "--size-km", "4", "--json").json == {"twice": 8}
    assert cli("double", "--size-km", "-4").status == 2


def test_subcommands_need_no_qt():
    code = "import sys; from hypodesk.cli import main; main(); sys.exit('PySide6' in sys.modules)"
    assert hypodesk(*LOCATE, code=code).returncode == 0


def test_a_screenshot_needs_no_display_and_changes_no_project(cli, tmp_path):
    project, picture = tmp_path / "a.hypodesk", tmp_path / "a.png"
    cli("convert", PICKS, STATIONS, "--out", project)
    before = project.read_bytes()
    done = hypodesk(project, "--workspace", "locate", "--screenshot", picture)
    assert (done.returncode, done.stderr) == (0, "")
    image = QImage(str(picture))
    assert image.size().toTuple() == (1366, 768)
    colours = {image.pixelColor(x, y).name() for x in range(280, 760) for y in range(80, 500)}
    assert "#d55e00" in colours  # the epicentre's star, so the location had ended
    assert project.read_bytes() == before


BUSY_AT_EXIT = """
import sys, threading, numpy, scipy.fft
from PySide6.QtWidgets import QApplication, QMainWindow
from hypodesk.cli import main
from hypodesk.core import Session

def work(job):
    while True:
        began.set()
        for _ in range(3000):
            scipy.fft.rfft(numpy.ones(2**14))
        job.progress(0.0)

def close_while_busy(session, close=Session.close):
    session.jobs.submit("busy", "Busy", work, print)
    began.wait()
    close(session)

began, Session.close = threading.Event(), close_while_busy
status = main()
windows = [w for w in QApplication.topLevelWidgets() if isinstance(w, QMainWindow)]
print(began.is_set(), threading.active_count(), windows)
sys.exit(status)
"""


def test_closing_while_a_job_runs_leaves_nothing_for_pythons_exit(tmp_path):
    done = hypodesk("--screenshot", tmp_path / "a.png", code=BUSY_AT_EXIT)
    assert (done.returncode, done.stdout, done.stderr) == (0, "True 1 []\n", "")


def test_without_a_display_the_window_says_so():
    done = hypodesk()
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "no display" in done.stderr


def test_a_misspelt_subcommand_is_not_taken_for_a_file(cli):
    refused = cli("locat", "picks.csv", "--stations", "stations.csv")
    assert (refused.status, refused.err.split("; ")[-1]) == (2, "did you mean locate?\n")
    assert "the subcommands are info" in cli("pick").err
