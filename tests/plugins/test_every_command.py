"""Every command of a workspace, run where it has much to work on and where it has nothing."""

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QDialog, QMenu

from hypodesk.core import Command

PLUGINS = {
    "pick": ("local", "picking", "map", "files"),
    "array": ("six-signals", "slowness"),
    "design": ("array-design", "network"),
    "surface": ("rayleigh", "mixedpath"),
}
SLOW = {"array.scan", "design.optimise", "design.rotate_land"}  # these have tests of their own


def dismiss():
    for widget in QApplication.topLevelWidgets():
        if isinstance(widget, QDialog | QMenu) and widget.isVisible():
            widget.close()


@pytest.mark.parametrize("empty", [True, False])
@pytest.mark.parametrize("workspace", PLUGINS)
def test_none_fails_unexpectedly_and_each_edit_is_undone(start, workspace, empty):
    example, *plugins = PLUGINS[workspace]
    desk = start(example=None if empty else example, workspace=workspace, screenshot="unused")
    session, installed = desk.session, desk.session.registry.installed
    ids = [
        item.id
        for name in plugins
        for item in installed[name].plugin.contributions
        if isinstance(item, Command) and (empty or item.id not in SLOW)
    ]
    assert len(ids) > 10
    before, closer = session.project.undo_label, QTimer(interval=20, timeout=dismiss)
    closer.start()
    for id in ids:
        session.run_command(id)
        desk.settle()
        dismiss()
        while session.project.undo_label != before:
            session.project.undo()
    closer.stop()
    desk.settle()
    assert [plugin.error for plugin in installed.values() if plugin.error] == []
