from dataclasses import replace
from types import SimpleNamespace

import obspy
import pytest
from ellipticipy import ellipticity_correction
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtWidgets import QApplication

from hypodesk.model import NS, Event, Origin
from hypodesk.model.sub_networks import SubNetwork
from hypodesk_plugins.location import layers
from support.desk import SHIFT
from support.synthetic import taup


def reading(table, station, phase):
    return next(r for r in table.rows if (r.pick.station, r.pick.phase) == (station, phase))


def shown(desk):
    table = desk.panel("arrivals").table
    solid = desk.panel("map").shapes_of("stations")[1].shape
    return (
        [r.pick.station for r in table.rows if not r.is_used],
        desk.panel("location").facts["Fit"].text(),
        list(solid.labels),
    )


def test_switch_off_relocate_and_undo_keep_table_count_gap_and_map_agreed(start):
    desk = start(example="kara-sea")
    table, before = desk.panel("arrivals").table, shown(desk)
    for phase in ("Pn", "Sn"):
        desk.click(
            table.viewport(), desk.cell(table, reading(table, "NRI", phase), "Use", switch=True)
        )
    unused, fit, stations = shown(desk)
    assert (unused, "NRI" in stations, "NRI" in before[2]) == (["NRI", "NRI"], False, True)
    assert "22 used, gap 27" in fit
    desk.key("Ctrl+Z", "Ctrl+Z")
    assert shown(desk) == before


def test_a_change_of_model_moves_markers_and_residuals_together(start):
    desk = start(example="kara-sea")
    for name in ("iasp91", "ak135"):
        desk.choose(desk.panel("location").model, name)
        origin, marker = desk.session.origin(), desk.panel("traces").sites["KEV"].predicted["Sn"]
        row = reading(desk.panel("arrivals").table, "KEV", "Sn")
        assert (row.pick.time_ns - marker) / NS == pytest.approx(row.arrival.residual_s, abs=1e-4)
        ray = taup(name).get_ray_paths(0.001, row.arrival.distance_deg, ["S"])[0]
        expected = ray.time + ellipticity_correction(ray, row.arrival.azimuth_deg, origin.latitude)
        assert (marker - origin.time_ns) / NS == pytest.approx(expected, abs=0.05)


def test_the_depth_is_fixed_through_the_generated_form(desk):
    form = desk.panel("location").form
    desk.click(form.switches["depth_km"], QPoint(6, form.switches["depth_km"].height() // 2))
    desk.type(form.editor("depth_km"), "12.5")
    assert desk.panel("location").facts["Depth"].text() == "12.5 km, fixed"
    desk.panel("traces").canvas.setFocus()
    desk.key("Ctrl+Z", "Ctrl+Z")
    assert not desk.session.origin().depth_fixed
    assert not form.switches["depth_km"].isChecked()


def test_too_few_picks_show_a_reason_and_no_number(desk):
    table = desk.panel("arrivals").table
    desk.click(table.viewport(), desk.cell(table, table.rows[2], "Station"))
    desk.click(table.viewport(), desk.cell(table, table.rows[-1], "Station"), SHIFT)
    desk.key("Del")
    panel = desk.panel("location")
    assert "Too few readings: 2 usable" in panel.warnings.text()
    assert not panel.position.isVisible()
    assert desk.panel("map").shapes_of("origins") == []


def test_cells_can_be_typed_into_and_a_slip_changes_nothing(desk):
    table, pick = desk.panel("arrivals").table, desk.pick("SY01", "P")
    for title, text in (("Time", "09:41:30.2"), ("± (s)", "0,25"), ("± (s)", "big")):
        desk.double_click(table.viewport(), desk.cell(table, reading(table, "SY01", "P"), title))
        desk.type(QApplication.focusWidget(), text)
    changed = desk.pick("SY01", "P")
    assert (changed.time_ns - pick.time_ns, changed.uncertainty_s) == (20_000_000, 0.25)
    assert "'big' is not a number" in desk.messages[0]


def test_f5_keeps_an_origin_which_later_picks_leave_alone(desk):
    desk.key("F5", "F5")
    live, kept = desk.session.project.origins("local")
    assert (kept.latitude, desk.session.event().preferred_origin_id) == (live.latitude, kept.id)
    at = desk.trace_point("SY02..HHZ", desk.pick("SY02", "P").time_ns)
    desk.drag(desk.panel("traces").canvas, at, at + QPointF(5, 0))
    table = desk.panel("origins").table
    assert table.rows[1] == kept
    assert table.rows[0].latitude != kept.latitude
    desk.click(table.viewport(), desk.cell(table, kept, "Origin"))
    assert desk.session.origin() == kept
    desk.menu("Event", "Delete this origin")
    assert [origin.id for origin in table.rows] == ["live"]


def test_a_selection_made_in_one_panel_lights_up_in_the_others(start):
    desk = start(example="kara-sea")
    table, residuals = desk.panel("arrivals").table, desk.panel("residuals")
    row, plot = reading(table, "NRI", "Sn"), residuals.by_azimuth
    at = plot.getViewBox().mapViewToScene(QPointF(row.arrival.azimuth_deg, row.arrival.residual_s))
    desk.click(plot.viewport(), plot.mapFromScene(at))
    assert table.selected_rows() == [row]
    assert desk.panel("map").shapes_of("stations")[-1].shape.latitude == [69.43]
    canvas = desk.panel("map").canvas
    desk.click(canvas, canvas.pixel_of(69.7553, 27.0067))
    assert table.selected_rows()[0].pick.station == "KEV"
    assert desk.panel("stations").table.selected_rows()[0].code == "KEV"


def test_a_pick_of_a_code_in_two_networks_is_warned_of_and_can_be_settled(start, tmp_path):
    desk = start(example="kara-sea")
    desk.key("F5")
    (tmp_path / "more.csv").write_text(
        "network,station,latitude,longitude\nAA,TWIN,70,30\nBB,TWIN,0,0\n"
    )
    desk.drop(tmp_path / "more.csv")
    desk.session.edit("Add", replace(desk.pick("KEV", "Pn"), id="twin", station="TWIN"))
    desk.settle()
    assert "could be AA.TWIN or BB.TWIN" in desk.panel("location").warnings.text()
    table = desk.panel("arrivals").table
    at = desk.cell(table, reading(table, "TWIN", "Pn"), "Station")
    desk.click(table.viewport(), at)
    desk.context_menu(table.viewport(), at, "TWIN is AA.TWIN")
    assert reading(table, "TWIN", "Pn").arrival.distance_deg < 11


def test_events_are_stepped_through_and_deleted(start, tmp_path):
    desk = start(example="kara-sea")
    desk.key("F5")
    (tmp_path / "p.csv").write_text("event,station,phase,time\nlater,KEV,P,2001-01-01T00:00:00\n")
    desk.drop(tmp_path / "p.csv")
    assert (desk.session.event().name, len(desk.panel("arrivals").table.rows)) == ("later", 1)
    desk.key("Ctrl+[")
    assert len(desk.panel("arrivals").table.rows) == 24
    desk.menu("Event", "Delete event")
    assert [event.name for event in desk.panel("events").table.rows] == ["later"]
    desk.key("Ctrl+Z", "Ctrl+[")
    assert len(desk.panel("origins").table.rows) == 3


def test_export_from_the_menu(desk, tmp_path):
    desk.answer_file_dialog(tmp_path / "event")
    desk.menu("File", "Export", "QuakeML")
    (event,) = obspy.read_events(tmp_path / "event.xml")
    assert (len(event.picks), event.preferred_origin().latitude) == (
        12,
        desk.session.origin().latitude,
    )
    assert event.comments[0].text == "Synthetic data"


def test_a_setting_is_greyed_while_it_has_no_effect(start):
    desk = start(example="kara-sea")
    panel, group = (
        desk.panel("location"),
        desk.session.project.all(SubNetwork, desk.session.event().id)[0],
    )
    assert not panel.form.editor("clock_s").isEnabled()
    desk.session.edit("Own clock", replace(group, own_clock=True))
    desk.settle()
    assert panel.form.editor("clock_s").isEnabled()
    desk.choose(panel.method, "J0")
    assert not panel.form.editor("sector_deg").isEnabled()
    desk.choose(panel.form.editor("grouping"), "sectors")
    assert panel.form.editor("sector_deg").isEnabled()


def test_the_other_events_fill_in_when_their_origins_are_slow_to_read(start, monkeypatch):
    desk, clock = start(example="kara-sea"), iter([0, 0, 0, 1])
    monkeypatch.setattr(layers, "time", SimpleNamespace(thread_time=lambda: next(clock, 1)))
    now, place = desk.session.event().time_ns, {"latitude": 70, "longitude": 50}
    events = [Event(id=str(n), name=str(n), time_ns=now + n * NS) for n in range(1, 9)]
    desk.session.edit("Add", *events, *(Origin(event_id=e.id, time_ns=0, **place) for e in events))
    desk.settle()
    assert len(desk.panel("map").shapes_of("events")[0].shape.latitude) == 8
