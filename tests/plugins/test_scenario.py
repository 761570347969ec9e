"""The scenario maker and the mystery event, through the window."""

from dataclasses import replace

import numpy as np
import pytest
from obspy.taup import TauPyModel
from PySide6.QtWidgets import QAbstractItemView, QAbstractSpinBox, QLabel

from hypodesk.core import Line, Points, TraceRequest
from hypodesk.earth import separation
from hypodesk.io import to_catalog
from hypodesk.model import LIVE_ORIGIN, NS, Origin, Waveform
from hypodesk_plugins.scenario.truth import truth_of


def maker(desk, **fields):
    desk.menu("Lessons", "Scenario maker")
    panel = desk.panel("scenario")
    panel.tabs.setCurrentIndex(0)
    for name, value in fields.items():
        form = panel.source if hasattr(panel.source.value(), name) else panel.faults
        if isinstance(value, bool):
            form.editor(name).setFocus()
            desk.key("Space")
        else:
            desk.type(form.editor(name), str(value))
    return panel


def apart_km(one, other):
    return separation(one.latitude, one.longitude, other.latitude, other.longitude).distance_km


def travel_s(desk, pick):
    return (pick.time_ns - truth_of(desk.session).origin.time_ns) / NS


def test_a_source_is_placed_and_its_picks_and_waveforms_have_taups_times(start):
    desk = start(example="kara-sea", size=(1366, 768))
    session, panel = desk.session, maker(desk, magnitude=5.5, depth_km=15, error_s=0, noise_nm=0)
    desk.choose(panel.model, "ak135")
    desk.click(panel.place)
    canvas = desk.panel("map").canvas
    desk.click(canvas, canvas.pixel_of(70, 40))
    shapes = [item.shape for item in desk.panel("map").shapes_of("scenario.source")]
    assert [type(shape) for shape in shapes] == [Points, Line, Points]
    desk.click(panel.make)

    truth, taup = truth_of(session).origin, TauPyModel("ak135")
    assert (truth.latitude, truth.longitude) == pytest.approx((70, 40), abs=0.3)
    assert (session.event().synthetic, len(session.picks()), session.workspace) == (
        True,
        34,
        "pick",
    )
    for pick in session.picks()[::5]:
        station = session.stations().find(pick.network, pick.station, pick.time_ns).station
        degrees = separation(truth.latitude, truth.longitude, station.latitude, station.longitude)
        rays = taup.get_travel_times(15, float(degrees.distance_deg), [f"tt{pick.phase.lower()}"])
        # TauP leaves out ellipticity and the station's height.
        assert travel_s(desk, pick) == pytest.approx(rays[0].time, rel=0.002, abs=0.2)

    first = session.picks()[0]
    files = (w for w in session.project.all(Waveform) if w.station == first.station)
    vertical = next(w for w in files if w.channel.endswith("Z"))
    (record,) = session.waveforms.loader.load(TraceRequest((vertical,))).segments
    onset_ns = record.time_ns(int(np.flatnonzero(record.samples)[0]))
    assert 0 <= onset_ns - first.time_ns + NS // 1000 <= NS / record.rate_hz + NS // 500
    assert desk.window.size().toTuple() == (1366, 768)
    desk.key("Ctrl+Z")
    assert [event.id for event in session.project.events()] == ["kara-sea"]
    assert len(session.stations().stations) == 17


def test_a_late_clock_and_a_fast_earth_move_the_times_by_just_that(desk):
    def times(**fields):
        desk.click(maker(desk, **fields).make)
        return {(p.station, p.phase): travel_s(desk, p) for p in desk.session.picks()}

    plain = times(error_s=0, waveforms=False)
    assert desk.session.workspace == "locate"
    assert apart_km(desk.session.origin(), truth_of(desk.session).origin) < 0.1
    spoilt = times(faster_percent=10, clock_s=2, late="SY03; XX.SY04")
    late = {key: 2.0 * (key[0] in ("SY03", "SY04")) for key in plain}
    assert spoilt == pytest.approx({k: t / 1.1 + late[k] for k, t in plain.items()}, abs=0.002)
    rows = desk.panel("scenario").result.table.rows
    assert {(r.pick.station, r.pick.phase): r.clock_s for r in rows} == late
    assert max(abs(row.error_s) for row in rows) < 0.001


def test_a_design_can_be_the_stations(start):
    desk = start(example="array-design")
    panel = maker(desk, waveforms=False, most=5)
    desk.choose(panel.stations, "Design: Warramunga (WRA)")
    desk.click(panel.make)
    assert truth_of(desk.session).origin.latitude == pytest.approx(-19.9, abs=0.2)
    assert len({pick.station for pick in desk.session.picks()}) == 5
    assert all(pick.station.startswith("W") for pick in desk.session.picks())


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"magnitude": -2}, "above the noise at 0 of the stations"),
        ({"late": "NOPE"}, "NOPE, whose clock"),
        ({"waveforms": False, "picks": False}, "would be empty"),
    ],
)
def test_a_recipe_that_makes_nothing_says_why(desk, fields, cause):
    desk.click(maker(desk, **fields).make)
    assert cause in desk.messages[-1]
    assert len(desk.session.project.events()) == 1


def all_text(window):
    texts = [w.text() for kind in (QLabel, QAbstractSpinBox) for w in window.findChildren(kind)]
    for model in (view.model() for view in window.findChildren(QAbstractItemView)):
        cells = ((r, c) for r in range(model.rowCount()) for c in range(12))
        texts += [str(model.index(*cell).data()) for cell in cells]
    return " ".join(texts)


def test_a_mystery_hides_its_truth_until_the_student_commits(start, tmp_path):
    desk = start(example="kara-sea", size=(1366, 768))
    session = desk.session
    panel = maker(desk, latitude=12.3456, longitude=45.678, scatter_km=0)
    desk.choose(panel.stations, "Twelve invented")
    desk.click(panel.mystery)
    event, truth = session.event(), truth_of(session)
    assert (truth.origin.latitude, truth.origin.longitude) == (12.3456, 45.678)
    assert (session.origin(), session.picks(), to_catalog(session.project)[-1].origins) == (
        None,
        [],
        [],
    )
    assert "12.34" not in all_text(desk.window)
    desk.click(panel.result.commit)
    assert truth_of(session).hidden

    desk.key("F6", "F7")
    pick = session.picks()[0]
    session.edit("Move", replace(pick, time_ns=truth.onsets[0].p_ns + 3 * NS // 10))
    desk.settle()
    assert [origin.id for origin in session.project.origins(event.id)] == [LIVE_ORIGIN]
    assert not panel.result.table.isVisible()
    desk.window.documents.save_as(tmp_path / "class.hypodesk")
    desk.close()

    desk = start(files=[tmp_path / "class.hypodesk"], size=(1366, 768))
    session, result = desk.session, desk.panel("scenario").result
    miss_km = apart_km(session.origin(), truth.origin)
    desk.click(result.commit)
    assert miss_km < 3
    assert result.headline.text() == f"You missed by {miss_km:.2f} km"
    assert len(result.table.rows) == len(session.picks()) > 12
    row = next(row for row in result.table.rows if row.pick.id == pick.id)
    assert desk.cell_text(result.table, row, "Error (s)") == "+0.30"
    assert session.project.get(Origin, "truth", event.id) == truth.origin

    session.edit("Move", replace(pick, time_ns=pick.time_ns - 2 * NS))
    desk.settle()
    assert result.headline.text() == f"You missed by {miss_km:.2f} km"
    assert desk.cell_text(result.table, row, "Error (s)") == "+0.30"


def test_no_two_mysteries_are_alike(desk):
    places = []
    for _ in range(2):
        desk.click(maker(desk, **{"waveforms": False} if not places else {}).mystery)
        places.append(truth_of(desk.session).origin)
        desk.key("Ctrl+Z")
    source = desk.panel("scenario").source.value()
    assert all(0 < apart_km(place, source) <= 20.1 for place in places)
    assert apart_km(*places) > 0
