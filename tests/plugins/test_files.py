import shutil
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from hypodesk.model import Station, Waveform, parse_time
from hypodesk.ui.dialogs.question import QuestionDialog
from hypodesk_plugins.files.panels.fdsn import FdsnDialog
from support.desk import LEFT
from support.fdsn_server import DataCentre
from support.synthetic import write_waveforms


@pytest.fixture
def centre(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = DataCentre()
    yield server
    server.stop()


@pytest.fixture
def fetching(start, centre):
    """An empty project, and the dialog filled in for the test's own server."""
    desk = start(workspace="pick", files=[])
    desk.key("Ctrl+N")
    desk.menu("File", "Fetch from")
    dialog = desk.window.findChild(FdsnDialog)
    dialog.centre.setEditText(centre.address)
    desk.type(dialog.form.editor("start"), "2009-08-24 00:20:00")
    desk.type(dialog.form.editor("end"), "2009-08-24 00:21:00")
    desk.type(dialog.form.editor("timeout_s"), "1")
    return desk, dialog


def recorded(desk):
    return {waveform.station for waveform in desk.session.project.all(Waveform)}


def test_fetching_asks_nothing_until_told_and_then_imports_it_all(fetching, centre):
    desk, dialog = fetching
    assert centre.requests == []
    centre.faults["event"] = "no arrivals"
    desk.click(dialog.fetch)
    assert (recorded(desk), len(desk.session.project.events())) == ({"RJOB", "FUR", "WET"}, 1)
    assert desk.session.stations().find("BW", "RJOB", centre.start.ns).station.channels
    assert "Failed" not in dialog.log.toPlainText()


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("empty", "has no waveforms of GR.FUR"),
        (403, "restricted"),
        ("cut", "broke off"),
        ("silent", "no answer within 1 s"),
    ],
)
def test_one_station_that_fails_does_not_cost_the_others(fetching, centre, fault, said):
    desk, dialog = fetching
    centre.faults["FUR"] = fault
    desk.click(dialog.fetch)
    assert said in dialog.log.toPlainText()
    assert recorded(desk) == {"RJOB", "WET"}


def test_a_fetch_can_be_cancelled_and_keeps_what_has_come(fetching, centre):
    desk, dialog = fetching
    desk.type(dialog.form.editor("timeout_s"), "60")
    centre.faults["WET"] = "silent"
    QTest.mouseClick(dialog.fetch, LEFT)
    while not (
        any(asked.get("station") == "WET" for _, asked in centre.requests)
        and dialog.progress.value()
    ):
        QApplication.processEvents()
    desk.click(dialog.cancel)
    assert (recorded(desk), dialog.log.toPlainText().splitlines()[-1]) == ({"FUR"}, "Cancelled.")


def test_a_time_with_nothing_in_it_is_said_to_be_empty(fetching):
    desk, dialog = fetching
    desk.type(dialog.form.editor("start"), "2009-08-24 00:20:30")
    desk.click(dialog.fetch)
    assert "The centre has no events." in dialog.log.toPlainText()
    assert desk.session.project.undo_label == ""


def test_an_ambiguous_date_is_asked_about_with_a_preview(desk, tmp_path):
    (tmp_path / "p.csv").write_text("station,phase,time\nA,P,03/04/2024 10:00:00\n")
    desk.drop(tmp_path / "p.csv")
    dialog = desk.window.findChild(QuestionDialog)
    assert dialog.previews["month-first"].text() == "03/04/2024 is 4 March 2024"
    assert desk.session.event().synthetic
    desk.click(dialog.buttons["month-first"])
    assert desk.session.picks()[0].time_ns == parse_time("2024-03-04T10:00:00")


def test_the_import_report_tells_what_was_read_and_what_does_not_join_up(desk, tmp_path):
    (tmp_path / "p.csv").write_text(
        "station,phase,time\nA,P,2024-01-01T10:00:00\nB,P,2024-01-01T10:00:01\nB,S,soon\n"
    )
    (tmp_path / "s.csv").write_text("station,latitude,longitude\nA,1,2\nC,3,4\n")
    desk.drop(tmp_path)
    desk.menu("File", "Import report")
    lines = [(entry.subject, entry.text[:31]) for entry in desk.panel("import-report").table.rows]
    assert lines == [
        ("p.csv", "picks table: 1 event, 2 picks"),
        ("p.csv", "line 4: 'soon' is not a date an"),
        ("s.csv", "stations table: 2 stations"),
        ("Picks without a station", "1: B (1)"),
        ("Stations without data", "1: C"),
    ]


def test_a_pack_opens_on_another_machine_with_its_waveforms_and_responses(start, home, tmp_path):
    desk = start(example="local")
    desk.answer_file_dialog(tmp_path / "class")
    desk.menu("File", "Pack project")
    picks = desk.session.picks()
    desk.close()
    shutil.rmtree(home / "data")
    desk = start(files=[tmp_path / "class.hypopack"])
    desk.session.remember("traces", motion="velocity")
    desk.settle()
    assert desk.session.picks() == picks
    assert {row.pyramid.trace.log for row in desk.panel("traces").canvas.frame.rows} == {
        ("velocity in nm/s",)
    }


def test_moved_waveforms_are_found_beside_the_project_or_where_the_user_says(start, cli, tmp_path):
    (tmp_path / "work/data").mkdir(parents=True)
    write_waveforms(tmp_path / "work/data/w", {"XX.A..HHZ": np.arange(600)})
    cli("convert", tmp_path / "work/data", "--out", tmp_path / "work/a.hypodesk")
    (tmp_path / "work").rename(tmp_path / "moved")
    desk = start(files=[tmp_path / "moved/a.hypodesk"])
    assert desk.panel("traces").canvas.frame.rows[0].pyramid
    desk.close()

    (tmp_path / "moved/data").rename(tmp_path / "elsewhere")
    desk = start(files=[tmp_path / "moved/a.hypodesk"])
    assert any("Re-link" in text for text in desk.messages)
    desk.answer_file_dialog(tmp_path / "elsewhere")
    desk.menu("File", "Re-link")
    assert desk.panel("traces").canvas.frame.rows[0].pyramid
    desk.drop(tmp_path / "elsewhere")
    assert len(desk.session.project.all(Waveform)) == 1


@pytest.mark.parametrize("title", ["Map", "Traces", "Arrivals"])
def test_a_panel_is_exported_as_a_picture(desk, tmp_path, title):
    for suffix in ("png", "svg", "pdf"):
        desk.answer_file_dialog(tmp_path / f"a.{suffix}")
        desk.menu("File", "Picture of a panel", title)
    image = QImage(str(tmp_path / "a.png"))
    assert (
        len(
            {
                image.pixel(x, y)
                for x in range(0, image.width(), 7)
                for y in range(0, image.height(), 7)
            }
        )
        > 20
    )
    assert "SY01" in (tmp_path / "a.svg").read_text()  # as text, so it is drawn in vectors
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_the_event_report_is_one_page_and_a_users_text_stays_text(desk, tmp_path):
    desk.session.edit("Rename", replace(desk.session.event(), name="<b>Bold</b> & co"))
    for suffix in ("pdf", "svg"):
        desk.answer_file_dialog(tmp_path / f"a.{suffix}")
        desk.menu("File", "Export", "Event report")
    assert (tmp_path / "a.pdf").read_bytes().count(b"/Type /Page\n") == 1
    drawn = (tmp_path / "a.svg").read_text()
    for text in (
        "&lt;b&gt;Bold&lt;/b&gt; &amp; co (synthetic data)",
        "XX.SY06 HHZ",
        "Azimuth",
        f"{desk.session.origin().latitude:.4f}",
    ):
        assert text in drawn
    showing = [item for item in desk.window.findChildren(QLabel) if "<b>Bold" in item.text()]
    assert {item.textFormat().name for item in showing} == {"PlainText"}


def test_origins_and_stations_go_to_a_gis_and_a_users_text_stays_text(desk, tmp_path):
    desk.session.edit("Rename", replace(desk.session.event(), name="<b>Bold</b> & co"))
    for title, name in (("GeoJSON", "a.geojson"), ("KML", "a.kml")):
        desk.answer_file_dialog(tmp_path / name)
        desk.menu("File", "Export", title)
    desk.settle()
    project = desk.session.project
    origin, stations = project.preferred_origin(desk.session.event()), project.all(Station)
    points = shapely.get_parts(shapely.from_geojson((tmp_path / "a.geojson").read_text()))
    assert [(p.y, p.x) for p in points] == [(r.latitude, r.longitude) for r in (origin, *stations)]
    assert points[0].z == pytest.approx(-1000 * origin.depth_km, abs=0.1)
    marks = ElementTree.parse(tmp_path / "a.kml").findall(".//{*}Placemark")
    assert len(marks) == len(points)
    assert marks[0].findtext("{*}name") == "\u2039b\u203aBold\u2039/b\u203a & co"
    assert marks[0].findtext(".//{*}coordinates").startswith(f"{origin.longitude},")
