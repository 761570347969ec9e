"""Going through a lesson with the mouse and the keys."""

import contextlib
import os
from pathlib import Path

from PySide6.QtCore import QPoint, QPointF

from hypodesk.model import NS
from hypodesk_plugins.lessons.progress import progress_of
from support.desk import CONTROL


class Student:
    def __init__(self, desk):
        self.desk, self.session = desk, desk.session

    @property
    def banner(self):
        return self.desk.window.docks.docks["lesson"].panel

    @property
    def progress(self):
        return progress_of(self.session)

    def is_held_up(self):
        """Neither the button nor the key leads on."""
        shown = self.progress.shown
        self.desk.click(self.banner.next)
        self.desk.key("Alt+Right")
        return self.progress.shown == shown and not self.banner.next.isEnabled()

    @contextlib.contextmanager
    def step(self, title):
        """It must not pass before the block, and must after it. Gives the control pointed at."""
        desk, step, shown = self.desk, self.progress.step, self.progress.shown
        assert (step.title, self.banner.heading.text()) == (title, title)
        assert self.is_held_up()
        desk.wait_until(lambda: set(self.banner.pointer.rings) == set(step.points), 5)
        assert desk.window.size().toTuple() == (1366, 768)
        self._photograph("a")
        yield self.banner.pointer.control(step.points[0])
        self._photograph("b")
        marks = [mark.accessibleName() for mark in self.banner.checklist.marks]
        assert marks == ["done"] * len(step.checks)
        assert self.banner.then.isVisible()
        assert "…" not in self.banner.then.text()
        assert not self.banner.pointer.rings
        desk.click(self.banner.next)
        assert self.progress.shown == shown + 1

    def finish(self):
        assert self.banner.heading.text().startswith("You have finished")
        assert self.desk.messages == []
        self.desk.click(self.banner.next)
        assert self.desk.window.start_page.isVisible()

    def answer(self, *texts):
        for box, text in zip(self.banner.checklist.boxes, texts, strict=True):
            self.desk.click(box)
            self.desk.type(box, str(text))

    def time_ns(self, seconds):
        return self.session.event().time_ns + round(seconds * NS)

    def pick(self, row, seconds, key):
        canvas = self.desk.panel("traces").canvas
        self.desk.move(canvas, self.desk.trace_point(row, self.time_ns(seconds)))
        self.desk.key(key)

    def put_window(self, start_s, end_s):
        ends = [self.desk.trace_point("ΣB", self.time_ns(s)) for s in (start_s, end_s)]
        self.desk.drag(self.desk.panel("traces").canvas, *ends, CONTROL)

    def on_map(self, latitude, longitude):
        canvas = self.desk.panel("map").canvas
        return canvas, QPointF(canvas.pixel_of(latitude, longitude))

    def tick(self, box):
        self.desk.click(box, QPoint(7, box.height() // 2))

    def _photograph(self, moment):
        """With HYPODESK_PICTURES set to a folder, every step can be looked at afterwards."""
        if folder := os.environ.get("HYPODESK_PICTURES"):
            name = f"{Path(self.progress.path).stem}-{self.progress.shown}{moment}.png"
            self.desk.window.grab().save(f"{folder}/{name}")
