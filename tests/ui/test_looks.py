"""What every panel owes its user: text that can be read, controls in reach, and a hint."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QPushButton, QWidget

from hypodesk.core import Points
from hypodesk.ui import RowTable, TableColumn, colour
from hypodesk.ui.map_canvas import labels, scene
from hypodesk.ui.map_canvas.preparing import prepare
from hypodesk.ui.plots import Plot
from hypodesk.ui.widgets import column_of, label, tool_bar
from support.desk import pixels
from support.looks import clipped, is_blank, panels_in_turn

LAPTOP = (1366, 768)


def faults(desk):
    found = {id: clipped(p) + ["blank"] * is_blank(p) for id, p in panels_in_turn(desk)}
    assert len(found) > 5
    assert desk.window.size().toTuple() == LAPTOP
    return {id: texts for id, texts in found.items() if texts}


@pytest.mark.parametrize("example", ["local", "teleseism", "kara-sea", "array-design", "rayleigh"])
def test_nothing_is_clipped_or_blank_on_a_laptop(start, example):
    assert faults(start(example=example, size=LAPTOP)) == {}


def test_nor_in_an_empty_project(start):
    desk = start(size=LAPTOP, screenshot="never taken")
    for workspace in desk.window.workspaces:
        desk.window.enter(workspace)
        desk.settle()
        assert faults(desk) == {}


def test_the_checks_see_a_fault(qtbot):
    table = RowTable([TableColumn("Name", str)], key=str)
    long, panel = QPushButton("A title that is much too long"), QWidget()
    qtbot.addWidget(panel)
    long.setFixedWidth(60)
    column_of(long, table, label()).setParent(panel)
    panel.show()
    assert clipped(panel) == [long.text()]
    assert is_blank(panel)
    bare = pixels(table.viewport())
    table.when_empty = "Open a file."
    assert not is_blank(panel)
    assert (pixels(table.viewport()) != bare).any()


def test_a_narrow_tool_bar_wraps(qtbot):
    buttons = [QPushButton(f"Button {number}") for number in range(6)]
    panel = column_of(tool_bar(*buttons))
    qtbot.addWidget(panel)
    panel.show()
    for width, rows in ((900, 1), (4 * buttons[0].sizeHint().width(), 2)):
        panel.resize(width, 300)
        qtbot.waitUntil(lambda rows=rows: len({button.y() for button in buttons}) == rows)
        assert all(b.visibleRegion().boundingRect() == b.rect() for b in buttons)


def test_plots_follow_the_theme_and_keep_their_axes_names_in_sight(start):
    desk = start(example="local", theme="light", size=LAPTOP)
    (plot,) = desk.panel("checks").findChildren(Plot)
    plot.name_axis("left", "A rather long name for an axis (km/s)")
    desk.window.set_theme("dark")
    desk.settle()
    assert tuple(pixels(plot)[1, -2]) == colour("base").getRgb()[:3]
    name = plot.getAxis("left").label.sceneBoundingRect()
    assert -1 <= name.top() < name.bottom() <= plot.height() + 1
    desk.window.set_theme("light")


def test_names_on_the_map_keep_clear_of_each_other_and_of_the_scale_bar(qapp, monkeypatch):
    written = {}

    def record(painter, at, text, role):
        written[text] = painter.fontMetrics().tightBoundingRect(text).toRectF().translated(at)

    monkeypatch.setattr(labels, "paint_haloed", record)
    latitude, longitude = np.random.default_rng(0).uniform(-1, 1, (2, 100))
    crowd = Points(latitude, longitude, labels=[f"S{n}" for n in range(100)], in_fit=True)
    array = Points([1.1] * 4, [0] * 4, labels=["A1", "A2", "A3", "A4"])
    shapes, image = [prepare(crowd), prepare(array)], QImage(300, 300, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        scene.paint_map(painter, scene.fitted_view(300, 300, shapes), shapes)
    boxes = list(written.values())
    assert len(boxes) > 30
    assert not any(a.intersects(b) for n, a in enumerate(boxes) for b in boxes[:n])
    assert not any(box.contains(QPointF(x, 285)) for box in boxes for x in range(10, 55))
    assert [text for text in written if text.startswith("A")] == ["A1"]


def test_focus_alone_chooses_no_row(desk):
    table, chosen = desk.panel("arrivals").table, []
    table.chosen.connect(chosen.append)
    assert not table.currentIndex().isValid()
    table.setFocus(Qt.FocusReason.TabFocusReason)
    desk.settle()
    assert table.hasFocus()
    assert chosen == []
    desk.key("Down")
    assert chosen == table.rows[:1]
