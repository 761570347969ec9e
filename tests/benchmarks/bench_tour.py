"""The longest stall of the event loop, seen by a heartbeat, in a tour of every example.

A large catalogue is then imported, gone through, located, undone and redone.
"""

import itertools
import tempfile
import time
from pathlib import Path

import numpy as np
from timing import Figure, application, scaled


def measure():
    from PySide6.QtCore import Qt, QTimer

    from hypodesk.core import Example
    from hypodesk.ui.application import Launch, open_window
    from support.desk import Desk

    application()
    desk, beats, worst = Desk(open_window(Launch(size=(1600, 900)))), [], {}
    heart = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))
    heart.start()

    def longest_stall(gesture):
        beats[:] = [time.perf_counter()]
        gesture()
        desk.window.settle()
        beats.append(time.perf_counter())
        return max(after - before for before, after in itertools.pairwise(beats))

    for example in desk.session.registry.all(Example):
        desk.window.open_example(example, None)
        desk.settle()
        for title, gesture in gestures(desk):
            stall = longest_stall(gesture)
            worst.setdefault(desk.session.workspace, []).append((stall, f"{example.id}: {title}"))
    for workspace, stalls in worst.items():
        stall, where = max(stalls)
        work = f"Longest stall in {len(stalls)} gestures in {workspace} ({where})"
        yield Figure(work, stall, "a stall that is felt", 0.1)
    with tempfile.TemporaryDirectory() as folder:
        for title, gesture in catalogue_work(desk, Path(folder), count := scaled(10_000)):
            work = f"Longest stall with {count:,} events of 30 picks: {title}"
            yield Figure(work, longest_stall(gesture), "a stall that is felt", 0.1)
    heart.stop()
    desk.close()


def catalogue_work(desk, folder, count):
    from hypodesk.model import Setting
    from support.catalogues import write_catalogue

    session, files = desk.session, write_catalogue(folder, count)[:2]
    desk.window.documents.new()
    session.run_command("workspace.locate")
    session.edit("Choose Geiger", Setting(id="locator", values={"id": "geiger"}))
    desk.settle()

    def go_through():
        for _ in range(10):
            session.run_command("event.next")
            desk.window.settle()

    yield "import them", lambda: session.open_files(files)
    yield "go to the next, ten times", go_through
    yield "undo the import", session.project.undo
    yield "redo it", session.project.redo
    yield "locate all", lambda: session.run_command("event.locate_all")
    assert all(event.preferred_origin_id for event in session.project.events())
    yield "undo that", session.project.undo


def gestures(desk):
    """Drag and zoom each picture in sight; drag a pick and what stands on the map; undo."""
    from pyqtgraph import GraphicsView
    from PySide6.QtCore import QPointF

    from hypodesk.core import Points
    from hypodesk.ui.map_canvas import MapCanvas
    from hypodesk.ui.trace_canvas import TraceCanvas

    def drag(widget, at):
        return lambda: desk.drag(widget, at, at + QPointF(24, 9))

    def seen(kind):
        found = desk.window.findChildren(kind)
        return [widget for widget in found if not widget.visibleRegion().isEmpty()]

    for canvas in seen(TraceCanvas):
        frame = canvas.frame
        for pick in desk.session.picks()[:6]:
            for row in [row for row in frame.visible if row.group.endswith(pick.station)][:1]:
                at = QPointF(frame.x_of(row, pick.time_ns), frame.y_of(row.position))
                if canvas.rect().contains(at.toPoint()):
                    yield "drag a pick", drag(canvas, at)
    for canvas in seen(MapCanvas):
        for item in [item for item in canvas.shapes if isinstance(item.shape, Points)][:6]:
            x, y, visible = canvas.view.place(item.vectors)
            for place in np.flatnonzero(visible)[:1]:
                yield "drag on the map", drag(canvas, QPointF(x[place], y[place]))
    plots = [view.viewport() for view in seen(GraphicsView)]
    for widget in (*seen(TraceCanvas), *seen(MapCanvas), *plots):
        middle = QPointF(widget.rect().center())
        yield "drag a view", drag(widget, middle)
        for notches in (2, -2):
            yield "zoom", lambda w=widget, at=middle, n=notches: desk.wheel(w, at, n)
    for key in ("Ctrl+Z", "Ctrl+Shift+Z"):
        yield "undo and redo", lambda key=key: desk.key(key)
