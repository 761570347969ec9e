"""Locating with the mouse."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from hypodesk.core import Caption, Raster
from hypodesk.earth import VelocityModel, separation
from hypodesk.earth.geodesy import geographic
from hypodesk.methods.location import studies as science
from hypodesk.model import NS, Origin
from hypodesk_plugins.location.marks import corrected_times
from hypodesk_plugins.location.records import drawn_lines, selected_line, sub_networks
from hypodesk_plugins.location.studies import result
from hypodesk_resources import resource
from support.desk import NO_KEYS, SHIFT

KARA = (resource("kara_sea_1997_picks.csv"), "--stations", resource("kara_sea_1997_stations.csv"))
JIH = ("--group", "A=FINES,KAF,KBS,KEV,SDF,SPITS", "B=ARU,JOF,KJN,NRI,PKK,SUF,VAF")


def off_km(origin, other):
    return float(
        separation(origin.latitude, origin.longitude, other.latitude, other.longitude).distance_km
    )


def truth(desk):
    return desk.session.project.get(Origin, "truth", desk.session.selection.event_id)


def take(desk, tool):
    panel = desk.panel("map")
    desk.click(panel.tool_buttons[tool])
    return panel.canvas


def pixel(desk, place):
    return QPointF(desk.panel("map").canvas.pixel_of(place.latitude, place.longitude))


def click_stations(desk, *codes):
    for code in codes:
        station = next(s for s in desk.session.stations().stations if s.code == code)
        desk.click(desk.panel("map").canvas, pixel(desk, station))


def lasso(desk, corners, keys=NO_KEYS):
    canvas = desk.panel("map").canvas
    points = [canvas.pixel_of(*corner) for corner in corners]
    desk.press(canvas, points[0], keys)
    for point in points[1:]:
        desk.move(canvas, point)
    desk.release(canvas, points[-1], keys)


def drawn(desk, layer, kind):
    shapes = (getattr(item, "shape", item) for item in desk.panel("map").shapes_of(layer))
    return [shape for shape in shapes if isinstance(shape, kind)]


def test_bisectors_are_drawn_follow_the_picks_and_are_hidden_deleted_and_saved(start, tmp_path):
    desk = start(example="salmon")
    session, canvas = desk.session, take(desk, "bisector")
    click_stations(desk, "S32", "S14", "S23")
    (bisector,) = result(session, "yzx").drawn
    assert bisector.labels == ("SY.S14", "SY.S23", "SY.S32")
    assert "needs two bisectors" in desk.panel("location").warnings.text()
    click_stations(desk, "S10", "S22", "S36")
    assert session.origin().method == "yzx"
    assert off_km(session.origin(), truth(desk)) < 40

    pick = desk.pick("S23", "Pn")
    session.project.preview(replace(pick, time_ns=pick.time_ns + 2 * NS))
    desk.settle()
    moved_km = np.linalg.norm(result(session, "yzx").drawn[0].induced - bisector.induced) * 6371
    assert moved_km == pytest.approx(2 * 8.1, rel=0.15)  # two seconds of Pn
    session.project.preview()
    desk.settle()

    first, second = drawn_lines(session)
    middle = geographic(bisector.sites[1] + bisector.induced)
    desk.click(canvas, canvas.pixel_of(*map(float, middle)))
    assert selected_line(session) == first
    desk.key("Del")
    assert drawn_lines(session) == [second]
    desk.key("Ctrl+Z")
    table = desk.panel("lines").table
    desk.click(table.viewport(), desk.cell(table, second, "Show", switch=True))
    assert len(result(session, "yzx").drawn) == 1

    desk.answer_file_dialog(tmp_path / "salmon")
    desk.key("Ctrl+S")
    desk.activate()
    desk.close()
    reopened = start(files=[tmp_path / "salmon.hypodesk"])
    assert drawn_lines(reopened.session) == [first, replace(second, hidden=True)]


def test_lassoed_sub_networks_give_j0_and_a_drawn_ray_joins_them(start):
    desk = start(example="taiwan-strait")
    session, panel = desk.session, desk.panel("sub-networks")
    geiger = off_km(session.origin(), truth(desk))
    for group in sub_networks(session):
        desk.click(panel.table.viewport(), desk.cell(panel.table, group, "Picks"))
        desk.menu("Locate", "Delete the selected sub-network")
    assert result(session, "j0") is None

    take(desk, "lasso")
    lasso(desk, [(23, 115.7), (26.4, 116.5), (26.4, 119.8), (24, 119)])
    lasso(desk, [(21.8, 119.9), (22.6, 119.9), (22.6, 121.5), (21.8, 121.5)])
    assert "Group B has too few picks" in drawn(desk, "j0", Caption)[0].text
    lasso(desk, [(22.6, 119.9), (24.3, 119.9), (24.3, 121.9), (22.6, 121.9)], SHIFT)
    assert [(g.name, len(g.stations)) for g in sub_networks(session)] == [("A", 12), ("B", 10)]
    assert drawn(desk, "j0", Caption) == []
    desk.choose(desk.panel("location").method, "J0")
    assert session.origin().depth_km == 13
    assert off_km(session.origin(), truth(desk)) < 0.25 * geiger

    canvas, before = take(desk, "ray"), session.origin().ellipse
    desk.drag(canvas, canvas.pixel_of(22, 117), pixel(desk, truth(desk)))
    (ray,) = result(session, "j0").other_rays
    assert ray.azimuth_deg == pytest.approx(
        float(separation(22, 117, 22.52, 118.75).azimuth_deg), abs=1
    )
    assert session.origin().ellipse.minor_km < before.minor_km

    desk.menu("Locate", "Group by network code")
    assert [group.name for group in sub_networks(session)] == ["FA", "SL"]
    desk.menu("Locate", "Propose sub-networks")
    assert off_km(session.origin(), truth(desk)) < 0.5 * geiger


def test_a_sub_network_with_its_own_model_is_fitted_and_marked_by_it(start):
    desk = start(example="kara-sea")
    panel, session = desk.panel("sub-networks"), desk.session
    first = sub_networks(session)[0]
    session.edit(
        "All",
        replace(first, stations=tuple(p.station for p in session.picks())),
        delete=(sub_networks(session)[1],),
    )
    desk.choose(desk.panel("location").method, "Geiger")
    plain = session.origin()
    desk.choose(desk.panel("location").model, "ak135")
    everywhere = session.origin()
    desk.choose(desk.panel("location").model, "iasp91")
    desk.click(panel.table.viewport(), desk.cell(panel.table, panel.table.rows[0], "Picks"))
    desk.choose(panel.model, "ak135")
    assert off_km(session.origin(), everywhere) < 0.05 < 1 < off_km(plain, everywhere)
    marks = list(corrected_times(session, []))
    arrival = next(a for a in everywhere.arrivals if a.pick_id == session.picks()[0].id)
    assert (session.picks()[0].time_ns - marks[0].time_ns) / NS == pytest.approx(
        arrival.residual_s, abs=0.01
    )


def test_a_dragged_trial_epicentre_moves_residuals_and_markers_and_follows_the_picks(start):
    desk = start(example="local", workspace="locate")
    session, canvas, live = desk.session, desk.panel("map").canvas, desk.session.origin()
    marker, at = desk.panel("traces").sites["XX.SY01"].predicted["P"], pixel(desk, live)
    desk.drag(canvas, at, at + QPointF(40, 0), release=False)
    trial = session.origin()
    assert (trial.label, trial.rms_s > 5 * live.rms_s) == ("Trial", True)
    assert f"rms {trial.rms_s:.2f} s" in desk.panel("location").facts["Fit"].text()
    residual = next(a for a in trial.arrivals if a.pick_id == desk.pick("SY01", "P").id).residual_s
    moved = desk.panel("traces").sites["XX.SY01"].predicted["P"]
    assert moved > marker
    assert (desk.pick("SY01", "P").time_ns - moved) / NS == pytest.approx(residual, abs=1e-3)
    desk.key("Esc")
    desk.release(canvas, at)
    assert session.project.origins("local") == [live] == [session.origin()]

    desk.drag(canvas, at, at + QPointF(40, 0))
    session.edit("Off", replace(desk.pick("SY01", "P"), use_time=False))
    desk.settle()
    assert (session.origin().longitude, session.origin().n_used) == (
        pytest.approx(trial.longitude),
        trial.n_used - 1,
    )
    desk.click(desk.panel("location").keep)
    assert session.project.preferred_origin(session.event()).label == "Trial 1"
    desk.key("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert session.origin() == live


def test_misfit_circles_hyperbola_depth_and_jackknife_of_a_local_event(start):
    desk = start(example="local", workspace="locate")
    session, origin = desk.session, desk.session.origin()
    assert session.service("location-studies").results == {}
    session.run_command("layer.misfit")
    session.run_command("layer.circles")
    take(desk, "hyperbola")
    click_stations(desk, "SY01", "SY05")
    (raster,) = drawn(desk, "misfit", Raster)
    assert np.unravel_index(raster.values.argmin(), raster.values.shape) == (35, 35)
    assert np.isnan(desk.panel("map").shapes_of("circles")[0].shape.latitude).sum() == 6
    table = desk.panel("lines").table
    assert float(desk.cell_text(table, table.rows[0], "Off (km)")) < 0.5

    assert len(desk.panel("jackknife").table.rows) == 6
    plot = desk.panel("depth").plot
    assert f"Least at {origin.depth_km:.0f} km" in desk.panel("depth").summary.text()
    assert result(session, "jackknife") is None
    desk.click(
        plot.viewport(), plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(20, 0.1)))
    )
    assert (session.origin().depth_fixed, session.origin().depth_km) == (
        True,
        pytest.approx(20, abs=0.3),
    )


def test_kara_sea_with_jihs_groups_compared_by_every_method_and_under_other_crusts(
    start, monkeypatch
):
    monkeypatch.setattr(science, "CRUSTS", (VelocityModel("ak135"),))
    desk = start(example="kara-sea")
    groups = desk.panel("sub-networks").table
    assert float(desk.cell_text(groups, groups.rows[0], "Axis (°)")) == pytest.approx(100, abs=10)
    desk.key("Shift+F5", "Shift+F5")
    table = desk.panel("origins").table
    kept = {origin.method: origin for origin in table.rows[2:]}
    assert (list(kept), len(table.rows)) == (["correlated", "geiger", "j0", "yzx", "burmin"], 7)
    assert float(desk.cell_text(table, kept["j0"], "Off (km)")) < 30
    ring = desk.panel("map").shapes_of("inspection")[0].shape
    radius = separation(72.6484, 57.3517, ring.latitude, ring.longitude).distance_km
    assert np.pi * radius**2 == pytest.approx(1000)

    assert "The first run takes" in desk.panel("sensitivity").hint
    desk.menu("Locate", "Try other crusts")
    usual, other = desk.panel("sensitivity").table.rows
    assert off_km(usual.j0, kept["j0"]) < 0.001 < off_km(usual.geiger, other.geiger)


def test_a_ground_truth_calibrates_its_neighbour_until_it_is_out_of_reach(start):
    desk = start(example="taiwan-strait")
    session, known, event = desk.session, truth(desk), desk.session.event()
    desk.menu("Locate", "Take as ground truth")
    assert off_km(session.origin(), known) > 20  # never by its own truth
    day = 86_400 * NS
    again = [replace(p, event_id="again", time_ns=p.time_ns + day) for p in session.picks()]
    session.edit(
        "Add", replace(event, id="again", name="Again", time_ns=event.time_ns + day), *again
    )
    session.select(event_id="again")
    panel = desk.panel("calibration")
    assert off_km(session.origin(), known) < 0.5
    assert "22 of 22 times are calibrated" in panel.summary.text()
    desk.double_click(
        panel.table.viewport(), desk.cell(panel.table, panel.table.rows[0], "Reach (km)")
    )
    desk.type(QApplication.focusWidget(), "1")
    assert off_km(session.origin(), known) > 5


@pytest.mark.parametrize("method", ["correlated", "j0", "yzx", "burmin"])
def test_every_locator_runs_from_the_command_line(cli, method):
    outcome = cli("locate", *KARA, "--method", method, "--depth", 0, *JIH, "--json")
    (event,) = outcome.json["events"]
    miss = separation(event["latitude"], event["longitude"], 72.6484, 57.3517).distance_km
    assert (outcome.status, event["method"], event["depth_km"]) == (0, method, 0)
    assert miss < (30 if method in ("correlated", "j0") else 200)
    assert "no station is called ARU" in outcome.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--group", "KEV,SDF"), "is not of the form A=STA,STA"),
        (("--group", "A=KEV", "--group", "A=SDF"), "A is given twice"),
        (("--group-model", "A=ak135"), "no --group has that name"),
    ],
)
def test_a_bad_group_is_named(cli, flags, cause):
    outcome = cli("locate", *KARA, *flags)
    assert (outcome.status, cause in outcome.err) == (2, True)


def test_two_stations_with_equal_times_give_the_plain_bisector(start):
    desk = start(example="salmon")
    one, other = desk.pick("S14", "Pn"), desk.pick("S23", "Pn")
    desk.session.edit("Move", replace(other, time_ns=one.time_ns))
    take(desk, "bisector")
    click_stations(desk, "S14", "S23")
    (line,) = drawn_lines(desk.session)
    (bisector,) = result(desk.session, "yzx").drawn
    assert line.stations == ("SY.S14", "SY.S23")
    assert bisector.induced == pytest.approx(bisector.sites[0])


def test_the_form_chooses_linear_interpolation_and_sliding_sectors(start):
    desk = start(example="salmon")
    session, panel = desk.session, desk.panel("location")
    for method, field, choice in (
        ("YZX", "interpolation", "linear"),
        ("J0", "grouping", "sectors"),
    ):
        titles = map(panel.method.itemText, range(panel.method.count()))
        desk.choose(panel.method, next(title for title in titles if method in title))
        before = session.origin()
        desk.choose(panel.form.editor(field), choice)
        assert session.origin().method == method.lower()
        assert off_km(session.origin(), before) > 0.01
        assert off_km(session.origin(), truth(desk)) < 40


def test_the_rays_of_arrays_join_j0_until_they_are_switched_off(start):
    desk = start(example="kara-sea")
    session, panel = desk.session, desk.panel("location")
    desk.choose(panel.method, "J0")
    arrays = {pick.station for pick in session.picks() if pick.backazimuth_deg is not None}
    assert len(result(session, "j0").other_rays) >= len(arrays) > 1
    before, switch = session.origin(), panel.form.editor("array_rays")
    desk.click(switch, QPointF(6, switch.height() / 2))
    assert len(result(session, "j0").other_rays) == 0
    assert off_km(session.origin(), before) > 0.01
