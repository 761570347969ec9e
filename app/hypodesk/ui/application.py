"""Starting Qt and the window."""

import logging
import os
import signal
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from hypodesk.core import Example, Session, Workspace
from hypodesk.core.registry import Registry
from hypodesk.core.settings import Settings
from hypodesk.errors import HypodeskError, InputError
from hypodesk.io import ReadOptions
from hypodesk.io.atomic import replacing
from hypodesk.ui.collector import Collector
from hypodesk.ui.window import Window
from hypodesk_resources import resource

FIRST_EXAMPLE = "local"
_LAST_WAIT_S = 10.0  # for cancelled jobs; one that waits on a network must not hold the process


@dataclass(frozen=True)
class Launch:
    files: Sequence[Path] = ()
    example: str | None = None
    workspace: str | None = None
    theme: str | None = None
    size: tuple[int, int] | None = None
    screenshot: Path | None = None
    options: ReadOptions | None = None


def prepare(application: QApplication) -> None:
    application.setApplicationName("Hypodesk")
    application.setDesktopFileName("hypodesk")
    application.setWindowIcon(QIcon(str(resource("desktop/hypodesk.svg"))))
    application.setStyle("Fusion")
    Collector(application)
    # Qt and SQLite let go of the interpreter at each call, and a busy job would then keep it for
    # Python's usual 5 ms: a table of a few hundred cells would take a second to paint.
    sys.setswitchinterval(0.001)


def open_window(launch: Launch, registry: Registry | None = None) -> Window:
    """Show a window, with what was asked for on its way in."""
    scratch = launch.screenshot is not None
    settings = (
        Settings(persistent=False) if scratch else registry.settings if registry else Settings()
    )
    session = Session(settings, registry)
    registry = session.registry
    example = registry.require(Example, launch.example) if launch.example else None
    workspace = registry.require(Workspace, launch.workspace) if launch.workspace else None
    window = Window(session, scratch)
    if launch.theme:
        window.set_theme(launch.theme, remember=False)
    if launch.size:
        window.resize(*launch.size)
    window.show()
    first_time = not scratch and not settings.get("started_before", False)
    settings.set("started_before", True)

    if example:
        window.open_example(example, workspace)
    elif workspace or launch.files:
        window.enter(workspace)
    if launch.files:
        if example:
            window.settle()
        window.documents.open_files(launch.files, launch.options)
    recovered = not (example or launch.files or scratch) and window.documents.recover()
    welcome = registry.get(Example, FIRST_EXAMPLE)
    if first_time and welcome and not (example or launch.files or recovered):
        window.open_example(welcome, workspace)
    return window


def run(launch: Launch, registry: Registry) -> int:
    has_display = sys.platform != "linux" or any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))
    )
    if launch.screenshot:
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    elif not has_display and not os.environ.get("QT_QPA_PLATFORM"):
        raise HypodeskError("there is no display to open a window on; --screenshot PNG needs none")
    application = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(application, QApplication)
    prepare(application)
    sys.excepthook = lambda kind, error, trace: logging.getLogger("hypodesk").error(
        "Something went wrong", exc_info=(kind, error, trace)
    )
    if launch.screenshot:  # without a screen, Qt remarks on each thing that it cannot do
        qInstallMessageHandler(lambda _, __, text: logging.getLogger("hypodesk.qt").info(text))
    window = open_window(launch, registry)
    try:
        if launch.screenshot:
            return _photograph(window, launch.screenshot)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: QTimer.singleShot(0, window.close))
        return application.exec()
    finally:
        _wind_up(window)


def _wind_up(window: Window) -> None:
    """Leave no job and no window to Python's exit, which can crash on either.

    It ends a thread wherever that is, which C++ code such as SciPy's FFT answers with an abort.
    And it takes widgets apart in no order, so that a handler may meet a deleted one.
    """
    window.session.jobs.join(_LAST_WAIT_S)
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    qInstallMessageHandler(None)


def _photograph(window: Window, path: Path) -> int:
    window.settle()
    said = window.messages.entries
    picture = window.grab()
    window.close()
    for text, level in said:
        print(f"hypodesk: {level}: {text}", file=sys.stderr)
    with replacing(path) as draft:
        if not picture.save(str(draft), "PNG"):
            raise InputError(path, "cannot be written")
    return 2 if any(level == "error" for _, level in said) else 0
