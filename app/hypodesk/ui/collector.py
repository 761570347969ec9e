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
_MOST_OBJECTS = 40_000  # that a turn looks at
_SLOW_S = 0.01  # what survives a collection this long is set aside
_THOROUGH_EVERY_S = 300.0


class Collector(QTimer):
    """What was set aside is looked at again only while the user is in another application.

    The old objects are not counted with `gc.get_objects`: its list would hold on to a tuple that
    a job is still building, and that job would fail with a `SystemError`.
    """

    def __init__(self, application: QApplication) -> None:
        super().__init__(application, interval=_TURN_MS)
        self._thorough_at = time.monotonic()
        self._made = 0  # objects, since the last full collection
        gc.disable()
        gc.freeze()
        self.timeout.connect(self.take_turn)
        self.start()

    def take_turn(self) -> None:
        counts, limits = gc.get_count(), gc.get_threshold()
        away = QApplication.applicationState() != Qt.ApplicationState.ApplicationActive
        if away and time.monotonic() > self._thorough_at + _THOROUGH_EVERY_S:
            self._thorough_at = time.monotonic()
            gc.unfreeze()
            self._collect(2)
        elif counts[0] > _MOST_OBJECTS:  # a burst, as of a file that is being read
            gc.freeze()
        elif counts[0] > limits[0]:
            self._made += counts[0]
            self._collect(2 if counts[2] > limits[2] or self._made > _MOST_OBJECTS else 1)

    def _collect(self, generation: int) -> None:
        began = time.monotonic()
        gc.collect(generation)
        if is_slow := time.monotonic() - began > _SLOW_S:
            gc.freeze()
        if is_slow or generation == 2:
            self._made = 0
