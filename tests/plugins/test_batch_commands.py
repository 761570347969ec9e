"""`hypodesk locate` on a catalogue and `hypodesk scan`: here, on processes, and on Dask."""

import contextlib
import socket

import numpy as np
import pytest

from hypodesk.core.batch import BatchError, Failure, Placement, run_batch
from hypodesk.core.batch.work import KILLED
from hypodesk.earth import separation, travel_times
from hypodesk.folders import cache_folder, plugin_folder
from hypodesk.io import read_files
from hypodesk.methods.array import Slowness
from hypodesk.methods.array.synthetic import PlaneWave
from hypodesk.model import NS, Origin, Pick, parse_time
from support.batches import Cluster, powers, processes
from support.catalogues import T0, array_samples, write_array, write_catalogue

WAVES = [
    PlaneWave(time_s, Slowness.towards(backazimuth, slowness), 8.0, 1.2)
    for time_s, backazimuth, slowness in ((120, 300, 7), (299, 45, 13), (500, 180, 25))
]
PLUGIN = """
import os
from dataclasses import dataclass
from hypodesk.core import Locator, Plugin, parameter
from hypodesk.model import Origin

@dataclass(frozen=True)
class Given:
    north: float = parameter(0.0)

def first(picks, stations, tables, given, start=None):
    hour = picks[0].time_ns // (3600 * 10**9) % 24
    if hour == 1:
        raise KeyError("a slip")
    if hour == 2 and given.north == 2:
        os._exit(1)
    print("chatter") if given.north == 2 else None
    return Origin(time_ns=picks[0].time_ns, latitude=given.north + %d, longitude=hour)

plugin = Plugin("Mine", [Locator("first", "First", first, parameters=Given)])
"""


def install_plugin(latitude=10):
    plugin_folder().mkdir(parents=True, exist_ok=True)
    (plugin_folder() / "mine.py").write_text(PLUGIN.replace("%d", str(latitude)))


def catalogue(folder, count):
    picks, stations, truth = write_catalogue(folder, count)
    return ["locate", picks, "--stations", stations, "--json"], truth


@pytest.fixture(scope="module")
def samples():
    return array_samples(600, WAVES)


@pytest.fixture
def scan(tmp_path, samples):
    data, stations = write_array(tmp_path, samples, file_s=100)
    return ["scan", data, "--stations", stations, "--json"]


def seconds(outcome):
    return [round((parse_time(one["time"]) - T0) / NS) for one in outcome.json["detections"]]


def stop_at(monkeypatch, module, count):
    """Ctrl+C, once so many items are done."""

    def progress(done, total, note):
        if done >= count:
            raise KeyboardInterrupt

    name = f"hypodesk_plugins.{module}.terminal_progress"
    monkeypatch.setattr(name, lambda title: contextlib.nullcontext(progress))


def test_processes_locate_as_one_does_and_a_bad_event_stops_nothing(cli, tmp_path):
    command, truth = catalogue(tmp_path, 8)
    with command[1].open("a") as file:
        file.write("lonely,S01,P,2021-01-01T00:00:00\n")
    here = cli(*command)
    there = cli(*command, "--workers", "2", "--out", tmp_path / "out.xml")
    assert (there.status, there.out, there.err) == (0, here.out, here.err)
    *events, lonely = there.json["events"]
    assert "Too few readings" in lonely["error"]
    found = np.array([[event["latitude"], event["longitude"]] for event in events])
    assert separation(*found.T, *truth.T).distance_km.max() < 3
    origins = read_files([tmp_path / "out.xml"])[0].of(Origin)
    assert [len(origin.arrivals) for origin in origins] == [30] * 8


def test_a_users_locator_runs_in_the_workers_whatever_it_does(cli, tmp_path):
    install_plugin()
    command, _ = catalogue(tmp_path, 4)
    outcome = cli(*command, "--method", "first", "--north", "2", "--workers", "1")
    events = outcome.json["events"]
    assert [event.get("latitude") for event in events] == [12, None, None, 12]
    assert [event["error"] for event in events[1:3]] == ["KeyError: 'a slip'", KILLED.cause]
    assert outcome.status == 2
    assert "error: e00001: KeyError" in outcome.err


def test_locate_resumes_but_not_after_a_change(cli, tmp_path, monkeypatch):
    install_plugin()
    command = [*catalogue(tmp_path, 120)[0], "--method", "first", "--workers", "0"]
    with monkeypatch.context() as patch:
        stop_at(patch, "location.subcommand", 20)
        assert cli(*command).status == 130
    assert "Resumed" not in cli(*command, "--north", "1").err
    install_plugin(latitude=30)
    assert {event.get("latitude") for event in cli(*command).json["events"]} == {30, None}
    install_plugin()
    resumed = cli(*command)
    assert "Resumed: 19 of 120" in resumed.err
    assert resumed.out == cli(*command).out


def test_scan_finds_the_same_whatever_the_chunks(cli, scan):
    whole = cli(*scan)
    assert (whole.status, seconds(whole)) == (0, [120, 299, 500])
    for one, wave in zip(whole.json["detections"], WAVES, strict=True):
        assert one["backazimuth_deg"] == pytest.approx(wave.slowness.backazimuth_deg, abs=4)
        assert one["slowness_s_per_deg"] == pytest.approx(wave.slowness.s_per_deg, abs=0.6)
        assert one["relative_power"] > 0.6
    for chunk in (41, 150):
        assert cli(*scan, "--chunk", chunk).out == whole.out
    part = cli(
        *scan, "--chunk", 60, "--start", "2020-06-01T00:04:58", "--end", "2020-06-01T00:06:00"
    )
    assert part.json["detections"] == whole.json["detections"][1:2]
    assert whole.json["detections"][0]["time"] in cli(*scan[:-1]).out


@pytest.mark.parametrize("name", ["found.csv", "found.xml"])
def test_detections_open_as_picks(cli, scan, tmp_path, name):
    found = cli(*scan, "--out", tmp_path / name).json["detections"]
    (bundle,) = read_files([tmp_path / name])
    assert bundle.errors + bundle.warnings == []
    assert [
        (pick.station, pick.time_ns, pick.backazimuth_deg, pick.slowness_s_per_deg, pick.mode)
        for pick in bundle.of(Pick)
    ] == [
        ("GBAR", parse_time(d["time"]), d["backazimuth_deg"], d["slowness_s_per_deg"], "automatic")
        for d in found
    ]


def test_bad_files_are_named_and_the_rest_is_scanned(cli, scan):
    (scan[1] / "0000200.mseed").write_bytes(b"not a record")
    rotten = scan[1] / "0000300.mseed"
    content = bytearray(rotten.read_bytes())
    content[200:4096] = bytes([255]) * 3896  # its headers are sound, and its samples are not
    rotten.write_bytes(content)
    outcome = cli(*scan, "--chunk", 100)
    assert (outcome.status, seconds(outcome)) == (2, [120, 500])
    assert "0000200.mseed" in outcome.err
    assert outcome.err.count("0000300.mseed: its samples cannot be read") == 1


def test_scan_resumes_but_not_over_a_changed_file(cli, scan, tmp_path, monkeypatch):
    monkeypatch.setattr("hypodesk_plugins.slowness.scanning._FEW_SAMPLES", 0)
    command = [*scan, "--chunk", 100, "--workers", 0]
    with monkeypatch.context() as patch:
        stop_at(patch, "slowness.scan_subcommand", 3)
        assert cli(*command).status == 130
        resumable = set((cache_folder() / "batch").iterdir())
    resumed = cli(*command)
    assert "Resumed: 3 of" in resumed.err
    assert seconds(resumed) == [120, 299, 500]
    assert len(resumable - set((cache_folder() / "batch").iterdir())) == 1
    with monkeypatch.context() as patch:
        stop_at(patch, "slowness.scan_subcommand", 3)
        cli(*command)
    write_array(tmp_path, array_samples(600, WAVES[1:]), file_s=100)
    assert seconds(cli(*command)) == [299, 500]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--start", "2021-01-01T00:00:00"], "has no samples then"),
        (["--start", "2020-06-01T00:02:00", "--end", "2020-06-01T00:01:00"], "must be later"),
        (["--band", "12", "15"], "too high"),
        (["--out", "found.doc"], "names no format"),
        (["--out", "nowhere/found.csv"], "folder does not exist"),
    ],
)
def test_scan_refuses_bad_flags_in_one_line(cli, scan, flags, cause):
    outcome = cli(*scan, *flags)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err


def test_a_scheduler_that_does_not_answer_is_named(cli, tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("hypodesk.core.batch.cluster.CONNECT_S", 0.2)
    with socket.socket() as held:  # the port is this test's own, and nothing listens on it
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        outcome = cli(*catalogue(tmp_path, 1)[0], "--scheduler", address)
    assert outcome.status == 2
    assert f"no Dask scheduler answers at {address}" in outcome.err


@pytest.fixture
def cluster(tmp_path):
    """Its workers have a home of their own, with the travel times but none of the plugins."""
    pytest.importorskip("distributed")
    travel_times()
    (tmp_path / "far").mkdir()
    (tmp_path / "far" / "cache").symlink_to(cache_folder())
    started = Cluster(tmp_path, tmp_path / "far")
    try:
        started.start_scheduler()
        started.workers = [started.add_worker(), started.add_worker()]
        started.wait_for(2)
        yield started
    finally:
        started.close()


def test_dask_gives_the_local_results_also_when_a_worker_is_killed(cli, cluster, scan, tmp_path):
    on_dask, log = ["--scheduler", cluster.address], tmp_path / "log"
    where = Placement(scheduler=cluster.address)
    with run_batch(powers(log, raises=1, pause_s=0.05), where) as finished:
        assert finished.outcomes[1] == Failure("ArithmeticError: unlucky")
    assert processes(log) == {worker.pid for worker in cluster.workers}
    with (
        pytest.raises(BatchError, match="no negative powers"),
        run_batch(powers(log, power=-1), where),
    ):
        pass

    (tmp_path / "events").mkdir()
    locate, _ = catalogue(tmp_path / "events", 40)
    install_plugin()
    mine = [*locate, "--method", "first", "--north", "1"]
    assert cli(*mine, *on_dask).out == cli(*mine).out

    def kill_one(done, total, note):
        if done and cluster.workers[0].poll() is None:
            assert done < total / 2
            cluster.workers[0].kill()
            cluster.workers[0].wait()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hypodesk_plugins.location.catalogue._CHUNK", 4)
        progress = "hypodesk_plugins.location.subcommand.terminal_progress"
        patch.setattr(progress, lambda title: contextlib.nullcontext(kill_one))
        survived = cli(*locate, *on_dask)
    assert cluster.workers[0].returncode
    assert (survived.status, survived.out) == (0, cli(*locate).out)
    assert cli(*scan, "--chunk", 200, *on_dask).out == cli(*scan).out

    def kill_the_scheduler(done, total, note):
        if done:
            cluster.scheduler.kill()

    batch = powers(log, count=30, pause_s=0.02)
    with pytest.raises(BatchError, match="broke off"), run_batch(batch, where, kill_the_scheduler):
        pass
    with run_batch(batch, Placement(workers=0)) as finished:
        assert [one.value for one in finished.outcomes] == [n**2 for n in range(30)]
    assert finished.notes[0].startswith("Resumed")
