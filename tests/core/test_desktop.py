"""The desktop entry and the file types, as the desktop's own programs read them."""

import shutil
import subprocess
import sys
import time

import pytest

from hypodesk.io import open_project
from hypodesk_resources import resource

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="for Linux desktops")
TOOLS = "desktop-file-validate", "update-desktop-database", "update-mime-database", "gio"


@pytest.fixture
def share(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "share"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    return tmp_path / "share"


def output(*command):
    return subprocess.check_output(command, text=True)


def type_of(path):
    return output("gio", "info", "--attributes=standard::content-type", path).split()[-1]


@pytest.mark.skipif(not all(map(shutil.which, TOOLS)), reason=f"needs {', '.join(TOOLS)}")
def test_the_desktop_knows_a_project_starts_us_with_it_and_forgets(cli, share, monkeypatch):
    program = share.parent / 'my "odd" $5 \\ folder' / "python"
    program.parent.mkdir()
    program.write_text('#!/bin/sh\nprintf "%s\\n" "$@" > "$0.part" && mv "$0.part" "$0.given"\n')
    program.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(program))
    project = share.parent / "Kara Sea.hypodesk"
    open_project(project, create=True).close()
    renamed = shutil.copy(project, share.parent / "no suffix")

    added = cli("--add-to-desktop")
    assert (added.status, added.err) == (0, "")
    entry = share / "applications/hypodesk.desktop"
    assert output("desktop-file-validate", entry, resource("desktop/hypodesk.desktop")) == ""
    assert type_of(project) == type_of(renamed) == "application/x-hypodesk-project"
    assert "hypodesk.desktop" in output("gio", "mime", type_of(project))
    output("gio", "launch", entry, project)
    given, deadline = program.with_suffix(".given"), time.monotonic() + 30
    while not given.exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    assert given.read_text().splitlines() == ["-P", "-m", "hypodesk", str(project)]

    assert cli("--remove-from-desktop").status == 0
    assert type_of(project) == "application/vnd.sqlite3"
    assert not [path for path in share.rglob("*hypodesk*") if path.is_file()]


def test_a_missing_program_is_named_and_a_folder_in_the_way_is_an_error(cli, share, monkeypatch):
    monkeypatch.setenv("PATH", "")
    share.touch()
    refused = cli("--add-to-desktop")
    assert refused.status == 2
    assert "hypodesk.desktop: cannot be written" in refused.err
    share.unlink()
    added = cli("--add-to-desktop")
    assert (added.status, added.out.count(str(share))) == (0, 3)
    assert "shared-mime-info" in added.err
