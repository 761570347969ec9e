"""Fixtures for the window, the command line and the real data."""

import gc
import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
pytest.register_assert_rewrite("support")


@pytest.fixture
def start(qapp, qtbot):
    """`start(**launch)` opens a window. All are closed afterwards, and must log no error."""
    from hypodesk.core.log import log_path
    from hypodesk.ui.application import Launch, open_window
    from support.desk import Desk, flush_deletions

    if qapp.applicationName() != "Hypodesk":
        qapp.setApplicationName("Hypodesk")
        qapp.setStyle("Fusion")
    gc.disable()  # as the application does: Qt objects must not be collected on a job's thread
    desks = []

    def open_desk(**launch):
        desks.append(Desk(open_window(Launch(**launch))))
        return desks[-1]

    yield open_desk
    expected_errors = any(desk.expects_logged_errors for desk in desks)
    while desks:
        desks.pop().close()
    flush_deletions()
    gc.collect()
    gc.enable()
    assert [widget for widget in qapp.topLevelWidgets() if widget.isVisible()] == []
    log = log_path().read_text() if log_path().exists() else ""
    assert expected_errors or " ERROR " not in log, log


@pytest.fixture
def desk(start):
    """The window with the synthetic local earthquake."""
    return start(example="local")


@pytest.fixture
def cli(capsys):
    """`cli(*arguments)` runs the command line in this process."""
    from support.command_line import run

    return lambda *arguments: run(capsys, arguments)


@pytest.fixture(scope="session")
def data():
    from support.real_data import data_folder

    return data_folder()
