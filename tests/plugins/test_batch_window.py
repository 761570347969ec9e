"""Locating every event and scanning the record, from the window."""

import multiprocessing
import threading
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from hypodesk.methods.array import Slowness
from hypodesk.methods.array.synthetic import PlaneWave
from hypodesk.model import LIVE_ORIGIN, NS, Event, Pick, Setting, Station
from hypodesk_plugins.location import catalogue
from support.catalogues import T0, array_samples, write_array, write_catalogue


@pytest.fixture
def desk(start, tmp_path):
    return start(files=list(write_catalogue(tmp_path, 6)[:2]))


def kept(project):
    """The methods of each event's kept origins."""
    return [
        [origin.method for origin in project.origins(event.id) if origin.id != LIVE_ORIGIN]
        for event in project.events()
    ]


def begin(desk, monkeypatch):
    """Start the job, and hold it where it has read the project. Setting the event lets it go."""
    read, go, real = threading.Event(), threading.Event(), catalogue.event_locator

    def held(common):
        read.set()
        assert go.wait(60)
        return real(common)

    monkeypatch.setattr(catalogue, "event_locator", held)
    desk.session.run_command("event.locate_all")
    while not read.wait(0.002):
        QApplication.processEvents()
    return go


def test_every_event_is_located_by_its_own_settings_in_one_step_of_undo(desk):
    project = desk.session.project
    events = project.events()
    desk.session.edit("Own", Setting(id="locator", event_id=events[1].id, values={"id": "geiger"}))
    desk.menu("Event", "Locate all events")
    assert kept(project) == [["correlated"], ["geiger"], *[["correlated"]] * 4]
    live = desk.session.origin()
    preferred = project.preferred_origin(project.events()[0])
    assert replace(preferred, id=live.id, order=live.order) == live != preferred

    desk.menu("Event", "Locate all events")
    assert sum(map(len, kept(project))) == 6
    desk.key("Ctrl+Z")
    assert (kept(project), project.events()) == ([[]] * 6, events)


def test_what_was_changed_meanwhile_stays(desk, monkeypatch):
    session, project = desk.session, desk.session.project
    events, go = project.events(), begin(desk, monkeypatch)
    pick = project.picks(events[1].id)[0]
    moved = replace(pick, time_ns=pick.time_ns + NS)
    session.edit("Move", moved)
    session.edit("Rename", replace(events[2], name="mine"))
    session.edit("Prefer", replace(events[3], preferred_origin_id=LIVE_ORIGIN))
    session.edit("Delete", delete=(events[4],))
    go.set()
    desk.settle()
    assert [len(origins) for origins in kept(project)] == [1, 0, 1, 1, 1]
    assert project.get(Pick, pick.id, pick.event_id) == moved
    assert project.get(Event, events[2].id).name == "mine"
    assert project.get(Event, events[3].id).preferred_origin_id == LIVE_ORIGIN
    assert project.origins(events[4].id) == []


def test_a_station_moved_meanwhile_leaves_no_stale_origin(desk, monkeypatch):
    project, go = desk.session.project, begin(desk, monkeypatch)
    station = project.all(Station)[0]
    desk.session.edit("Move", replace(station, latitude=station.latitude + 0.1))
    go.set()
    desk.settle()
    assert kept(project) == [[]] * 6


def test_the_origins_wait_for_a_drag_to_end(desk, monkeypatch):
    project, go = desk.session.project, begin(desk, monkeypatch)
    pick = desk.session.picks()[0]
    project.preview(moved := replace(pick, time_ns=pick.time_ns + NS))
    go.set()
    desk.settle()
    assert project.previewing
    desk.session.edit("Move", moved)
    desk.wait_until(lambda: project.undo_label == "Locate all events")
    assert [len(origins) for origins in kept(project)] == [0, 1, 1, 1, 1, 1]


def test_the_cancel_button_ends_the_workers_and_changes_nothing(desk, monkeypatch):
    monkeypatch.setattr(catalogue, "_FEW", 1)
    project, status = desk.session.project, desk.window.status
    listeners = len(project.changed)
    desk.session.run_command("event.locate_all")
    while not (multiprocessing.active_children() and status.cancel.isVisible()):
        assert desk.session.jobs.active
        QApplication.processEvents()
    desk.click(status.cancel)
    desk.wait_until(lambda: len(project.changed) == listeners)
    assert multiprocessing.active_children() == []
    assert kept(project) == [[]] * 6


def test_a_scan_brings_its_detections_as_picks_once(start, tmp_path):
    waves = [
        PlaneWave(100, Slowness.towards(300, 7), 8, 1.2),
        PlaneWave(200, Slowness.towards(45, 30), 40, 1.2),
    ]
    desk = start(files=list(write_array(tmp_path, array_samples(260, waves))), workspace="array")
    project = desk.session.project

    def picks():
        return [pick for event in project.events() for pick in project.picks(event.id)]

    desk.menu("Array", "Scan settings")
    panel = desk.window.docks.panel("array-detector")
    assert panel.isVisible()
    desk.type(panel.form.editor("high_hz"), "3")
    desk.click(panel.button)
    first, _ = picks()
    assert first.filter == "0.5–3 Hz"
    assert (first.time_ns - T0) / NS == pytest.approx(100, abs=0.3)
    assert (first.backazimuth_deg, first.slowness_s_per_deg) == pytest.approx((300, 7), rel=0.08)
    assert desk.session.stations().find(first.network, first.station, first.time_ns).station
    assert desk.session.window.start_ns < first.time_ns < desk.session.window.end_ns

    desk.session.edit("Name", named := replace(first, phase="P", time_ns=first.time_ns + NS // 5))
    desk.session.edit("Delete", delete=(project.events()[1],))
    desk.type(panel.form.editor("high_hz"), "2")
    desk.menu("Array", "Scan the record")
    assert picks()[0] == named
    assert [round((pick.time_ns - T0) / NS) for pick in picks()] == [100, 200]
    desk.menu("Edit", "Undo")
    assert picks() == [named]
