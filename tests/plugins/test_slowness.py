"""The Array workspace, used with the mouse and the keys."""

from dataclasses import replace

import numpy as np
import obspy
import pytest
from PySide6.QtCore import QPointF

from hypodesk.core import TimeWindow
from hypodesk.earth import separation, travel_times
from hypodesk.folders import plugin_folder
from hypodesk.methods.array import Slowness
from hypodesk.model import LIVE_ORIGIN, NS, Event, Origin, Station
from hypodesk_plugins.slowness import examples
from support.arrays import plot_pixel
from support.desk import CONTROL


@pytest.fixture
def desk(start):
    return start(example="teleseism", size=(1366, 768))


def service(desk):
    return desk.session.service("array")


def arrival(phase):
    ray = travel_times().predict(phase, examples.TELESEISM_DEG, examples.TELESEISM_DEPTH_KM)
    return examples.TELESEISM_NS + round(float(ray.time_s) * NS), float(ray.slowness_s_per_deg)


def shown_beam(desk, title="Beam"):
    return next(
        row for row in desk.panel("traces").canvas.frame.rows if row.title == title
    ).pyramid.trace


def swing(desk):
    window = desk.session.window
    return np.abs(shown_beam(desk).cut(window.start_ns, window.end_ns).segments[0].samples).max()


def ray_azimuth(desk):
    ray = desk.panel("map").shapes_of("array-ray")[0].shape
    return float(
        separation(ray.latitude[0], ray.longitude[0], ray.latitude[5], ray.longitude[5]).azimuth_deg
    )


def window_on(desk, phase):
    time_ns = arrival(phase)[0]
    desk.session.select_window(TimeWindow(time_ns - 2 * NS, time_ns + 5 * NS))
    desk.settle()


def test_dragging_the_cursor_moves_the_beam_the_ray_and_the_pick(desk):
    picker, session = desk.panel("slowness"), desk.session
    plot, (p_ns, p_slowness) = picker.plot, arrival("P")
    assert (desk.window.width(), desk.window.height()) == (1366, 768)
    assert ray_azimuth(desk) == pytest.approx(58, abs=0.5)
    assert service(desk).locating.location.value.distance_deg == pytest.approx(47, abs=1.5)
    on_peak, aside = swing(desk), plot.pixel_of(Slowness.towards(270, 6))

    desk.drag(plot, plot.pixel_of(plot.wave), aside, release=False)
    assert swing(desk) < 0.4 * on_peak
    assert ray_azimuth(desk) == pytest.approx(270, abs=1)
    assert service(desk).locating.location.value.distance_deg == pytest.approx(70.5, abs=2)
    desk.release(plot, aside)
    assert session.picks() == []
    desk.key("Return")
    (pick,) = session.picks()
    assert (pick.station, pick.phase) == ("GBAR", "P")
    assert (pick.backazimuth_deg, pick.slowness_s_per_deg) == (
        pytest.approx(270, abs=1),
        pytest.approx(6, abs=0.1),
    )
    desk.key("Ctrl+Z")
    assert session.picks() == []

    desk.double_click(plot, aside)
    assert swing(desk) == on_peak
    desk.click(picker.accept)
    (pick,) = session.picks()
    assert abs(pick.time_ns - p_ns) < 0.1 * NS
    assert pick.slowness_s_per_deg == pytest.approx(p_slowness, abs=0.2)
    assert pick.slowness_uncertainty_s_per_deg == pytest.approx(0.5, abs=0.02)
    assert pick.backazimuth_uncertainty_deg == pytest.approx(np.degrees(0.5 / p_slowness), abs=0.2)


def test_keys_nudge_the_cursor_and_escape_gives_up_a_drag(desk):
    plot = desk.panel("slowness").plot
    for azimuth in (0, 90, 180):
        desk.click(plot, plot.pixel_of(Slowness.towards(azimuth, 8)))
        assert abs((ray_azimuth(desk) - azimuth + 180) % 360 - 180) < 1
    before = plot.wave
    desk.key("Right", "Right", "Up")
    assert plot.wave.backazimuth_deg - before.backazimuth_deg == pytest.approx(1)
    assert plot.wave.s_per_deg - before.s_per_deg == pytest.approx(0.05)
    held = plot.wave
    desk.drag(plot, plot.centre, plot.centre + QPointF(40, 0), release=False)
    desk.key("Esc")
    desk.release(plot, plot.centre)
    assert plot.wave == held


def test_the_picker_follows_the_window_and_later_phases_give_distance_and_depth(desk):
    picker, session = desk.panel("slowness"), desk.session
    desk.click(picker.accept)
    time_ns, slowness = arrival("PcP")
    canvas = desk.panel("traces").canvas
    desk.menu("Traces", "Show all")
    ends = [desk.trace_point("Beam", time_ns + seconds * NS) for seconds in (-3, 6)]
    desk.drag(canvas, *ends, CONTROL, release=False)
    assert picker.plot.wave.s_per_deg == pytest.approx(slowness, abs=0.2)
    desk.release(canvas, ends[1], CONTROL)
    desk.click(picker.accept)
    window_on(desk, "pP")
    desk.click(picker.accept)
    assert [pick.phase for pick in session.picks()] == ["P", "pP", "PcP"]

    panel = desk.panel("array-location")
    desk.click(panel.form.editor("solve"), QPointF(7, 8))
    desk.click(panel.keep)
    known, live, kept = (
        session.project.get(Origin, id, "teleseism")
        for id in ("catalogue", LIVE_ORIGIN, session.project.origins("teleseism")[-1].id)
    )
    assert (kept.method, kept.depth_fixed, kept.depth_km) == (
        "array",
        False,
        pytest.approx(120, abs=10),
    )
    for origin in (kept, live):  # the second is Geiger's, from the same picks
        assert (
            separation(
                origin.latitude, origin.longitude, known.latitude, known.longitude
            ).distance_deg
            < 1
        )

    session.select(pick_id=session.picks()[2].id)
    desk.settle()
    assert session.window.start_ns < time_ns < session.window.end_ns
    assert picker.plot.wave.s_per_deg == pytest.approx(slowness, abs=0.2)


def test_a_pick_set_on_the_beam_keeps_its_time_when_it_is_given_a_direction(desk):
    canvas = desk.panel("traces").canvas
    desk.move(canvas, desk.trace_point("Beam", arrival("P")[0] + NS))
    desk.key("F1")
    picked = desk.pick("GBAR", "P")
    desk.key("Ctrl+Shift+A")
    (pick,) = desk.session.picks()
    assert (pick.id, pick.time_ns, pick.backazimuth_deg) == (
        picked.id,
        picked.time_ns,
        pytest.approx(58, abs=1),
    )


def test_flagged_elements_are_left_out_until_they_are_mended(desk):
    table = desk.panel("array-elements").table

    def toggle(code, column):
        row = next(row for row in table.rows if row.label.endswith(code))
        desk.click(table.viewport(), desk.cell(table, row, column, switch=True))

    def used():
        return len(service(desk).feed.used.data.geometry)

    flags = {row.label[3:]: row.state for row in table.rows if not row.used}
    assert flags == {examples.NOISY: "noisy", examples.REVERSED: "reversed"}
    assert "√N is 4.2" in desk.panel("array-elements").gain.text()
    toggle(examples.REVERSED, "Flip")
    assert used() == 19
    clean = service(desk).measuring.value.relative_power
    toggle(examples.NOISY, "Use")
    assert (used(), service(desk).measuring.value.relative_power < 0.9 * clean) == (20, True)
    desk.key("Ctrl+Z", "Ctrl+Z")
    assert used() == 18


def test_an_array_takes_a_far_station_and_can_be_forgotten(desk):
    session, table = desk.session, desk.panel("array-elements").table
    far = next(s for s in session.project.all(Station) if s.code == "GBB01")
    session.edit("Move a station far away", replace(far, latitude=20.0))
    desk.settle()
    assert [(row.label, row.used) for row in table.rows if row.state == "outside"] == [
        (far.label, False)
    ]
    desk.click(table.viewport(), desk.cell(table, table.rows[-1], "Use", switch=True))
    assert far.label in service(desk).feed.used.data.geometry.names
    desk.menu("Array", "Forget")
    assert len(service(desk).feed.array.elements) == 19
    desk.menu("Array", "New array")
    assert [
        len(array.elements)
        for array in service(desk).feed.arrays
        if array == service(desk).feed.array
    ] == [20]


def test_a_click_on_a_scan_a_rung_or_a_row_of_lags_steers_the_beam(desk):
    scan, (time_ns, slowness) = desk.panel("array-scan"), arrival("PcP")
    desk.choose(scan.span, "3 min")

    def click(y):
        x = (time_ns + NS - scan.scanning.value.vespagram.start_ns // (60 * NS) * 60 * NS) / NS
        desk.click(scan.plot.viewport(), plot_pixel(scan.plot, x, y))
        return service(desk).wave

    assert click(11).s_per_deg == pytest.approx(11, abs=0.15)
    assert desk.session.window.start_ns < time_ns + NS < desk.session.window.end_ns
    desk.choose(scan.kind, "Slowness against time")
    assert click(slowness + 0.6).s_per_deg == pytest.approx(slowness, abs=0.25)
    desk.choose(scan.kind, "Vespagram in azimuth")
    assert click(200).backazimuth_deg == pytest.approx(200, abs=3)

    plot = desk.panel("array-ladder").plots[2]
    desk.click(plot.viewport(), plot_pixel(plot, 2, 4.45))
    assert service(desk).wave.s_per_deg == pytest.approx(4.4)
    table = desk.panel("array-lags").table
    desk.click(table.viewport(), desk.cell(table, table.rows[2], "Method"))
    assert (table.rows[2].method, service(desk).wave) == ("Arms, whole samples", table.rows[2].wave)
    assert scan.caption.text() != f"at {service(desk).wave.s_per_deg:.2f} s/deg"  # behind its tab
    assert desk.panel("array-scan").caption.text() == f"at {service(desk).wave.s_per_deg:.2f} s/deg"


def test_every_estimator_finds_the_peak_and_a_bad_window_has_a_reason(desk):
    picker = desk.panel("slowness")
    for title in ("Capon", "Nth-root TAP"):
        desk.choose(picker.estimator, title)
        assert picker.plot.wave.s_per_deg == pytest.approx(arrival("P")[1], abs=0.2)
    desk.click(picker.response)
    assert (picker.plot.disc.title, picker.plot.disc.values.max()) == (
        "Array response",
        pytest.approx(1, abs=0.03),
    )
    desk.wheel(picker.plot, picker.plot.centre, 1)
    assert picker.plot.disc.limit == pytest.approx(12.8)
    start_ns = desk.session.window.start_ns
    for first_s, last_s, reason in (
        (0, 0.1, "too short"),
        (0, 400, "too long"),
        (-900, -890, "samples"),
    ):
        desk.session.select_window(
            TimeWindow(start_ns + round(first_s * NS), start_ns + round(last_s * NS))
        )
        desk.settle()
        assert reason in picker.hint
        assert len(service(desk).beams) == 6  # no row moves from under a drag
        desk.key("Ctrl+Shift+A")
    assert desk.session.picks() == []


def test_calibration_is_learnt_from_a_reference_event_and_undone(desk):
    session, picker = desk.session, desk.panel("slowness")
    known = session.origin()
    session.edit("Move the catalogue's epicentre", replace(known, latitude=known.latitude + 3))
    desk.settle()
    desk.click(picker.accept)
    array, raw = service(desk).feed.array, session.picks()[0]
    true = separation(
        known.latitude + 3, known.longitude, array.latitude, array.longitude
    ).backazimuth_deg
    assert abs(raw.backazimuth_deg - true) > 3
    desk.menu("Array", "Calibration", "Learn mislocation vectors")
    assert session.picks()[0].backazimuth_deg == pytest.approx(true, abs=0.3)
    assert ray_azimuth(desk) == pytest.approx(true, abs=0.3)
    assert len(picker.plot.disc.arrows) == 1
    desk.key("Ctrl+Z")
    assert (session.picks(), picker.plot.disc.arrows) == ([raw], [])


def test_a_plugins_stack_becomes_a_row_and_the_beams_are_exported(start, tmp_path):
    plugin_folder().mkdir(parents=True, exist_ok=True)
    (plugin_folder() / "median.py").write_text(
        "import numpy as np\nfrom hypodesk.core import Plugin, Stack\n"
        "plugin = Plugin('Median', [Stack('median', 'Median', lambda x: np.median(x, axis=0))])\n"
    )
    desk = start(example="teleseism", size=(1366, 1000))
    rows = desk.panel("array-processing").rows
    for id in ("median", "aligned"):
        rows[id].click()
    desk.settle()
    median, beam = (shown_beam(desk, title).segments[0] for title in ("Median", "Beam"))
    assert np.corrcoef(median.samples, beam.samples)[0, 1] > 0.8
    desk.answer_file_dialog(tmp_path / "beams.mseed")
    desk.menu("Array", "Export the beams")
    written = obspy.read(tmp_path / "beams.mseed")
    assert (len(written.select(station="GBAR")), len(written.select(location="AL"))) == (7, 18)
    (trace,) = written.select(location="BM")
    assert (trace.stats.starttime.ns, trace.data.tolist()) == (beam.start_ns, beam.samples.tolist())


def test_an_event_that_is_not_in_the_waveforms_is_said_to_be_and_gets_no_pick(desk):
    session = desk.session
    session.edit("Add", Event(id="other", name="Other", time_ns=0))
    session.select(event_id="other")
    desk.settle()
    assert "does not overlap" in desk.panel("array-elements").warnings.text()
    desk.click(desk.panel("slowness").accept)
    assert session.project.picks("other") == []
    assert [pick.phase for pick in session.picks()] == ["P"]


def test_nothing_is_computed_or_added_in_another_workspace_or_without_an_array(start):
    desk = start(example="local")
    assert (
        service(desk).feed.array,
        desk.session.window,
        len(desk.session.project.all(Station)),
    ) == (None, None, 12)
    desk.close()
    desk = start(example="kara-sea", workspace="array")
    for id in (
        "slowness",
        "array-elements",
        "array-scan",
        "array-ladder",
        "array-lags",
        "array-location",
        "array-curve",
    ):
        assert "three or more stations" in desk.panel(id).hint
    assert "2.43°" in desk.panel("array-distance").answer.text()
