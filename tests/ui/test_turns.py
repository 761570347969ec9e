"""Panels take turns when they are slow. The clock here is the test's own."""

import pytest
import shiboken6
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QWidget

from hypodesk.ui.turns import Turns


class Stage:
    def __init__(self):
        self.now_s, self.refreshed, self.window = 0.0, [], QWidget()
        self.turns = Turns(lambda: self.now_s)
        self.panels = {name: QWidget(self.window) for name in "abc"}

    def fall_behind(self, **costs_s):
        def refresh(name):
            self.now_s += costs_s[name]
            self.refreshed.append(name)

        for name in costs_s:
            self.turns.add(self.panels[name], lambda name=name: refresh(name))

    def turn(self):
        self.refreshed.clear()
        self.turns.take_turn()
        return "".join(self.refreshed)

    def round(self, **costs_s):
        self.fall_behind(**costs_s)
        return list(iter(self.turn, ""))


@pytest.fixture
def stage(qapp):
    stage = Stage()
    yield stage
    shiboken6.delete(stage.turns)
    shiboken6.delete(stage.window)


def test_panels_share_a_turn_only_while_they_are_quick(stage):
    quick = dict.fromkeys("abc", 0.005)
    for _ in range(20):
        stage.round(**quick)
    assert stage.round(**quick) == ["abc"]
    for _ in range(3):
        stage.round(**quick | {"b": 0.1})
    assert "b" in stage.round(**quick | {"b": 0.1})
    for _ in range(20):
        stage.round(**quick)
    assert stage.round(**quick) == ["abc"]


def test_in_an_endless_drag_the_one_in_focus_leads_and_none_starves(stage):
    field = QLineEdit(stage.panels["c"])
    stage.window.show()
    stage.window.activateWindow()
    field.setFocus()
    assert QTest.qWaitForWindowActive(stage.window)
    seen = []
    for _ in range(8):
        stage.fall_behind(a=0.1, b=0.1, c=0.1)
        seen.append(stage.turn())
    assert seen == list("cacbcacb")


def test_a_panel_that_is_gone_or_has_caught_up_loses_its_turn(stage):
    stage.fall_behind(a=0, b=0, c=0)
    shiboken6.delete(stage.panels["a"])
    stage.turns.remove(stage.panels["b"])
    assert stage.round() == ["c"]
