import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF

from hypodesk.earth import separation
from hypodesk.folders import plugin_folder
from hypodesk.model import NS
from hypodesk_plugins.examples import local
from support.desk import CONTROL, SHIFT, pixels
from support.synthetic import T0, write_waveforms

SAMPLE_NS = NS // 100


def predicted(desk, station, phase):
    return desk.panel("traces").sites[f"XX.{station}"].predicted[phase]


def ink(canvas):
    """Which pixels of the plot are as dark as a trace in the light theme."""
    frame = canvas.frame
    return (pixels(canvas).max(axis=2) < 140)[: frame.plot_height, frame.left + 1 :]


def test_the_example_is_labelled_synthetic_and_located_near_its_source(desk):
    origin = desk.session.origin()
    assert "synthetic" in desk.window.windowTitle()
    assert (
        separation(origin.latitude, origin.longitude, local.LATITUDE, local.LONGITUDE).distance_km
        < 0.5
    )


def test_keys_pick_at_the_pointer_and_the_location_takes_them_up(desk):
    canvas = desk.panel("traces").canvas
    for key, phase, channel in (("F1", "P", "HHZ"), ("F2", "S", "HHE")):
        expected, used = predicted(desk, "SY07", phase), desk.session.origin().n_used
        desk.move(canvas, desk.trace_point(f"SY07..{channel}", expected))
        desk.key(key)
        pick = desk.pick("SY07", phase)
        assert abs(pick.time_ns - expected) < 3 * SAMPLE_NS
        assert (pick.time_ns % SAMPLE_NS, pick.channel, pick.mode) == (0, channel, "manual")
        assert desk.session.origin().n_used == used + 1


def test_picking_a_phase_again_moves_it(desk):
    canvas, old = desk.panel("traces").canvas, desk.pick("SY01", "P")
    desk.double_click(canvas, desk.trace_point("SY01..HHZ", old.time_ns + NS // 2))
    assert len(desk.session.picks()) == 12
    assert (desk.pick("SY01", "P").time_ns - old.time_ns) / NS == pytest.approx(0.5, abs=0.03)


def test_the_location_follows_a_drag_which_is_saved_as_one_edit_on_release(desk):
    session, canvas, pick = desk.session, desk.panel("traces").canvas, desk.pick("SY02", "P")
    origin, saved, at = (
        session.origin(),
        dict(session.project.rows()),
        desk.trace_point("SY02..HHZ", pick.time_ns),
    )
    desk.drag(canvas, at, at + QPointF(5, 0), release=False)
    assert session.origin().latitude < origin.latitude  # later in the north, so further south
    star = desk.window.docks.panel("map").shapes_of("origins")[-1].shape
    assert star.latitude == [session.origin().latitude]
    assert dict(session.project.rows()) == saved
    desk.release(canvas, at + QPointF(5, 0))
    assert session.project.undo_label == "Move SY02 P"
    desk.key("Ctrl+Z")
    assert (desk.pick("SY02", "P"), session.origin(), session.project.undo_label) == (
        pick,
        origin,
        "",
    )
    desk.key("Ctrl+Shift+Z")
    assert session.origin().latitude < origin.latitude


def test_escape_gives_up_a_drag(desk):
    canvas, pick, origin = (
        desk.panel("traces").canvas,
        desk.pick("SY02", "P"),
        desk.session.origin(),
    )
    at = desk.trace_point("SY02..HHZ", pick.time_ns)
    desk.drag(canvas, at, at + QPointF(30, 0), release=False)
    desk.key("Esc")
    desk.release(canvas, at + QPointF(30, 0))
    assert (desk.pick("SY02", "P"), desk.session.origin()) == (pick, origin)


def test_one_stroke_sets_a_pick_and_its_uncertainty(desk):
    canvas, expected = desk.panel("traces").canvas, predicted(desk, "SY08", "P")
    at = desk.trace_point("SY08..HHZ", expected)
    desk.drag(canvas, at, desk.trace_point("SY08..HHZ", expected + NS // 2), SHIFT)
    pick = desk.pick("SY08", "P")
    assert pick.uncertainty_s == pytest.approx(0.5, abs=0.04)
    desk.drag(
        canvas,
        desk.trace_point("SY08..HHZ", pick.time_ns),
        desk.trace_point("SY08..HHZ", pick.time_ns - NS),
        SHIFT,
    )
    assert (desk.pick("SY08", "P").time_ns, desk.pick("SY08", "P").uncertainty_s) == (
        pick.time_ns,
        pytest.approx(1, abs=0.06),
    )


def test_keys_nudge_describe_and_delete_the_selected_pick(desk):
    canvas, pick = desk.panel("traces").canvas, desk.pick("SY01", "S")
    desk.click(canvas, desk.trace_point("SY01..HHZ", desk.pick("SY01", "P").time_ns))
    desk.key("Tab", "Right", "Right", "Shift+Left", "Shift+Down", "I", "Space")
    changed = desk.pick("SY01", "S")
    assert changed.time_ns == pick.time_ns - 8 * SAMPLE_NS
    assert (changed.polarity, changed.onset, changed.use_time) == ("negative", "impulsive", False)
    desk.type(desk.panel("traces").bar.phase.lineEdit(), "pP")
    desk.key("R")
    assert desk.pick("SY01", "pP").id == pick.id
    desk.key("Backspace")
    assert len(desk.session.picks()) == 11


def test_a_pick_lands_on_the_sample_clicked_today_at_a_tenth_of_a_second(start, tmp_path):
    today = time.time_ns() // NS * NS + 3_700_000  # off the grid of whole hundredths
    desk = start(files=[write_waveforms(tmp_path / "w", {"XX.A..HHZ": np.arange(6000) % 7}, today)])
    canvas, target = desk.panel("traces").canvas, today + 4321 * SAMPLE_NS
    while canvas.frame.span_s > 0.1:
        desk.wheel(canvas, desk.trace_point("XX.A", target), 2)
    span = canvas.frame.span_s
    desk.double_click(canvas, desk.trace_point("XX.A", target) + QPointF(9, 0))
    assert desk.pick("A", "P").time_ns == target
    assert canvas.frame.span_s == span  # the event that the pick made did not move the view


def test_a_one_sample_spike_in_a_day_is_visible(start, tmp_path):
    day = np.zeros(8_640_000)
    day[6_000_001] = 1000
    desk = start(files=[write_waveforms(tmp_path / "w", {"XX.A..HHZ": day})])
    canvas = desk.panel("traces").canvas
    assert canvas.frame.span_s == pytest.approx(86_400)
    tall = np.flatnonzero(ink(canvas).sum(axis=0) > 40)
    assert tall.mean() / canvas.frame.plot_width == pytest.approx(6 / 8.64, abs=0.005)


def test_a_gap_is_drawn_as_a_gap_raw_and_filtered(start, tmp_path):
    noise = 10**6 + np.random.default_rng(0).integers(-99, 99, 3000)
    files = [write_waveforms(tmp_path / f"{t}", {"XX.A..HHZ": noise}, T0 + t * NS) for t in (0, 40)]
    desk = start(files=files)
    canvas = desk.panel("traces").canvas
    for band in ("No filter", "1-10"):
        desk.type(desk.panel("traces").bar.band.lineEdit(), band)
        heights = ink(canvas).sum(axis=0)
        seconds = np.arange(heights.size) / heights.size * 70
        assert heights[(seconds > 30.5) & (seconds < 39.5)].max() == 0
        assert np.median(heights[seconds > 41]) > 15  # no spike has taken the scale
    assert canvas.frame.rows[0].pyramid.trace.log == ("filtered 1–10 Hz",)


def test_pan_zoom_gain_and_scroll(desk):
    canvas, at = desk.panel("traces").canvas, QPointF(800, 200)
    before, drawn = canvas.frame, ink(canvas).sum()
    desk.wheel(canvas, at, 3, CONTROL)
    assert ink(canvas).sum() > 1.3 * drawn
    desk.wheel(canvas, at, 2)
    assert canvas.frame.span_s < 0.6 * before.span_s
    assert canvas.frame.seconds_at(800) == pytest.approx(before.seconds_at(800))
    desk.drag(canvas, at, at - QPointF(100, 60))
    assert canvas.frame.seconds_at(700) == pytest.approx(before.seconds_at(800))
    assert canvas.frame.scroll_pixels == 60
    desk.key("Home", "0")
    assert (canvas.frame.span_s, canvas.frame.gain, len(canvas.frame.visible)) == (
        before.span_s,
        1,
        36,
    )


def test_components_sorting_and_the_record_section(desk):
    viewer = desk.panel("traces")
    desk.move(viewer.canvas, QPoint(500, 100))
    desk.key("N")
    assert [row.key for row in viewer.canvas.frame.rows] == [
        f"XX.SY{n:02d}..HHN" for n in range(1, 13)
    ]
    desk.choose(viewer.bar.choices["order"], "By azimuth")
    assert [row.group[-2:] for row in viewer.canvas.frame.rows[:3]] == ["10", "04", "09"]
    desk.click(viewer.bar.switches["section"])
    place = {row.group[-2:]: row.position for row in viewer.canvas.frame.rows}
    assert place["06"] / place["12"] == pytest.approx((33 - 14) / (64 - 14), abs=0.01)


@pytest.mark.parametrize("title", ["On origin", "On P pick", "On predicted S"])
def test_alignment(desk, title):
    viewer = desk.panel("traces")
    desk.choose(viewer.bar.choices["align"], title)
    times = {
        "On origin": lambda station: desk.session.origin().time_ns,
        "On P pick": lambda station: desk.pick(station, "P").time_ns,
        "On predicted S": lambda station: predicted(desk, station, "S"),
    }
    for station in ("SY01", "SY06"):
        x = desk.trace_point(station, times[title](station)).x()
        assert viewer.canvas.frame.seconds_at(x) == pytest.approx(0, abs=1e-6)


def test_picks_without_waveforms_or_channels_can_be_dragged(start):
    desk = start(example="kara-sea", workspace="pick")
    pick = desk.pick("KEV", "Pn")
    at = desk.trace_point("KEV", pick.time_ns)
    desk.drag(desk.panel("traces").canvas, at, at + QPointF(10, 0))
    assert desk.pick("KEV", "Pn").time_ns > pick.time_ns + NS


def test_hundreds_of_channels(start, tmp_path):
    channels = {f"XX.S{n:03d}..HHZ": np.arange(2000) * n % 50 for n in range(1, 401)}
    desk = start(files=[write_waveforms(tmp_path / "w", channels)])
    canvas = desk.panel("traces").canvas
    desk.wheel(canvas, QPointF(500, 100), -200, SHIFT)
    assert canvas.frame.visible[-1].key == "XX.S400..HHZ"
    assert all(row.pyramid for row in canvas.frame.visible)


def test_a_waveform_file_that_has_gone_is_named_and_the_picks_stay(start, tmp_path):
    path = write_waveforms(tmp_path / "gone.mseed", {"XX.A..HHZ": np.arange(6000)})
    desk = start(files=[path])
    desk.double_click(desk.panel("traces").canvas, desk.trace_point("XX.A", T0 + 9 * NS))
    project = desk.window.documents.path
    desk.close()
    path.unlink()
    desk = start(files=[project])
    assert "gone.mseed" in desk.messages[0]
    assert desk.pick("A", "P")


def test_a_window_is_made_resized_and_moved_with_the_mouse(desk):
    canvas, start = desk.panel("traces").canvas, local.TIME_NS + 12 * NS

    def at(seconds):
        return desk.trace_point("SY02..HHZ", start + seconds * NS)

    def window():
        return pytest.approx(
            [(t - start) / NS for t in vars(desk.session.window).values()], abs=0.05
        )

    desk.drag(canvas, at(4), at(0), CONTROL)
    assert window() == [0, 4]
    desk.drag(canvas, at(4), at(6))
    assert window() == [0, 6]
    desk.drag(canvas, QPointF(at(3).x(), 5), QPointF(at(5).x(), 5))
    assert window() == [2, 8]


def test_a_plugins_derived_trace_is_shown_on_top_and_picked_and_its_marks_are_drawn(desk):
    plugin_folder().mkdir(parents=True)
    (plugin_folder() / "sum.py").write_text(
        "import numpy as np\nfrom hypodesk.core import *\nfrom hypodesk.model import *\n"
        f"trace = Trace('XX.SY12..SUM', (Segment({local.TIME_NS}, 50.0, np.arange(999.0)),))\n"
        "rows = lambda session: [DerivedTrace(trace, 'Sum', band='2–4 Hz')]\n"
        f"marks = lambda session, stations: [Mark('XX.SY01', {local.TIME_NS}, 'T0')]\n"
        "plugin = Plugin('Sum', [TraceSource('sum', 'Sum', rows), TraceMarks('t', 'T', marks)])\n"
    )
    viewer = desk.panel("traces")
    desk.wait_until(lambda: viewer.canvas.frame.rows[0].title == "Sum")
    desk.double_click(viewer.canvas, desk.trace_point("Sum", local.TIME_NS + 11 * NS))
    assert (desk.pick("SY12", "P").channel, desk.pick("SY12", "P").filter) == ("SUM", "2–4 Hz")
    assert [mark.label for mark in viewer.sites["XX.SY01"].marks] == ["T0"]


def test_with_no_pick_and_no_origin_the_close_up_opens_on_the_onset(start, tmp_path):
    samples = np.random.default_rng(0).normal(0, 10, 9000)
    samples[2000:2500] *= 50
    desk = start(files=[write_waveforms(tmp_path / "w", {"XX.A..HHZ": samples.astype(int)})])
    frame = desk.panel("traces").close_up.canvas.frame
    middle_ns = frame.time_at(frame.rows[0], frame.left + frame.plot_width / 2)
    assert (middle_ns - T0) / NS == pytest.approx(20, abs=0.1)
