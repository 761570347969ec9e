"""What every installation must do, with nothing of the checkout or of Python in its reach."""

import json
import shlex
import subprocess
from importlib.metadata import entry_points

import pytest

from hypodesk.core import Example, Workspace
from hypodesk.core.registry import Registry
from hypodesk.core.settings import Settings
from hypodesk.folders import cache_folder, plugin_folder
from hypodesk.ui.manual.pages import read_manual
from hypodesk_resources import resource
from support.real_data import ROOT

PICKS, STATIONS = (resource(f"kara_sea_1997_{name}.csv") for name in ("picks", "stations"))

# A user's plugin that looks at the window from inside once it is idle, and then quits.
WITNESS = """
import json, pathlib

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

import hypodesk
from hypodesk.core import Plugin, Service


class Witness:
    def __init__(self, session):
        self.session, self.timer = session, QTimer(interval=200, timeout=self.look)
        self.close = self.timer.stop
        self.timer.start()

    def shown(self, name):
        return next(w for w in QApplication.topLevelWidgets() if type(w).__name__ == name)

    def look(self):
        session, window = self.session, self.shown("Window")
        if not window.is_idle:
            return
        self.timer.stop()
        try:
            session.run_command("help.manual")
            viewer = self.shown("ManualViewer")
            seen = {
                "source": hypodesk.__file__,
                "title": window.windowTitle(),
                "picks": len(session.picks()),
                "messages": window.messages.texts,
                "icon": not QApplication.windowIcon().pixmap(32).isNull(),
                "plugins": {name: p.error for name, p in session.registry.installed.items()},
                "resources": sorted(
                    path.relative_to(viewer.pages[-1].path.parent).as_posix()
                    for path in viewer.pages[-1].path.parent.rglob("*")
                ),
                "pages": [page.text for page in viewer.pages],
                "picture": viewer.view.loadResource(2, "docs/images/pick.png").width(),
            }
            pathlib.Path("seen.json").write_text(json.dumps(seen))
        finally:
            window.close()


plugin = Plugin("Witness", [Service("witness", "Witness", Witness)])
"""


class Installation:
    def __init__(self, program, home):
        self.program, self.home = program, home

    def __call__(self, *arguments):
        return self.run(self.program, *arguments)

    def run(self, *command):
        bare = {
            "HOME": str(self.home),
            "HYPODESK_HOME": str(cache_folder().parent),
            "QT_QPA_PLATFORM": "offscreen",
            "OPENBLAS_NUM_THREADS": "1",
            "PATH": "",
        }
        done = subprocess.run(
            command, env=bare, cwd=self.home, capture_output=True, text=True, timeout=900
        )
        assert done.returncode == 0, done.stderr
        return done

    def check(self, cli):
        self.locates_as_the_checkout_does(cli)
        self.draws_an_example_of_every_workspace()
        self.opens_a_project_from_the_desktop_with_its_plugins_and_manual()

    def locates_as_the_checkout_does(self, cli):
        locate = "locate", PICKS, "--stations", STATIONS, "--json"
        spawning = json.loads(self(*locate, "--workers", "2").stdout)
        (ours,), (usual,) = spawning["events"], cli(*locate).json["events"]
        assert ours["latitude"] == pytest.approx(usual["latitude"], abs=1e-3)

    def draws_an_example_of_every_workspace(self):
        registry = Registry(Settings())
        for workspace in (each.id for each in registry.all(Workspace)):
            example = next(e.id for e in registry.all(Example) if e.workspace == workspace)
            picture = self.home / f"{workspace}.png"
            said = self("--example", example, "--workspace", workspace, "--screenshot", picture)
            assert "hypodesk:" not in said.stderr
            assert picture.stat().st_size > 50_000

    def opens_a_project_from_the_desktop_with_its_plugins_and_manual(self):
        project = self.home / "Kara Sea.hypodesk"
        self("convert", PICKS, STATIONS, "--out", project)
        self("--add-to-desktop")
        entry = (self.home / ".local/share/applications/hypodesk.desktop").read_text()
        (line,) = (line for line in entry.splitlines() if line.startswith("Exec="))
        plugin_folder().mkdir(parents=True)
        (plugin_folder() / "witness.py").write_text(WITNESS)
        self.run(*(project if word == "%F" else word for word in shlex.split(line[5:])))

        seen = json.loads((self.home / "seen.json").read_text())
        assert not seen["source"].startswith(str(ROOT))
        assert (seen["title"], seen["picks"], seen["messages"]) == ("Kara Sea – Hypodesk", 24, [])
        plugins = entry_points(group="hypodesk.plugins").names
        assert seen["plugins"] == dict.fromkeys([*plugins, "witness.py"], "")
        assert seen["pages"] == [page.text for page in read_manual()]
        assert seen["picture"] > 500
        assert seen["icon"]
        data = (path for path in resource("").rglob("*.*") if path.suffix not in (".py", ".pyc"))
        assert {path.relative_to(resource("")).as_posix() for path in data} < set(seen["resources"])
