"""Python's cycle collector, run on the window's thread and in short turns.

Left alone, it runs on whichever thread happens to allocate, and a Qt object that is destroyed on a
job's thread crashes the process. And a full collection looks at every object there is, which takes
0.1 s with the libraries alone and a second with a large catalogue.
"""

import gc
import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

_TURN_MS = 100
_MOST_OBJECTS = 40_000  # that a turn looks at; more survivors than this are set aside
_THOROUGH_EVERY_S = 300.0


class Collector(QTimer):
    """What was set aside is looked at again only while the user is in another application."""

    def __init__(self, application: QApplication) -> None:
        super().__init__(application, interval=_TURN_MS)
        self._thorough_at = time.monotonic()
        gc.disable()
        gc.freeze()
        self.timeout.connect(self._take_turn)
        self.start()

    def _take_turn(self) -> None:
        counts, limits = gc.get_count(), gc.get_threshold()
        away = QApplication.applicationState() != Qt.ApplicationState.ApplicationActive
        if away and time.monotonic() > self._thorough_at + _THOROUGH_EVERY_S:
            self._thorough_at = time.monotonic()
            gc.unfreeze()
            self._collect_all()
        elif counts[0] > _MOST_OBJECTS:  # a burst, as of a file that is being read
            gc.freeze()
        elif counts[0] > limits[0]:
            gc.collect(1)
            if counts[2] > limits[2] or len(gc.get_objects(2)) > _MOST_OBJECTS:
                self._collect_all()

    @staticmethod
    def _collect_all() -> None:
        gc.collect()
        if len(gc.get_objects(2)) > _MOST_OBJECTS / 2:
            gc.freeze()
