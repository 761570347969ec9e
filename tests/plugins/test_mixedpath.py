"""The Surface waves workspace, used with the mouse and the keys."""

import numpy as np
import obspy
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from hypodesk.earth import separation
from hypodesk.io.region_files import default_regions
from hypodesk.methods.surface import layered, trace_path
from hypodesk_plugins.mixedpath import state
from hypodesk_plugins.mixedpath.layers import marks
from hypodesk_plugins.mixedpath.live import live_waves
from support.desk import CONTROL, SHIFT, pixels
from support.rayleigh import PASADENA, curves_of, synthetic

TONGA = (-20.5, -174.0)


@pytest.fixture
def desk(start):
    return start(example="rayleigh", size=(1366, 768))


def regions(desk):
    return state.region_map(desk.session.project)


def name_at(desk, latitude, longitude):
    return regions(desk).names[regions(desk).partition.region_at(latitude, longitude)]


def result(desk):
    return live_waves(desk.session).chosen.value


def assert_drawn(desk, curves=None):
    """The curve on the screen is the synthetic of the model as it now is. It is returned."""
    item = desk.panel("surface-synthetic").equation_lines.items[1]
    made = synthetic(trace_path(regions(desk).partition, TONGA, PASADENA), curves)
    assert item.yData == pytest.approx(made.at(item.xData).real, abs=1e-9)
    return item.yData


def take_tool(desk, id):
    panel = desk.panel("map")
    desk.click(panel.tool_buttons[f"surface-{id}"])
    return panel.canvas


def vertex_near(desk, latitude, longitude):
    vertices = regions(desk).partition.vertices[:, ::-1]
    return vertices[separation(latitude, longitude, *vertices.T).distance_km.argmin()]


def test_dragging_a_vertex_moves_the_synthetic(desk):
    canvas, before = desk.panel("map").canvas, assert_drawn(desk)
    assert desk.window.size().toTuple() == (1366, 768)
    start, end = canvas.pixel_of(*vertex_near(desk, 23, -111)), canvas.pixel_of(20, -160)
    on_land, picture = result(desk).path.lengths_km[0], pixels(desk.panel("surface-synthetic"))

    desk.drag(canvas, start, end, release=False)
    assert desk.session.project.undo_label == ""
    assert result(desk).path.lengths_km[0] > on_land + 300
    assert np.abs(assert_drawn(desk) - before).max() > 0.1 * before.max()
    assert (pixels(desk.panel("surface-synthetic")) != picture).any()
    desk.key("Esc")
    desk.release(canvas, end)
    assert assert_drawn(desk) == pytest.approx(before)

    desk.drag(canvas, start, end)
    assert desk.session.project.undo_label == "Move a vertex"
    assert vertex_near(desk, 20, -160) == pytest.approx([20, -160], abs=1)
    assert assert_drawn(desk) != pytest.approx(before)
    desk.key("Ctrl+Z")
    assert regions(desk) == default_regions()
    assert assert_drawn(desk) == pytest.approx(before)


def test_vertices_are_inserted_and_deleted(desk):
    canvas, count = desk.panel("map").canvas, len(default_regions().partition.vertices)
    desk.drag(canvas, canvas.pixel_of(-55, 147), canvas.pixel_of(-55, 160))
    assert (name_at(desk, -55, 152), len(regions(desk).partition.vertices)) == (
        "Other ocean",
        count + 1,
    )
    desk.key("Ctrl+Z")
    desk.double_click(canvas, canvas.pixel_of(-55, 147))
    assert len(regions(desk).partition.vertices) == count + 1
    desk.key("Del")
    assert len(regions(desk).partition.vertices) == count


def test_a_region_is_added_drawn_painted_renamed_split_and_merged(desk):
    panel, canvas = desk.panel("surface-regions"), desk.panel("map").canvas
    desk.click(panel.buttons["surface.add"])
    for corner in ((20, 170), (20, -140), (-10, -140), (-10, 170)):
        desk.click(canvas, canvas.pixel_of(*corner))
    desk.key("Return")
    assert [name_at(desk, 5, lon) for lon in (179, -179, -130)] == ["Region 2"] * 2 + ["Pacific"]
    assert panel.table.rows[3].path_km > 2000

    take_tool(desk, "paint")
    desk.drag(canvas, canvas.pixel_of(-32, -142), canvas.pixel_of(-32, -112))
    assert {name_at(desk, -32.5, lon) for lon in range(-142, -111, 3)} == {"Region 2"}
    assert desk.session.project.undo_label == "Paint Region 2"

    desk.double_click(panel.table.viewport(), desk.cell(panel.table, panel.table.rows[3], "Region"))
    desk.type(panel.table.findChild(QLineEdit), "Swell")
    assert regions(desk).names[3] == "Swell"
    assert state.region_curves(desk.session.project)[3].curve == curves_of("pacific")[0].curve

    take_tool(desk, "split")
    desk.click(canvas, canvas.pixel_of(-20, -160))
    desk.double_click(canvas, canvas.pixel_of(30, -160))
    assert [name_at(desk, 5, lon) for lon in (-170, -150)] == ["Swell 2", "Swell"]

    desk.click(panel.buttons["surface.merge"])
    menu = QApplication.activePopupWidget()
    menu.setActiveAction(next(a for a in menu.actions() if a.text().endswith("into Continent")))
    QTest.keyClick(menu, Qt.Key.Key_Return)
    desk.activate()
    assert (name_at(desk, 5, -170), len(regions(desk).names)) == ("Continent", 4)
    assert_drawn(desk, curves_of("continent", "pacific", "otherocean", "pacific"))
    desk.key(*["Ctrl+Z"] * 6)
    assert regions(desk) == default_regions()


def test_an_outline_is_mended_or_refused_with_a_reason(desk):
    canvas = take_tool(desk, "draw")
    desk.click(canvas, canvas.pixel_of(45, -100), CONTROL)
    for corner in ((0, -170), (20, -140)):
        desk.click(canvas, canvas.pixel_of(*corner))
    desk.key("Return")
    assert "three corners" in desk.messages[-1]
    for corner in ((0, -140), (20, -170)):
        desk.click(canvas, canvas.pixel_of(*corner))
    desk.key("Return")
    assert any("crossed itself" in text for text in desk.messages)
    assert [name_at(desk, *at) for at in ((10, -165), (18, -155))] == ["Continent", "Pacific"]


def test_bending_a_curve_moves_its_group_curve_and_the_synthetic(desk):
    panel, before = desk.panel("surface-dispersion"), assert_drawn(desk)
    plot, old = panel.plot, curves_of("pacific")[0].curve
    group, at = panel.lines.items[-1].yData, plot.pixel_of(100, 4.0836)
    desk.drag(plot.viewport(), at, at + QPointF(0, 8))
    curves = state.region_curves(desk.session.project)
    change = np.subtract(curves[1].curve.phase_km_s, old.phase_km_s)
    assert (change.argmin(), change[0]) == (old.period_s.index(100), pytest.approx(0, abs=1e-4))
    assert np.abs(panel.lines.items[-1].yData - group).max() > abs(change.min())
    assert assert_drawn(desk, curves) != pytest.approx(before)
    desk.key("Ctrl+Z")
    at = plot.pixel_of(100, 4.0836)
    desk.drag(plot.viewport(), at, at + QPointF(0, 3), SHIFT)
    assert desk.session.project.undo_label == "Bend the curve of Pacific"
    desk.key("Ctrl+Z")
    desk.double_click(plot.viewport(), plot.pixel_of(100, 4.0836))
    assert 100 not in state.region_curves(desk.session.project)[1].curve.period_s


def test_the_curves_stay_zoomed_through_an_edit(desk):
    panel = desk.panel("surface-dispersion")
    plot, whole = panel.plot, np.ptp(panel.plot.viewRange(), axis=1)
    desk.wheel(plot.viewport(), plot.pixel_of(50, 3.9796), 5)
    close, at = plot.viewRange(), plot.pixel_of(50, 3.9796)
    assert (np.ptp(close, axis=1) < whole / 2).all()
    desk.drag(plot.viewport(), at, at + QPointF(0, 6))
    assert (desk.session.project.undo_label, plot.viewRange()) == (
        "Bend the curve of Pacific",
        close,
    )
    desk.click(panel.whole)
    assert np.ptp(plot.viewRange(), axis=1) == pytest.approx(whole, rel=0.05)


def test_a_curve_comes_from_a_layered_model_or_from_another_curve(desk):
    pytest.importorskip("disba")
    panel = desk.panel("surface-layered")
    desk.type(panel.form.editor("water_km"), "4")
    desk.click(panel.compute)
    curves = state.region_curves(desk.session.project)
    assert curves[1].source == "iasp91 under 4 km of water"
    assert 1 / curves[1].curve.phase_slowness(0.01) == pytest.approx(4.09, abs=0.06)
    assert_drawn(desk, curves)
    menu = desk.panel("surface-dispersion").sources
    menu.popup(desk.window.pos())
    menu.setActiveAction(next(a for a in menu.actions() if "PREM" in a.text()))
    QTest.keyClick(menu, Qt.Key.Key_Return)
    desk.activate()
    assert_drawn(desk, curves_of("continent", "prem", "otherocean"))


def test_settings_and_ends_are_live_and_refusals_say_why(desk):
    path, shown = desk.panel("surface-path"), desk.panel("surface-synthetic")
    desk.choose(path.form.editor("arc"), "major")
    assert path.distance.text().startswith("284.01°")
    assert "covers 9%" in shown.notes.text()
    desk.key("Ctrl+Z")
    desk.type(path.form.editor("high_hz"), "0.05")
    assert "not extrapolated" in shown.hint
    desk.type(path.form.editor("high_hz"), "0.03")
    desk.type(path.ends.editor("epicentre"), "-34.148, 61.829")
    assert "antipode" in shown.hint
    desk.click(path.back)
    assert_drawn(desk)
    canvas = desk.panel("map").canvas
    desk.drag(canvas, canvas.pixel_of(*PASADENA), canvas.pixel_of(0, -140))
    assert shown.figures.text() == "No record to compare with"
    assert result(desk).site.place == pytest.approx((0, -140), abs=1)
    desk.choose(path.station, "XX.PAS")
    assert shown.figures.text().startswith("Correlation 0.9")


def test_every_view_of_the_example_and_the_fit(desk):
    session, path = desk.session, desk.panel("surface-path")
    mixtures = []
    for kind in ("Atlantic", "Continental", "Pacific"):
        desk.choose(path.event_choice, f"{kind} path (synthetic)")
        assert result(desk).site.label == "XX.PAS"
        mixtures.append(result(desk).path.lengths_km.argmax())
    assert mixtures == [2, 0, 1]
    for id in ("delays", "source", "groups", "section"):
        panel = desk.panel(f"surface-{id}")
        assert panel.hint == ""
        assert all(np.isfinite(item.yData).all() for item in panel.lines.items)
        assert len(panel.lines.items[0].yData) > 1
    section = desk.panel("surface-section").plot
    row = section.getViewBox().mapViewToScene(QPointF(200, section.rows["XX.UPP"]))
    desk.click(section.viewport(), section.mapFromScene(row))
    assert session.selection.station == "XX.UPP"
    table = desk.panel("surface-table").table
    before = np.median([row.comparison.correlation for row in table.rows])
    mark = next(mark for mark in marks(session, ()) if mark.station_label == "XX.PAS")
    after_s = (mark.time_ns - session.origin().time_ns) / 1e9
    assert (mark.label, after_s) == ("R1", pytest.approx(8449 / 3.98, abs=5))

    fit = desk.panel("surface-fit")
    assert "of 21 records" in fit.summary.text()
    desk.click(fit.use)
    assert session.project.undo_label == "Use the fitted curves"
    desk.panel("surface-table")
    assert max(abs(row.comparison.lag_s) for row in table.rows) <= 3
    assert np.median([row.comparison.correlation for row in table.rows]) > before
    desk.key("Ctrl+Z")
    assert [c.curve for c in state.region_curves(session.project)] == [c.curve for c in curves_of()]
    assert desk.window.size().toTuple() == (1366, 768)


def test_files_go_out_by_the_menu_and_come_in_by_dropping(desk, tmp_path):
    for title, name in (("the regions", "a.geojson"), ("the synthetic as SAC", "a.sac")):
        desk.answer_file_dialog(tmp_path / name)
        desk.menu("Surface waves", f"Export {title}")
    (trace,) = obspy.read(str(tmp_path / "a.sac"))
    assert (trace.id, trace.stats.starttime.ns) == ("SY.PAS..LXZ", desk.session.origin().time_ns)
    (tmp_path / "a.csv").write_text("period,pacific_phase\n20,4\n300,4\n")
    desk.drop(tmp_path / "a.csv")
    assert np.ptp(result(desk).arrival_s) < 10
    desk.menu("Surface waves", "Use the three regions on 5°")
    assert name_at(desk, -72, -150) == "Continent"
    desk.drop(tmp_path / "a.geojson")
    assert name_at(desk, -72, -150) == "Pacific"
    assert_drawn(desk)


def test_an_empty_project_offers_to_place_a_path(desk, monkeypatch):
    monkeypatch.setattr(layered, "has_disba", lambda: False)
    desk.menu("File", "New project")
    shown, canvas = desk.panel("surface-synthetic"), desk.panel("map").canvas
    assert "needs an epicentre" in shown.hint
    assert "pip install" in desk.panel("surface-layered").hint
    desk.menu("Surface waves", "Place a path")
    desk.drag(canvas, canvas.pixel_of(0, -30), canvas.pixel_of(0, 30))
    assert shown.hint == ""
    assert result(desk).path.distance_deg == pytest.approx(60, abs=2)


def test_nothing_is_computed_in_other_workspaces(desk):
    live = live_waves(desk.session)
    desk.panel("surface-fit")
    desk.panel("surface-groups")
    desk.menu("View", "Locate")
    assert not any((live.scene, live.chosen.value, live.paths.value, live.fit.value))
    desk.menu("View", "Surface waves")
    assert (live.chosen.value.image is None, live.fit.value is None) == (False, True)
    desk.menu("View", "Locate")
    assert desk.panel("surface-synthetic").hint == ""
    desk.menu("Surface waves", "Place a path")
    assert (desk.session.workspace, desk.session.map_tool) == ("surface", "surface-place")
