import re

import pytest
from PySide6.QtWidgets import QApplication

from hypodesk.earth import separation
from hypodesk.folders import plugin_folder
from hypodesk.ui.dialogs.plugins import PluginsDialog
from support.desk import flush_deletions
from support.real_data import ROOT

# The plugin that the manual shows.
RINGS = re.search(r"```python\n(.*?)```", (ROOT / "docs/plugins.md").read_text(), re.S)[1]
HEAD = "from hypodesk.core import *\n"


def install(desk, text, name="rings.py"):
    before = desk.session.registry.installed.get(name)
    plugin_folder().mkdir(parents=True, exist_ok=True)
    (plugin_folder() / name).write_text(text)
    desk.wait_until(lambda: desk.session.registry.installed.get(name) is not before)


def radii_km(desk):
    origin = desk.session.origin()
    lines = (item.shape for item in desk.panel("map").shapes_of("rings"))
    apart = (
        separation(origin.latitude, origin.longitude, s.latitude[0], s.longitude[0]) for s in lines
    )
    return [round(float(each.distance_km)) for each in apart]


def test_a_dropped_in_file_gets_a_layer_a_menu_entry_and_a_form_and_reloads(desk):
    install(desk, RINGS)
    assert radii_km(desk) == [20, 40, 60]
    desk.menu("Tools", "Range rings settings")
    desk.type(desk.window.docks.panel("form.maplayer.rings").form.editor("step_km"), "15")
    assert radii_km(desk) == [15, 30, 45]
    desk.menu("Tools", "Nearest station")
    assert "XX.SY01" in desk.window.status.notice.text()

    install(desk, RINGS.replace("range(1, ", "range(2,  "))
    assert radii_km(desk) == [30, 45]
    assert desk.window.docks.docks["form.maplayer.rings"].isVisible()
    desk.menu("Map", "Layers", "Range rings")
    assert radii_km(desk) == []

    (plugin_folder() / "rings.py").unlink()
    desk.wait_until(lambda: "form.maplayer.rings" not in desk.window.docks.docks)
    assert desk.messages == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def broken(:\n", "SyntaxError"),
        ("import sys\nsys.exit(1)\n", "line 2"),
        ("x = 1\n", "plugin = Plugin"),
        (HEAD + "plugin = Plugin('B', [MapLayer('b', 'B', lambda s: 1 / 0)])", "ZeroDivisionError"),
        (HEAD + "plugin = Plugin('B', [MapLayer('b', 'B', lambda s: ['text'])])", "not Points"),
        (HEAD + "plugin = Plugin('B', [Service('b', 'B', 'no.such:module')])", "No module"),
        (HEAD + "plugin = Plugin('B', [Panel('map', 'B', print)])", "already a Panel"),
    ],
)
def test_a_failing_plugin_is_named_and_switched_off_and_the_window_goes_on(desk, text, cause):
    install(desk, text, "bad.py")
    desk.wait_until(lambda: desk.messages)
    assert "bad.py is switched off" in desk.messages[0]
    desk.menu("Tools", "Plugins")
    dialog = desk.window.findChild(PluginsDialog)
    assert cause in desk.cell_text(dialog.table, dialog.table.rows[-1], "About")
    assert "Traceback" in dialog.details.toPlainText()
    dialog.close()
    assert desk.panel("map").shapes_of("origins")


def test_a_failing_command_or_panel_switches_its_plugin_off(desk):
    install(desk, HEAD + "plugin = Plugin('A', [Command('a', 'Divide', lambda s: 1 / 0)])", "a.py")
    install(desk, HEAD + "plugin = Plugin('B', [Panel('b', 'Bad panel', lambda s: [][0])])", "b.py")
    desk.menu("Tools", "Divide")
    desk.menu("View", "Panels", "Bad panel")
    assert [text.split()[2] for text in desk.messages] == ["a.py", "b.py"]
    assert "a" not in desk.window.commands.commands
    assert "b" not in desk.window.docks.docks


def test_a_plugins_locator_and_reader_are_used(desk, tmp_path):
    install(
        desk,
        HEAD + "from hypodesk.io import Bundle\nfrom hypodesk.model import *\n"
        "def locate(picks, stations, tables, start):\n"
        "    s = stations.find('', picks[0].station, 0).station\n"
        "    return Origin(time_ns=picks[0].time_ns, latitude=s.latitude, longitude=s.longitude)\n"
        "def read(path, options):\n"
        "    if path.read_bytes() == b'MINE':\n"
        "        return Bundle(path, 'mine', [Station(code='OWN', latitude=1.0, longitude=2.0)])\n"
        "plugin = Plugin('A', [Locator('first', 'First station', locate), Reader('m', 'M', read)])",
    )
    desk.choose(desk.panel("location").method, "First station")
    assert (
        desk.session.origin().latitude
        == desk.session.stations().find("", "SY01", 0).station.latitude
    )
    (tmp_path / "own").write_text("MINE")
    desk.drop(tmp_path / "own")
    assert desk.session.stations().networks("OWN") == [""]


def test_a_built_in_plugin_is_switched_off_in_the_dialog_and_stays_off(start):
    desk = start(example="local")
    desk.menu("Tools", "Plugins")
    dialog = desk.window.findChild(PluginsDialog)
    row = next(plugin for plugin in dialog.table.rows if plugin.name == "map")
    desk.click(dialog.table.viewport(), desk.cell(dialog.table, row, "On", switch=True))
    assert "map" not in desk.window.docks.docks
    dialog.close()
    desk.close()
    desk = start(example="local")
    assert "map" not in desk.window.docks.docks
    desk.session.registry.set_enabled("map", True)
    desk.settle()
    assert desk.window.docks.docks["map"].isVisible()


def test_switching_plugins_off_and_on_leaks_no_widget(desk):
    counts = []
    for _ in range(4):
        for enabled in (False, True):
            for name in ("traces", "map", "location", "browser"):
                desk.session.registry.set_enabled(name, enabled)
            desk.settle()
        flush_deletions()
        counts.append((len(QApplication.allWidgets()), len(desk.session.updated)))
    assert counts[1] == counts[3]
