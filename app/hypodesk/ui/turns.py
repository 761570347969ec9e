"""Which panels refresh in the next turn of the event loop.

All that are behind do, if that is quick. Otherwise they take turns, and the mouse and the keys are
heard in between.
"""

import time
from collections.abc import Callable
from functools import cache
from weakref import WeakKeyDictionary

import shiboken6
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

_BUDGET_S = 0.04
_LEAST_S, _MOST_S = 0.001, 0.08  # of what a panel is taken to cost, so that one mishap soon fades
_FADING = 0.8  # a panel is remembered by its slow refreshes, not by those that changed nothing


class Turns(QTimer):
    """A turn is timed until the next begins, since Qt paints in between."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__(QApplication.instance(), singleShot=True, interval=0)
        self._clock, self._began = clock, 0.0
        self._waiting: dict[QWidget, Callable[[], object]] = {}
        self._costs_s: WeakKeyDictionary[QWidget, float] = WeakKeyDictionary()
        self._last: list[QWidget] = []
        self.timeout.connect(self.take_turn)

    def __contains__(self, panel: QWidget) -> bool:
        return panel in self._waiting

    def add(self, panel: QWidget, refresh: Callable[[], object]) -> None:
        """One that is waiting already keeps its place."""
        self._waiting[panel] = refresh
        if not self.isActive():
            self.start()

    def remove(self, panel: QWidget) -> None:
        self._waiting.pop(panel, None)

    def take_turn(self) -> None:
        self._charge_last()
        self._last, self._began = self._next(), self._clock()
        if self._last:
            self.start()
        for panel in self._last:
            if refresh := self._waiting.pop(panel, None):
                refresh()

    def _cost_s(self, panel: QWidget) -> float:
        return self._costs_s.get(panel, _BUDGET_S)

    def _charge_last(self) -> None:
        took_s, expected_s = self._clock() - self._began, sum(map(self._cost_s, self._last))
        for panel in self._last:
            cost_s = self._cost_s(panel) * max(took_s / expected_s, _FADING)
            self._costs_s[panel] = min(max(cost_s, _LEAST_S), _MOST_S)

    def _next(self) -> list[QWidget]:
        """In the order in which they fell behind, but the one in focus has every second turn."""
        self._waiting = {p: call for p, call in self._waiting.items() if shiboken6.isValid(p)}
        focus = QApplication.focusWidget()

        def may_wait(panel: QWidget) -> bool:
            return panel in self._last or not (focus and panel.isAncestorOf(focus))

        chosen: list[QWidget] = []
        for panel in sorted(self._waiting, key=may_wait):
            if not chosen or sum(map(self._cost_s, [*chosen, panel])) <= _BUDGET_S:
                chosen.append(panel)
        return chosen


@cache
def turns() -> Turns:
    return Turns()
