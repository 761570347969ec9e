import gc
import subprocess
import sys
import threading

import numpy as np
from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from hypodesk.core import untitled
from hypodesk.core.log import log_path
from hypodesk.model import Event
from hypodesk.model.storage import StoreError
from hypodesk.ui.dialogs.keys import KeysDialog
from hypodesk.ui.plots import ImagePlot
from hypodesk_resources import resource
from support.desk import flush_deletions, pixels

KARA = [resource("kara_sea_1997_picks.csv"), resource("kara_sea_1997_stations.csv")]
CRASH = """
import os, sys
from PySide6.QtWidgets import QApplication
from hypodesk.ui.application import Launch, open_window
application = QApplication([])
window = open_window(Launch(example="kara-sea"))
window.settle()
window.session.edit("Delete", delete=tuple(window.session.picks()[:3]))
os._exit(9)
"""


def visible_docks(desk):
    return {id for id, dock in desk.window.docks.docks.items() if not dock.isHidden()}


def card(desk, title):
    return next(
        b for b in desk.window.start_page.findChildren(QPushButton) if title in b.accessibleName()
    )


def test_the_first_start_shows_an_example_and_later_ones_the_start_page(start):
    first = start()
    assert first.session.origin()
    first.close()
    desk = start()
    assert desk.window.start_page.isVisible()
    desk.click(card(desk, "Kara Sea"))
    assert (len(desk.session.picks()), desk.window.docks.workspace.id) == (24, "locate")


def test_dropped_files_replace_an_untouched_example_and_a_bad_one_is_named(desk, tmp_path):
    (tmp_path / "notes.bin").write_bytes(bytes(range(256)))
    desk.drop(tmp_path / "notes.bin")
    assert desk.session.event().synthetic
    desk.drop(*KARA, tmp_path / "notes.bin")
    assert [event.synthetic for event in desk.session.project.events()] == [False]
    assert desk.session.origin().n_used == 24
    assert desk.messages == [f"{tmp_path / 'notes.bin'}: is not in any format that Hypodesk reads"]
    desk.key("Ctrl+Z")
    assert desk.session.project.events() == []
    assert "Drop waveforms" in desk.panel("traces").hint


def test_an_untitled_project_is_recovered_after_a_crash(start):
    assert subprocess.run([sys.executable, "-c", CRASH], timeout=300).returncode == 9
    desk = start()
    assert "recovered" in desk.messages[0]
    assert (len(desk.session.picks()), len(desk.session.origin().arrivals)) == (21, 21)


def test_an_untitled_project_outlives_a_proper_close_until_it_is_named(start, tmp_path):
    start(files=KARA).close()
    desk = start()
    desk.click(card(desk, "Untitled"))
    assert len(desk.session.picks()) == 24
    desk.answer_file_dialog(tmp_path / "kara")
    desk.key("Ctrl+S")
    assert (desk.window.windowTitle(), untitled.left_behind()) == ("kara – Hypodesk", [])
    desk.close()
    desk = start()
    desk.click(card(desk, "kara"))
    assert len(desk.session.picks()) == 24


def test_a_second_window_cannot_edit_the_same_project(start):
    path = start(files=KARA).window.documents.path
    assert "another window" in start(files=[path]).messages[0]


def test_when_the_disk_refuses_the_work_can_be_saved_elsewhere(start, tmp_path, monkeypatch):
    def refuse(texts):
        raise StoreError("the disk is full")

    desk = start(files=KARA)
    monkeypatch.setattr(desk.session.project._store, "write", refuse)
    desk.key("F5", "Ctrl+N")
    assert desk.window.status.saved.text() == "Not saved"
    assert len(desk.session.picks()) == 24
    desk.answer_file_dialog(tmp_path / "rescued")
    desk.key("Ctrl+Shift+S")
    desk.close()
    desk = start(files=[tmp_path / "rescued.hypodesk"])
    assert len(desk.panel("origins").table.rows) == 2


def test_the_palette_runs_a_command_and_the_theme_is_kept(start):
    desk = start(example="local")
    assert pixels(desk.panel("traces").canvas).mean() > 200
    desk.key("Ctrl+Shift+P")
    desk.type(QApplication.activePopupWidget().query, "dark the")
    for id in ("traces", "map", "residuals", "arrivals"):
        assert pixels(desk.panel(id)).mean() < 70
    desk.close()
    assert pixels(start().window).mean() < 70


def test_a_key_is_rebound_taken_from_its_owner_and_kept(start):
    desk = start(example="local")
    desk.key("Ctrl+/")
    dialog = desk.window.findChild(KeysDialog)
    QTest.keyClicks(dialog.query, "locate workspace")
    desk.click(dialog.table.viewport(), desk.cell(dialog.table, dialog.table.rows[0], "Command"))
    QTest.keyClick(dialog.editor, Qt.Key.Key_F5)
    assert "taken from Locate, and keep" in dialog.note.text()
    dialog.close()
    desk.close()
    desk = start(example="local")
    desk.key("F5")
    assert (desk.window.docks.workspace.id, desk.session.project.undo_label) == ("locate", "")


def test_no_built_in_key_is_lost_to_a_clash(desk):
    commands = desk.window.commands
    lost = [
        id
        for id, c in commands.commands.items()
        if len(commands.actions[id].shortcuts()) != len(c.keys)
    ]
    assert lost == []


def test_letters_typed_in_a_field_are_not_commands(desk):
    viewer = desk.panel("traces")
    desk.type(viewer.bar.phase.lineEdit(), "Pnz")
    assert (viewer.phase, viewer.options.component, len(desk.session.picks())) == ("Pnz", "", 12)


def test_each_workspace_keeps_the_layout_that_the_user_gave_it(start):
    desk = start(example="local")
    usual = visible_docks(desk)
    desk.window.docks.docks["map"].close()
    desk.menu("View", "Locate workspace")
    assert "map" in visible_docks(desk)
    desk.close()
    desk = start(example="local")
    assert visible_docks(desk) == usual - {"map"}
    desk.menu("View", "Reset")
    assert visible_docks(desk) == usual


def test_every_workspace_fits_a_small_laptop(desk):
    for workspace in desk.window.workspaces:
        desk.window.enter(workspace)
        desk.settle()
        assert desk.window.size().toTuple() == (1366, 768), workspace.id


def test_a_job_shows_progress_and_can_be_cancelled(desk):
    stopped, status = threading.Event(), desk.window.status

    def work(job):
        try:
            while not stopped.wait(0.005):
                job.progress(0.4)
        finally:
            stopped.set()

    desk.session.jobs.submit("slow", "Slow work", work, print)
    while not status.cancel.isVisible():
        QApplication.processEvents()
    QApplication.processEvents()
    assert (status.job_title.text(), status.progress.value()) == ("Slow work", 40)
    desk.click(status.cancel)
    assert stopped.wait(30)


def test_a_job_that_fails_is_told_and_logged_without_a_traceback_on_screen(desk):
    desk.expects_logged_errors = True
    desk.session.jobs.submit("bad", "Bad", lambda job: 1 / 0, print)
    desk.wait_until(lambda: desk.messages)
    assert "Traceback" not in desk.messages[0]
    assert "ZeroDivisionError" in log_path().read_text()


def test_opening_and_closing_every_panel_fifty_times_leaks_nothing(desk):
    def census():
        flush_deletions()
        gc.collect()
        return (
            len(QApplication.allWidgets()),
            len(desk.window.findChildren(QObject)),
            len(desk.session.updated),
        )

    counts = []
    for rounds in (2, 50):
        for _ in range(rounds):
            for id, dock in desk.window.docks.docks.items():
                dock.close()
                desk.window.commands.run(f"panel.{id}")
            QApplication.processEvents()
        desk.settle()
        counts.append(census())
    assert counts[0] == counts[1]


def test_every_command_of_a_panel_is_safe_on_an_empty_project(start):
    desk = start(example="local")
    desk.key("Ctrl+N")
    for id, command in list(desk.window.commands.commands.items()):
        if command.panel:
            desk.move(desk.panel(command.panel), QPoint(200, 60))
            desk.window.commands.run(id)
    desk.settle()
    assert desk.messages == []


def test_an_axis_is_never_rescaled_behind_its_label(qtbot):
    plot = ImagePlot("Time (s)", "Frequency (Hz)", "Power (dB)")
    qtbot.addWidget(plot)
    plot.retheme()
    plot.set_image(np.ones((2, 2)), (0, 8), (0, 50_000), (0, 1))
    plot.retheme()
    assert [plot.getAxis(side).autoSIPrefixScale for side in ("bottom", "left")] == [1, 1]


def test_every_untitled_project_can_be_reached_and_says_what_it_grew_from(start):
    desk = start(example="kara-sea")
    for number in range(6):
        desk.session.edit("Name", Event(name=f"work {number}", time_ns=0))
        desk.menu("File", "New project")
    desk.menu("View", "Start page")
    desk.click(card(desk, "2 more"))
    oldest = card(desk, "Untitled: Kara Sea")
    desk.window.start_page.ensureWidgetVisible(oldest)
    desk.click(oldest)
    assert [event.name for event in desk.session.project.events()] == ["work 0", "Kara Sea"]
