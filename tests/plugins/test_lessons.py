"""A teacher's own lesson, its slips, and going back and forth in one."""

import re
import shutil

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QMenu

from hypodesk.core import Gauge, Workspace
from hypodesk.ui.theme import is_presenting
from hypodesk_plugins.lessons.conditions import parse_condition
from support.desk import pixels
from support.real_data import ROOT
from support.student import Student

MANUAL = (ROOT / "docs/lessons.md").read_text()
SAMPLE = re.search(r"```text\n(.*?)```", MANUAL, re.S)[1]


@pytest.fixture
def lesson(tmp_path):
    def written(text, encoding="utf-8", newline="\n"):
        path = tmp_path / "own.lesson"
        path.write_text(text, encoding=encoding, newline=newline)
        return path

    return written


def play_the_sample(desk):
    student = Student(desk)
    with student.step("Filter the traces") as band:
        desk.type(band.lineEdit(), "2-15")
    with student.step("How deep is it?"):
        student.answer(desk.panel("location").facts["Depth"].text().split()[0].replace(".", ","))
    student.finish()


@pytest.mark.parametrize("saved_as", [("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n")])
def test_the_manuals_lesson_is_dropped_on_the_window_and_played(start, lesson, saved_as):
    desk = start(size=(1366, 768))
    desk.drop(lesson(SAMPLE, *saved_as))
    play_the_sample(desk)


@pytest.mark.parametrize("name", ["class.hypodesk", "class.hypopack"])
def test_a_lesson_comes_with_the_teachers_project_which_stays_as_it_is(
    start, lesson, tmp_path, name
):
    teacher = start(example="local")
    (made := tmp_path / "made").mkdir()
    documents = teacher.window.documents
    (documents.pack if name.endswith("pack") else documents.save_as)(made / name)
    teacher.settle()
    teacher.close()
    content = (made / name).read_bytes()
    shutil.move(made / name, tmp_path / name)
    path = lesson(SAMPLE.replace("example: local", f"project: {name}"))
    play_the_sample(start(files=[path], size=(1366, 768)))
    assert (tmp_path / name).read_bytes() == content


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("example: local", "example: lokal", "no example is called 'lokal'; there are: local"),
        ("example: local", "project: gone.hypodesk", "gone.hypodesk is not beside it"),
        ("workspace: pick", "workspace: picking", "no workspace is called 'picking'"),
        ("workspace: pick", "without: stations", "without: takes picks"),
        ("workspace: pick", "project: other.hypodesk", "has been given its project already"),
        ("point: Location", "point: Loctaion", "no panel is called 'Loctaion'"),
        ("point: Location", "piont: Location", "piont: is not known"),
        ("{depth} ± 1", "{deep} ± 1", "no gauge is called 'deep'"),
        ("{depth} ± 1", "{depth} ± a bit", "the tolerance 'a bit' is not a number"),
        ("answer = {depth} ± 1", "answer", "compares nothing"),
        ("answer = {depth} ± 1", "answer < deep", "'deep' is not a number"),
        ("{rms}", "{misfit}", "no gauge is called 'misfit'"),
    ],
)
def test_a_slip_is_named_with_its_line_and_the_project_stays(start, lesson, right, wrong, cause):
    desk = start(example="kara-sea")
    project, path = desk.session.project, lesson(SAMPLE.replace(right, wrong))
    desk.drop(path)
    line = SAMPLE[: SAMPLE.index(right)].count("\n") + 1
    (message,) = desk.messages
    assert message.startswith(f"{path}, line {line}: ")
    assert cause in message
    assert desk.session.project is project


def test_a_gauge_that_is_misused_says_so_and_does_not_pass(start, lesson):
    path = lesson("# T\n## S\nexample: none\ncheck: pick SY01 > 1")
    student = Student(start(files=[path]))
    assert student.banner.problem.text().startswith(f"{path}, line 4: pick takes a station")
    assert student.is_held_up()


@pytest.mark.parametrize(
    ("text", "meets", "fails"),
    [
        ("x >= 3", [3, 4.5, "3"], [2, None, "many"]),
        ("x<0,5", [0.4], [0.5]),
        ("x = 10 +/- 2", [8, "12 km"], [7.9, "", "1e9"]),
        ("x is on", [True], [False, None]),
        ("x is not off", [True], [False, None]),
        ("x is J0", ["j0 "], ["geiger", 0]),
        ("x is 15-80", ["15-80"], ["80-90", 15]),
    ],
)
def test_conditions(text, meets, fails):
    results = [parse_condition(text).holds(lambda _, v=v: v) for v in (*meets, *fails)]
    assert results == [True] * len(meets) + [False] * len(fails)


def test_a_lesson_is_undone_looked_back_on_resumed_and_started_again(start, tmp_path):
    desk = start(size=(1366, 768))
    desk.menu("Lessons", "1. Pick P and S")
    student = Student(desk)
    student.pick("SY01..HHZ", 2.9, "F1")
    assert student.banner.next.isEnabled()
    desk.key("Ctrl+Z")
    assert student.is_held_up()
    desk.key("Ctrl+Shift+Z", "Alt+Right", "Alt+Left")
    assert "That is P" in student.banner.then.text()
    desk.click(student.banner.next)
    assert (student.progress.shown, student.is_held_up()) == (1, True)
    for workspace in desk.session.registry.all(Workspace):
        desk.menu("View", f"{workspace.title} workspace")
        assert student.banner.isVisible()
        assert student.banner.mapTo(desk.window, QPoint()).y() < 60
    desk.key("Ctrl+1")
    student.banner.parentWidget().close()
    desk.wait_until(lambda: not student.banner.pointer.rings, 5)
    desk.menu("Lessons", "Show this step")
    desk.wait_until(lambda: student.banner.pointer.rings, 5)
    desk.window.documents.save_as(tmp_path / "mine.hypodesk")
    desk.menu("File", "New project")
    assert not student.banner.isVisible()
    desk.close()

    desk = start(files=[tmp_path / "mine.hypodesk"], size=(1366, 768))
    student = Student(desk)
    assert (student.banner.heading.text(), desk.session.workspace) == ("Pick S", "pick")
    desk.click(student.banner.restart)
    assert (student.progress.shown, desk.session.picks()) == (0, [])
    desk.drop(tmp_path / "mine.hypodesk")
    assert (student.progress.shown, len(desk.session.picks())) == (1, 1)


def test_the_ring_follows_the_way_down_a_menu(start, lesson):
    point = "menu", "Map", "Layers", "Misfit"
    text = f"# T\n## S\nexample: kara-sea\npoint: {' > '.join(point)}\ncheck: layer misfit is on"
    desk = start(files=[lesson(text)])
    pointer, holder = Student(desk).banner.pointer, desk.window.menuBar()
    for title in point[1:]:
        action = next(a for a in holder.actions() if a.text().replace("&", "") == title)
        pointer.follow()
        ring = pointer.rings[point]
        middle = holder.mapToGlobal(holder.actionGeometry(action).center())
        assert (ring.mapToGlobal(ring.rect().center()) - middle).manhattanLength() < 5
        menus = (m for m in desk.window.findChildren(QMenu) if m.menuAction() is action)
        if holder := next(menus, None):
            holder.popup(middle)
    while popup := QApplication.activePopupWidget():
        popup.close()


def test_presentation_mode_has_larger_type_and_thicker_traces_and_ends(start):
    desk = start(size=(1920, 1080))
    desk.menu("Lessons", "1. Pick P and S")

    def measures():
        canvas = desk.panel("traces").canvas
        frame = canvas.frame
        quiet = pixels(canvas)[: round(frame.row_pixels), frame.left + 20 : frame.left + 60, 0]
        ink = (255 - quiet[quiet < 200]).sum()
        return Student(desk).banner.task.fontMetrics().height(), ink

    usual = measures()
    desk.key("F11")
    type_size, ink = measures()
    assert (type_size > 1.3 * usual[0], ink > 1.3 * usual[1]) == (True, True)
    assert Student(desk).banner.heading.text() == "Pick the first arrival"
    desk.key("F11")
    assert (is_presenting(), measures()[0]) == (False, usual[0])


def test_the_manual_lists_every_gauge(start):
    listed = set(re.findall(r"`([a-z-]+)[ `]", MANUAL.partition("### Gauges")[2]))
    assert {gauge.id for gauge in start().session.registry.all(Gauge)} <= listed
