"""The Design workspace, with the mouse and the keys."""

import json
import re
from xml.etree import ElementTree

import numpy as np
import obspy
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication, QLabel
from scipy.io import netcdf_file

from hypodesk.core import Caption, Raster
from hypodesk.earth import separation, travel_times
from hypodesk.earth.geodesy import geographic
from hypodesk.earth.land import is_land
from hypodesk.methods.network import Network, Scenario, score_points
from hypodesk.methods.network.rotation import mean_offset_km
from hypodesk.model import Station
from hypodesk_plugins.network import optimising, state, wording
from hypodesk_plugins.network.records import Candidates, Design, Zone, arrays_of
from hypodesk_plugins.network.scoring import outcome_of
from support.desk import CONTROL, SHIFT


@pytest.fixture
def kara(start):
    return start(example="kara-network", size=(1366, 768))


def design(desk):
    return state.current(desk.session)


def canvas(desk):
    return desk.panel("map").canvas


def pixel(desk, label):
    station = design(desk).station(design(desk).row_of(label))
    return canvas(desk).pixel_of(station.latitude, station.longitude)


def drawn(desk, kind):
    return [item.shape for item in canvas(desk).shapes if isinstance(item.shape, kind)]


def figure(desk, score, column="Worst"):
    return desk.cell_text(desk.panel("design-scores").table, score, column)


def afresh(desk, score):
    """The worst over the target, from the design's own columns."""
    now, session = design(desk), desk.session
    network = Network.at(now.latitude, now.longitude, noise_nm=now.noise_nm, weight=now.weight)
    points, scenario = state.target(session).region().samples(), state.stored(session, Scenario)
    return score_points(points, network[np.array(now.enabled)], scenario, travel_times())[
        score
    ].max()


def type_in_cell(desk, table, row, title, text):
    desk.click(table.viewport(), desk.cell(table, row, title))
    desk.double_click(table.viewport(), desk.cell(table, row, title))
    desk.type(QApplication.focusWidget(), text)


def test_dragging_a_station_changes_the_score_and_undo_restores_it(kara):
    session, before, was = kara.session, design(kara), afresh(kara, "epicentre")
    assert kara.window.size().toTuple() == (1366, 768)
    assert figure(kara, "epicentre") == wording.number(was)
    (first,), stored = drawn(kara, Raster), dict(session.project.rows())
    assert first.values.shape == (200, 200)

    to, said = canvas(kara).pixel_of(68, 62), []
    session.readout.connect(said.append)
    kara.move(canvas(kara), to)
    there = first.values[
        np.abs(first.latitude - 68).argmin(), np.abs(first.longitude - 62).argmin()
    ]
    assert float(said[-1].removeprefix("Epicentre error (km): ")) == pytest.approx(there, rel=0.02)
    kara.drag(canvas(kara), pixel(kara, "PKK"), to, release=False)
    (draft,) = drawn(kara, Raster)
    assert draft.values.size < first.values.size
    assert (draft.limits, draft.latitude[0]) == (first.limits, first.latitude[0])
    assert figure(kara, "epicentre") == wording.number(afresh(kara, "epicentre"))
    assert dict(session.project.rows()) == stored

    kara.release(canvas(kara), to)
    moved = design(kara).station(design(kara).row_of("PKK"))
    assert separation(68, 62, moved.latitude, moved.longitude).distance_km < 10
    assert figure(kara, "epicentre") == wording.number(afresh(kara, "epicentre"))
    assert afresh(kara, "epicentre") < 0.9 * was
    assert drawn(kara, Raster)[0].values.shape == (200, 200)
    assert session.stations().find("", "PKK", 0).station.latitude == 60.0052

    kara.key("Ctrl+Z")
    assert design(kara) == before
    assert np.array_equal(drawn(kara, Raster)[0].values, first.values, equal_nan=True)
    kara.drag(canvas(kara), pixel(kara, "PKK"), to, release=False)
    kara.key("Esc")
    kara.release(canvas(kara), to)
    assert (design(kara), figure(kara, "epicentre")) == (before, wording.number(was))


def test_add_lock_switch_off_weigh_and_delete(kara):
    chart, before = canvas(kara), design(kara)
    kara.double_click(chart, chart.pixel_of(76, 64))
    assert design(kara).labels == (*before.labels, "N01")
    with_it = figure(kara, "epicentre")

    kara.click(chart, pixel(kara, "N01"), SHIFT)
    locked = design(kara)
    kara.drag(chart, pixel(kara, "N01"), chart.pixel_of(70, 50))
    kara.key("Del")
    assert design(kara) == locked
    assert kara.messages == ["Unlock N01 first."]
    kara.click(chart, pixel(kara, "N01"), SHIFT)
    kara.click(chart, pixel(kara, "N01"), CONTROL)
    assert with_it != figure(kara, "epicentre") == wording.number(afresh(kara, "epicentre"))
    kara.key("Del")
    assert design(kara) == before

    table, was = kara.panel("design-stations").table, afresh(kara, "epicentre")
    type_in_cell(kara, table, "NRI", "Weight", "0,25")
    type_in_cell(kara, table, "KBS", "Noise (nm)", "500")
    type_in_cell(kara, table, "KBS", "Noise (nm)", "-1")
    assert "must be from" in kara.messages[-1]
    now = design(kara)
    assert (now.weight[now.row_of("NRI")], now.noise_nm[now.row_of("KBS")]) == (0.25, 500)
    assert afresh(kara, "epicentre") > was
    assert figure(kara, "epicentre") == wording.number(afresh(kara, "epicentre"))
    table.setFocus()
    kara.key("Ctrl+A", "L")
    assert all(design(kara).locked)
    kara.key(*["Ctrl+Z"] * 8)
    assert (design(kara), kara.session.project.undo_label) == (before, "")


def test_the_loss_of_a_station_is_listed_and_mapped(kara):
    scores = kara.panel("design-scores")
    assert "Worst failure: NRI" in scores.note.text()
    kara.choose(scores.other, "vs: the selected station fails")
    kara.click(canvas(kara), pixel(kara, "NRI"))
    kara.click(scores.difference, QPointF(8, scores.difference.height() / 2))
    outcome, table = outcome_of(kara.session), kara.panel("design-stations").table
    loss = outcome.other.figures["epicentre"].mean - outcome.own.figures["epicentre"].mean
    assert kara.cell_text(table, "NRI", "Loss") == wording.number(loss, signed=True)
    (change,) = drawn(kara, Raster)
    assert change.colours == "diverging"
    assert np.nanmin(change.values) > -1e-6 < 100 < np.nanmax(change.values)


def test_optimise_within_drawn_limits_and_compare(kara, start, tmp_path):
    chart, panel, before = canvas(kara), kara.panel("design-optimiser"), design(kara)
    kara.click(kara.panel("map").tool_buttons["design.forbidden"])
    kara.drag(chart, chart.pixel_of(78, 45), chart.pixel_of(72, 70))
    (forbidden,) = state.zones(kara.session, "forbidden")
    kara.type(panel.budget.editor("count"), "2")
    kara.click(panel.run)

    better = design(kara)
    assert (better.name, better.labels[-2:]) == ("Stations of 1997 + 2", ("N01", "N02"))
    new = arrays_of(better).vectors[-2:]
    assert is_land(*geographic(new)).all()
    assert not forbidden.region().contains(new).any()
    k, gain = panel.curve.getData()
    assert k.tolist() == [0, 1, 2]
    assert gain[0] > gain[1] > gain[2] == pytest.approx(afresh(kara, "epicentre"), rel=1e-4)
    assert figure(kara, "epicentre", "vs") == wording.number(gain[0])

    maps = kara.panel("design-compare").maps
    old, now, change = (each.shapes[0].shape for each in maps)
    assert old.limits == now.limits
    both = np.isfinite(old.values * now.values)
    assert change.values[both] == pytest.approx(100 * (now.values / old.values - 1)[both])
    kara.wheel(maps[0], maps[0].rect().center(), 2)
    assert maps[0].view.scale == maps[1].view.scale == maps[2].view.scale

    kara.answer_file_dialog(tmp_path / "plan")
    kara.key("Ctrl+S")
    kara.close()
    again = start(files=list(tmp_path.glob("plan*")), workspace="design")
    assert state.designs(again.session) == [before, better]
    assert again.panel("design-optimiser").curve.getData()[1].tolist() == gain.tolist()


def test_only_unlocked_stations_are_moved(kara):
    kara.menu("Design", "Lock or unlock all")
    kara.click(canvas(kara), pixel(kara, "PKK"), SHIFT)
    before, was = design(kara), afresh(kara, "epicentre")
    kara.choose(kara.panel("design-optimiser").budget.editor("action"), "Move the unlocked")
    kara.key("F10")
    moved = np.flatnonzero(np.array(design(kara).latitude) != before.latitude)
    assert moved.tolist() == [before.row_of("PKK")]
    assert afresh(kara, "epicentre") < was


def test_the_optimiser_can_be_stopped(kara):
    panel = kara.panel("design-optimiser")
    kara.type(panel.budget.editor("count"), "100")
    panel.run.click()
    QApplication.processEvents()
    assert (panel.run.text(), panel.progress.isVisible()) == ("Stop", True)
    kara.click(panel.run)
    assert not optimising.is_running(kara.session)
    assert (panel.run.text(), len(state.designs(kara.session))) == ("Optimise", 1)


def test_regions_candidates_and_a_hexagonal_cover(kara):
    session, chart, tools = kara.session, canvas(kara), kara.panel("map").tool_buttons
    kara.click(tools["design.candidates"])
    for place in ((66, 60), (69, 66), (66, 60)):
        kara.click(chart, chart.pixel_of(*place))
    assert session.project.all(Candidates)[0].latitude == pytest.approx([69], abs=0.1)
    kara.click(tools["design.target"])
    for place in ((64, 40), (64, 55), (70, 48)):
        kara.click(chart, chart.pixel_of(*place))
    kara.key("Return")
    kara.drag(chart, chart.pixel_of(70, 48), chart.pixel_of(72, 48))
    (zone,) = session.project.all(Zone)
    assert zone.latitude == pytest.approx([64, 64, 72], abs=0.1)

    kara.menu("Design", "New design", "Hexagonal")
    form = kara.panel("design-layout").form
    kara.click(form.switches["magnitude"], QPointF(8, form.switches["magnitude"].height() / 2))
    kara.type(form.editor("magnitude"), "2")
    assert 1.9 < afresh(kara, "threshold") <= 2
    kara.type(form.editor("magnitude"), "-3")
    assert form.value().magnitude == 2
    assert "straight above" in kara.panel("design-layout").warning.text()


def test_try_it_locates_the_event_and_keeps_real_stations_apart(kara):
    session, real = kara.session, kara.session.project.all(Station)
    expected = outcome_of(session).own.figures["epicentre"]
    kara.click(kara.panel("map").tool_buttons["design.try"])
    kara.click(canvas(kara), canvas(kara).pixel_of(73, 62))
    assert session.workspace == "locate"
    assert session.event().synthetic
    assert {pick.network for pick in session.picks()} == {"SY"}
    origin = session.origin()
    assert (origin.id, origin.n_used, origin.depth_km) == ("live", 17, 0)
    assert separation(73, 62, origin.latitude, origin.longitude).distance_km < 2 * expected.worst
    assert origin.ellipse.major_km == pytest.approx(expected.mean, rel=0.4)
    assert session.stations().find("", "KEV", 0).station in real
    kara.key("Ctrl+Z")
    assert (session.project.events(), session.project.all(Station)) == ([], real)


def test_from_nothing_to_a_degenerate_design_and_back(start):
    desk = start(example="local", workspace="design")
    assert outcome_of(desk.session) is None
    desk.click(desk.panel("design-layout").from_project)
    assert len(design(desk).labels) == len(desk.session.stations().stations)
    desk.menu("Design", "New design", "Empty")
    desk.click(desk.panel("map").tool_buttons["design.add"])
    chart = canvas(desk)
    for step, word in enumerate(("there is one", "there are two", "one great circle")):
        desk.click(chart, chart.rect().center() + QPointF(0, 60 * step).toPoint())
        assert word in drawn(desk, Caption)[0].text
        texts = [label.text() for label in desk.window.findChildren(QLabel)]
        texts += [figure(desk, name) for name in desk.panel("design-scores").table.rows]
        assert not re.search(r"\b(nan|inf)\b", " ".join(texts))
    assert figure(desk, "epicentre") == wording.NONE
    desk.click(chart, chart.rect().center() + QPointF(90, 0).toPoint())
    assert not drawn(desk, Caption)
    desk.type(desk.panel("design-layout").name, "Plan B")
    assert [each.name for each in state.designs(desk.session)] == ["Existing stations", "Plan B"]
    desk.menu("Design", "Delete the design")
    desk.menu("Design", "Delete the design")
    assert not desk.session.project.all(Design)
    assert not drawn(desk, Raster)


def test_a_polyhedron_is_rotated_by_hand_and_by_search(kara):
    kara.menu("Design", "New design", "Icosahedron")
    layout, chart = kara.panel("design-layout"), canvas(kara)
    kara.type(layout.form.editor("level"), "1")
    assert layout.facts["Edges"].text() == "3,527 to 4,003 km"
    stars = kara.panel("map").shapes_of("design.triangles")[-1]
    assert len(stars.vectors) == 12

    kara.click(kara.panel("map").tool_buttons["design.rotate"])
    kara.drag(chart, pixel(kara, "S01"), chart.pixel_of(60, 30))
    assert (design(kara).latitude[0], design(kara).longitude[0]) == pytest.approx((60, 30), abs=1)
    assert layout.facts["J1"].text() == "0.267 (at best 0.267)"
    turned = arrays_of(design(kara)).vectors
    kara.type(layout.form.editor("level"), "0")
    assert arrays_of(design(kara)).vectors == pytest.approx(turned[:12], abs=1e-6)

    kara.menu("Design", "Rotate nearest")
    sites = arrays_of(state.designs(kara.session)[0]).vectors
    assert mean_offset_km(arrays_of(design(kara)).vectors, sites) < mean_offset_km(
        turned[:12], sites
    )
    on_land = outcome_of(kara.session).layout.on_land
    kara.menu("Design", "Rotate most")
    assert outcome_of(kara.session).layout.on_land > on_land
    assert kara.session.project.undo_label == "Rotate Icosahedron"


def test_the_array_response_follows_a_dragged_element(start):
    desk = start(example="array-design", size=(1366, 768))
    panel = desk.window.docks.panel("design-array")
    assert panel.isVisible()
    before = panel.response
    # Elements 2.5 km apart repeat at 1 / (2.5 km × 2 Hz), less the width of a lobe.
    assert before.aliasing_s_per_km == pytest.approx(0.2 - 0.013, abs=0.004)
    at = pixel(desk, "CN.YKR1")
    desk.drag(canvas(desk), at, at + QPointF(-60, 150), release=False)
    assert panel.response.limits.aperture_km > before.limits.aperture_km + 2
    desk.key("Esc")
    assert np.array_equal(panel.response.power, before.power)
    desk.release(canvas(desk), at)
    desk.type(panel.form.editor("high_hz"), "4")
    assert panel.response.aliasing_s_per_km == pytest.approx(before.aliasing_s_per_km / 2)
    desk.choose(desk.panel("design-layout").choice, "Warramunga (WRA)")
    assert panel.response.limits.aperture_km == pytest.approx(26.3, abs=0.3)

    desk.menu("Design", "New design", "Cross")
    desk.click(desk.panel("map").tool_buttons["design.rotate"])
    middle = pixel(desk, "A01")
    desk.drag(canvas(desk), middle + QPointF(0, -200), middle + QPointF(100, -173), SHIFT)
    assert design(desk).recipe["azimuth_deg"] == pytest.approx(30, abs=2)


def test_exports_read_back(kara, tmp_path):
    kara.click(canvas(kara), pixel(kara, "NRI"), SHIFT)
    kara.click(canvas(kara), pixel(kara, "KEV"), CONTROL)
    on = design(kara).without([design(kara).row_of("KEV")])
    for title, name in (
        ("StationXML", "a.xml"),
        ("CSV", "a.csv"),
        ("Geo", "a.geojson"),
        ("KML", "a.kml"),
    ):
        kara.answer_file_dialog(tmp_path / name)
        kara.menu("Design", "Export", f"The design's stations as {title}")
    sites = obspy.read_inventory(tmp_path / "a.xml")[0]
    assert {s.code: s.latitude for s in sites} == dict(zip(on.labels, on.latitude, strict=True))
    point = json.loads((tmp_path / "a.geojson").read_text())["features"][0]["geometry"]
    assert point["coordinates"] == [32.99229, 67.60615, 200]
    marks = ElementTree.parse(tmp_path / "a.kml").findall(".//{*}coordinates")
    assert (len(marks), marks[0].text) == (16, "32.99229,67.60615,200.0")

    kara.answer_file_dialog(tmp_path / "a.nc")
    kara.menu("Design", "Export", "The score grids as netCDF")
    with netcdf_file(tmp_path / "a.nc", mmap=False) as file:
        shown = drawn(kara, Raster)[0].values
        assert np.allclose(file.variables["epicentre_km"][:], shown, equal_nan=True)
    for name in ("a.csv", "a.geojson"):
        kara.answer_file_dialog(tmp_path / name)
        kara.menu("Design", "New design", "From a file")
        read = design(kara)
        assert read.name.startswith("a")
        assert (read.labels, read.longitude, read.locked) == (on.labels, on.longitude, on.locked)
    assert kara.messages == []


def test_a_target_candidates_and_a_design_come_from_files(kara, tmp_path):
    ring = [[60, 72], [61, 72], [61, 73], [60, 72]]
    (tmp_path / "t.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    (tmp_path / "s.csv").write_text("station,lat,lon\nA,70,60\nB,75,60\nC,73,80\nD,68,50\n")
    for id, name in (
        ("open.target", "t.geojson"),
        ("open.candidates", "s.csv"),
        ("new.file", "s.csv"),
    ):
        command = kara.window.commands.commands[f"design.{id}"]
        kara.answer_file_dialog(tmp_path / name)
        kara.menu(*command.menu.split("/"), command.title)
    target = state.target(kara.session)
    assert (min(target.longitude), max(target.latitude)) == (60, 73)
    assert kara.session.project.all(Candidates)[0].latitude == (70, 75, 73, 68)
    assert design(kara).longitude == (60, 60, 80, 50)


def test_a_deleted_trial_takes_its_stations_with_it(start):
    desk = start(example="kara-network")
    session = desk.session
    before = set(session.project.all(Station))
    desk.click(desk.panel("design-event").trial)
    with_trial = set(session.project.all(Station))
    assert {station.network for station in with_trial - before} == {"SY"}
    desk.menu("Event", "Delete event")
    assert set(session.project.all(Station)) == before
    desk.key("Ctrl+Z")
    assert set(session.project.all(Station)) == with_trial
