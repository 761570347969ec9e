from dataclasses import replace

import numpy as np
import obspy
import pytest
from obspy.io.quakeml.core import _validate
from PySide6.QtCore import QPoint, QPointF

from hypodesk.earth import separation
from hypodesk.io import read_file
from hypodesk.model import NS, Amplitude, Magnitude, Suggestion
from hypodesk.ui.dialogs.keys import KeysDialog
from hypodesk_plugins.examples import local
from support.desk import CONTROL
from support.synthetic import T0, write_waveforms


def true_time(desk, code, velocity=5.8):
    station = desk.session.stations().find("", code, T0).station
    km = separation(
        local.LATITUDE, local.LONGITUDE, station.latitude, station.longitude
    ).distance_km
    return local.TIME_NS + round(
        np.hypot(km, local.DEPTH_KM + station.elevation_m / 1000) / velocity * NS
    )


def select(desk, code, phase=None):
    """Click a pick, or a station's name, and take the mouse away."""
    canvas = desk.panel("traces").canvas
    at = desk.trace_point(f"{code}..", desk.pick(code, phase).time_ns if phase else T0)
    desk.click(canvas, at if phase else QPointF(20, at.y()))
    desk.move(desk.window.status, QPoint(5, 5))
    desk.settle()


def test_the_close_up_shows_three_components_centred_on_the_pick_or_the_onset(desk):
    close_up = desk.panel("traces").close_up
    for code, phase in (("SY03", "S"), ("SY08", None)):
        select(desk, code, phase)
        frame = close_up.canvas.frame
        centre = frame.time_at(frame.rows[0], frame.left + frame.plot_width / 2)
        assert [row.key for row in frame.rows] == [f"XX.{code}..HH{c}" for c in "ZNE"]
        assert centre == pytest.approx(
            desk.pick(code, phase).time_ns if phase else true_time(desk, code), abs=0.04 * NS
        )


def test_one_key_sets_the_pick_and_its_uncertainty_and_goes_on(desk):
    select(desk, "SY07")
    desk.key("Right", "2")
    pick = desk.pick("SY07", "P")
    assert (pick.uncertainty_s, pick.channel, pick.mode) == (0.05, "HHZ", "manual")
    assert abs(pick.time_ns - true_time(desk, "SY07")) < 0.05 * NS
    assert desk.session.selection.station == "XX.SY08"
    desk.key("Down", *["Return"] * 4)  # SY08 is passed over
    viewer = desk.panel("traces")
    assert (desk.pick("SY08", "P"), viewer.phase, desk.session.selection.station) == (
        None,
        "S",
        "XX.SY07",
    )
    desk.key("4")
    assert desk.pick("SY07", "S").channel in ("HHN", "HHE")
    assert abs(desk.pick("SY07", "S").time_ns - true_time(desk, "SY07", 3.36)) < 0.1 * NS


def test_snap_and_correlate(desk):
    select(desk, "SY01", "P")
    desk.key("Shift+Right", "Shift+Right", "O", "Shift+X")
    assert abs(desk.pick("SY01", "P").time_ns - true_time(desk, "SY01")) < 0.02 * NS
    select(desk, "SY04", "P")
    desk.key("Shift+Left", "X")
    lag = desk.pick("SY04", "P").time_ns - desk.pick("SY01", "P").time_ns
    assert lag == pytest.approx(true_time(desk, "SY04") - true_time(desk, "SY01"), abs=0.008 * NS)
    assert desk.pick("SY04", "P").time_ns % (NS // 100)  # between two samples


def test_filters_are_cycled_and_a_pick_records_the_one_it_was_made_under(desk):
    select(desk, "SY07")
    desk.key("G", "G", "Return", "F", "Return")
    assert (desk.pick("SY07", "P").filter, desk.pick("SY08", "P").filter) == ("2–15 Hz", "")
    assert desk.pick("SY07", "P").author


def test_suggestions_spare_picks_and_are_accepted_or_rejected_singly_or_together(desk):
    session, before = desk.session, desk.session.picks()
    desk.key("F6")
    proposed = session.project.all(Suggestion, "local")
    assert {s.station for s in proposed} == {f"SY{n:02d}" for n in range(7, 13)}
    assert (session.picks(), session.origin().n_used) == (before, 12)

    select(desk, "SY07")
    desk.key("Return", "Backspace")  # accepts SY07's P, and rejects SY08's
    assert (desk.pick("SY07", "P").mode, len(session.project.all(Suggestion, "local"))) == (
        "automatic",
        len(proposed) - 2,
    )
    own = true_time(desk, "SY09") + NS
    desk.double_click(desk.panel("traces").canvas, desk.trace_point("SY09..HHZ", own))
    desk.key("F7")
    assert (desk.pick("SY08", "P"), len(session.picks())) == (None, 23)
    assert desk.pick("SY09", "P").time_ns == pytest.approx(own, abs=0.05 * NS)
    desk.key("Ctrl+Z")
    panel = desk.panel("suggestions")
    desk.click(panel.table.viewport(), desk.cell(panel.table, panel.table.rows[0], "Station"))
    desk.click(panel.buttons["Accept"])
    desk.click(panel.buttons["Reject all"])
    assert (len(session.picks()), panel.table.rows) == (15, [])


def test_rotation_and_units_in_the_viewer(desk):
    viewer = desk.panel("traces")
    select(desk, "SY02")

    def p_wave():
        onset = true_time(desk, "SY02")
        pieces = (
            row.pyramid.trace.cut(onset, onset + NS // 12)
            for row in viewer.close_up.canvas.frame.rows
        )
        return np.array([np.ptp(piece.segments[0].samples) for piece in pieces])

    counts = p_wave()
    desk.choose(viewer.bar.choices["motion"], "Velocity")
    assert p_wave()[0] == pytest.approx(counts[0] / 2e8 * 1e9, rel=0.03)
    desk.choose(viewer.bar.choices["rotation"], "ZRT")
    assert [row.title[-3:] for row in viewer.close_up.canvas.frame.rows] == ["HHZ", "HHR", "HHT"]
    assert p_wave()[1] > 5 * p_wave()[2]


def test_missing_metadata_gets_a_plain_word(start, tmp_path):
    channels = {f"XX.A..HH{c}": np.arange(900) % 9 for c in "Z12"}
    desk = start(files=[write_waveforms(tmp_path / "w", channels)])
    viewer = desk.panel("traces")
    desk.choose(viewer.bar.choices["rotation"], "ZNE")
    assert viewer.canvas.frame.rows[0].remark.startswith(
        "not rotated: the direction of HH1 is unknown"
    )
    desk.choose(viewer.bar.choices["motion"], "Displacement")
    assert viewer.canvas.frame.rows[1].remark.startswith("not corrected, so in counts")


def test_polarisation_goes_onto_the_pick_the_map_and_the_locator(desk):
    select(desk, "SY02", "P")
    panel = desk.panel("motion")
    desk.click(panel.store)
    pick = desk.pick("SY02", "P")
    assert pick.backazimuth_deg == pytest.approx(170, abs=12)
    assert desk.panel("map").shapes_of("backazimuths")
    assert (
        next(a for a in desk.session.origin().arrivals if a.pick_id == pick.id).backazimuth_weight
        > 0
    )


def test_the_spectrum_follows_the_window(start, tmp_path):
    seconds = np.arange(6000) / 100
    samples = 1000 * np.sin(2 * np.pi * np.where(seconds < 30, 3, 12) * seconds)
    desk = start(files=[write_waveforms(tmp_path / "w", {"XX.A..HHZ": samples})])
    canvas, panel = desk.panel("traces").canvas, desk.panel("spectrum")
    assert "Select a station" in panel.hint
    for start_s, expected_hz in ((5, 3), (40, 12)):
        ends = (desk.trace_point("XX.A", T0 + t * NS) for t in (start_s, start_s + 15))
        desk.drag(canvas, *ends, CONTROL)
        signal = panel.analysis.signal
        assert signal.frequency_hz[signal.power_db.argmax()] == pytest.approx(expected_hz, abs=0.2)


def test_ml_is_measured_follows_its_readings_and_is_exported(desk, tmp_path):
    desk.key("F8")
    table, project = desk.panel("magnitudes").table, desk.session.project
    size, row = project.get(Magnitude, "ML", "local"), table.rows[0]
    assert (size.n_stations, len(table.rows)) == (11, 22)
    assert "No ML at XX.SY09: the record has a gap" in desk.messages[0]
    km = np.hypot(14, desk.session.origin().depth_km + 0.42)
    assert row.magnitude.value == pytest.approx(
        np.log10(row.amplitude.amplitude_nm) + 1.11 * np.log10(km) + 0.00189 * km - 2.09, abs=0.01
    )
    desk.click(table.viewport(), desk.cell(table, row, "Use", switch=True))
    changed = project.get(Magnitude, "ML", "local")
    assert changed.value != size.value

    desk.answer_file_dialog(tmp_path / "out")
    desk.menu("File", "Export", "QuakeML")
    assert _validate(str(tmp_path / "out.xml"), verbose=True)
    (event,) = obspy.read_events(tmp_path / "out.xml")
    assert (event.preferred_magnitude().mag, len(event.station_magnitudes)) == (changed.value, 22)
    assert read_file(tmp_path / "out.xml").of(Amplitude) == project.all(Amplitude, "local")


def test_ms_is_refused_at_local_distances(desk):
    desk.menu("Event", "Magnitude", "Measure Ms")
    assert "Ms is defined from 20° to 160°" in desk.messages[0]
    assert desk.session.project.all(Magnitude, "local") == []


def test_a_click_on_a_slip_goes_to_its_trace(desk):
    wrong = replace(desk.pick("SY06", "S"), time_ns=desk.pick("SY06", "P").time_ns - NS)
    desk.session.edit("Slip", wrong)
    table = desk.panel("checks").table
    assert [slip.text for slip in table.rows] == ["S is not after P"]
    desk.click(table.viewport(), desk.cell(table, table.rows[0], "Pick"))
    viewer = desk.panel("traces")
    assert (viewer.close_up.label, viewer.close_up.cursor_ns) == ("XX.SY06", wrong.time_ns)
    assert "XX.SY06" in {row.group for row in viewer.canvas.frame.visible}


def test_a_new_event_from_a_window_and_reviewing_through_the_catalogue(desk):
    canvas, late = desk.panel("traces").canvas, local.TIME_NS + 15 * NS
    desk.drag(
        canvas, desk.trace_point("SY01", late), desk.trace_point("SY01", late + 5 * NS), CONTROL
    )
    desk.key("Ctrl+Shift+N")
    assert desk.session.event().time_ns == pytest.approx(late, abs=0.05 * NS)
    assert desk.session.picks() == []
    desk.key("Ctrl+Return")
    assert desk.session.event().id == "local"
    assert [event.reviewed for event in desk.panel("events").table.rows] == [False, True]


@pytest.mark.parametrize(
    ("title", "keys"),
    [("scolv's keys", ("2", "Space")), ("Snuffler's keys", ("Ctrl+F2", "Return"))],
)
def test_a_key_map_is_adopted_whole(desk, title, keys):
    desk.key("Ctrl+/")
    dialog = desk.window.findChild(KeysDialog)
    desk.choose(dialog.key_map, title)
    dialog.close()
    desk.activate()
    commands = desk.window.commands
    assert all(
        len(commands.actions[id].shortcuts()) == len(commands.keys(id)) for id in commands.commands
    )
    select(desk, "SY07")
    desk.key(*keys)
    assert desk.pick("SY07", "S")
