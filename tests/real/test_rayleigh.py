"""Synthetics against real long-period records."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from hypodesk.methods.surface import FitSettings, fit_curves
from support.rayleigh import PAPER, curves_of, real_paths
from support.real_data import truth


@pytest.fixture(scope="module")
def paths(data):
    return list(real_paths(data))


@pytest.fixture(scope="module")
def gimel(paths):
    return [path for path in paths if ".GIMEL." in path.record.seed_id]


def median(paths, **model):
    return np.median([path.compared(**model).correlation for path in paths])


def arguments(folder, id):
    known = truth(folder)
    centroid, site = known["centroid"], next(s for s in known["stations"] if id in s["id"])
    return [
        *("rayleigh", "--json", "--event", centroid["lat"], centroid["lon"]),
        *("--station", site["lat"], site["lon"], "--time", centroid["time"]),
        *("--record", folder / "waveforms.mseed"),
    ]


def test_three_regions_beat_one_global_curve(gimel):
    three = median(gimel)
    assert len(gimel) == 61
    assert three >= 0.66
    assert three >= median(gimel, curves=curves_of(*["global"] * 3)) + 0.07
    assert median(gimel, cells=True, segments=True) >= 0.66


def test_path_by_path_it_agrees_with_the_reference_run(paths, data):
    with (data / "rayleigh" / "expected.csv").open() as file:
        known = {(r["event"], r["id"]): r for r in csv.DictReader(file) if r["model"] == "three"}
    apart = []
    for path in paths:
        ours, row = path.compared(cells=True, segments=True), known[path.event, path.record.seed_id]
        apart.append([ours.correlation - float(row["cc"]), ours.lag_s - float(row["lag_s"])])
    correlation, lag_s = np.percentile(np.abs(apart), 85, axis=0)
    assert correlation < 0.02
    assert lag_s < 5


@pytest.mark.parametrize(
    ("event", "id", "least"), [("201507180227A", "IU.ULN", 0.90), ("201001122153A", "II.AAK", 0.85)]
)
def test_counts_and_stationxml_on_the_command_line(cli, data, event, id, least):
    folder = data / "rayleigh" / event
    result = cli(*arguments(folder, id), "--stations", folder / "stations.xml")
    assert (result.status, result.err) == (0, "")
    assert result.json["correlation"] >= least
    beside = cli(*arguments(folder, id))
    assert beside.json["correlation"] == result.json["correlation"]
    assert "taken from" in beside.err
    as_written = cli(*arguments(folder, id), "--instrument", "station", "--gain")
    assert as_written.json["correlation"] >= least


def test_the_station_is_found_among_many_by_its_position(cli, data):
    assert cli(*arguments(data / "rayleigh" / "201509162254A", "ANMO")).json["record"] == (
        "IU.ANMO.00.LHZ"
    )


def test_the_fit_helps_paths_that_were_left_out_of_it(gimel):
    delays, scores = [path.delays() for path in gimel], []
    for fold in range(5):
        kept = [record for place, record in enumerate(delays) if place % 5 != fold]
        fit = fit_curves(kept, curves_of(), PAPER, FitSettings())
        curves = [replace(fitted.before, curve=fitted.curve) for fitted in fit.curves]
        scores += [path.compared(curves).correlation for path in gimel[fold::5]]
    whole = fit_curves(delays, curves_of(), PAPER, FitSettings())
    assert np.median(scores) > median(gimel)
    assert whole.after_s < whole.left_out_s < whole.before_s


def test_real_records_in_the_window(start, data, tmp_path):
    from obspy import UTCDateTime
    from obspy.core.event import Catalog, Event, Origin

    folder = data / "rayleigh" / "201509162254A"
    centroid = truth(folder)["centroid"]
    origin = Origin(
        time=UTCDateTime(centroid["time"]), latitude=centroid["lat"], longitude=centroid["lon"]
    )
    Catalog([Event(origins=[origin])]).write(str(tmp_path / "event.xml"), "QUAKEML")
    files = [tmp_path / "event.xml", folder / "stations.xml", folder / "waveforms.mseed"]
    desk = start(files=files, workspace="surface")
    table = desk.panel("surface-table").table
    assert [bool(row.comparison and row.record.in_metres) for row in table.rows] == [True] * 14
    anmo = next(row for row in table.rows if row.site.label == "IU.ANMO")
    desk.click(table.viewport(), desk.cell(table, anmo, "Station"))
    assert anmo.comparison.correlation == pytest.approx(0.78, abs=0.03)
    assert f"{anmo.comparison.correlation:.2f}" in desk.panel("surface-synthetic").figures.text()


def test_a_bare_record_is_compared_once_its_ends_are_typed(start, data):
    folder = data / "rayleigh" / "200801051101A"
    known = truth(folder)
    source, (site,) = known["centroid"], known["stations"]
    desk = start(files=[folder / "waveforms.mseed"], workspace="surface")
    form = desk.panel("surface-path").ends
    for name, place in (("epicentre", source), ("station", site)):
        desk.type(form.editor(name), f"{place['lat']}, {place['lon']}")
    assert "Give the origin time" in desk.panel("surface-synthetic").notes.text()
    desk.type(form.editor("time"), source["time"])
    comparison = desk.session.service("surface-waves").chosen.value.comparison
    assert comparison.correlation > 0.7
    assert abs(comparison.lag_s) < 60
