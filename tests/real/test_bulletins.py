import numpy as np
import pytest

from hypodesk.io import read_file
from hypodesk.model import Origin, Pick, Station, Waveform
from support.real_data import miss_km, truth


@pytest.mark.parametrize(("name", "limit_km"), [("nts", 3.5), ("wells", 5.0)])
def test_median_mislocation_with_the_depth_fixed(cli, data, name, limit_km):
    misses = []
    for folder in sorted((data / "bulletins" / name).iterdir()):
        known = truth(folder)
        files = (folder / "picks.csv", "--stations", folder / "stations.csv")
        (event,) = cli("locate", *files, "--depth", known["depth_km"], "--json").json["events"]
        misses.append(miss_km(event["latitude"], event["longitude"], known))
    assert len(misses) >= 25
    assert np.median(misses) <= limit_km


@pytest.mark.parametrize("depth", [(), ("--depth", "5")])
def test_spitak_from_its_isf_and_the_registry_as_they_are(cli, data, depth):
    folder = data / "bulletins"
    (bulletin,) = (folder / "spitak/original").glob("*.isf")
    outcome = cli(
        "locate", bulletin, "--stations", folder / "stations/isc_stalist", *depth, "--json"
    )
    (event,) = outcome.json["events"]
    assert outcome.status == 0
    assert miss_km(event["latitude"], event["longitude"], truth(folder / "spitak/19670130")) < 15
    assert "isc_stalist, line 30413" in outcome.err  # a comma for a decimal point


def test_spitak_in_the_window(start, data):
    folder = data / "bulletins"
    desk = start(workspace="locate")
    desk.drop(*(folder / "spitak/original").glob("*.isf"), folder / "stations/isc_stalist")
    origin = desk.session.origin()
    assert miss_km(origin.latitude, origin.longitude, truth(folder / "spitak/19670130")) < 15
    assert len(desk.panel("origins").table.rows) == 7
    assert len(desk.panel("arrivals").table.rows) == 255


def test_spitak_keeps_every_pick_through_a_project_and_quakeml(cli, data, tmp_path):
    (bulletin,) = (data / "bulletins/spitak/original").glob("*.isf")
    cli("convert", bulletin, "--out", tmp_path / "a.hypodesk")
    cli("convert", tmp_path / "a.hypodesk", "--out", tmp_path / "a.xml")
    before, after = read_file(bulletin), read_file(tmp_path / "a.xml")
    assert set(after.of(Pick)) == set(before.of(Pick))
    assert [origin.depth_km for origin in after.of(Origin)] == [0, 6, 5, 33, 10, 11]


def test_sac_headers_give_the_stations(data):
    bundle = read_file(
        next((data / "picking/corinth_20100120/original/sac_sample").glob("*PYR.SHZ*"))
    )
    (station,) = bundle.header_stations
    assert (station.label, station.latitude, station.elevation_m) == (
        "CL.PYR",
        pytest.approx(38.4102, abs=1e-4),
        596,
    )
    assert bundle.of(Waveform)[0].station == "PYR"
    assert bundle.of(Station) == []


def test_every_array_opens_in_the_window_with_its_traces_drawn(start, data):
    desk = start()
    for folder in sorted((data / "arrays").iterdir()):
        desk.key("Ctrl+N")
        desk.drop(folder)
        rows = desk.panel("traces").canvas.frame.rows
        assert rows, folder.name
        assert all(row.pyramid for row in rows), folder.name
        assert [text for text, level in desk.window.messages.entries if level == "error"] == []
