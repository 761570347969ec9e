"""What the workspace's panels share."""

import html
from collections.abc import Iterable

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QDockWidget, QLabel, QSizePolicy

from hypodesk.core import Session, Topic
from hypodesk.model import Record, Waveform
from hypodesk.ui import PanelWidget, colour
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.theme import scaled_font
from hypodesk_plugins.mixedpath.analysis import Analysis
from hypodesk_plugins.mixedpath.live import LiveWaves, live_waves

PERIOD = "Period (s)"


class WavesPanel(PanelWidget):
    """While it is in sight, the service works out what it `needs`."""

    needs = "chosen"
    watches: tuple[type[Record] | Topic, ...] = (Topic.DERIVED, Topic.STATUS)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._follows_dock = False

    @property
    def live(self) -> LiveWaves | None:
        return live_waves(self.session)

    def result(self, *parts: str) -> Analysis | None:
        """The chosen path's, if it has these parts. If not, the panel says what is lacking."""
        live = self.live
        scene, result = (live.scene, live.chosen.value) if live else (None, None)
        if result and all(getattr(result, part) is not None for part in parts):
            self.show_hint("")
            return result
        if not (live and scene and scene.source and scene.site):
            self.ask_for_path()
        elif result and result.problem:
            self.show_hint(result.problem)
        elif result and not result.site.channels:
            text = "This needs a long-period vertical record at the path's station."
            if not scene.sites and self.session.project.all(Waveform):
                text += " Select its trace, or open the stations' coordinates."
            self.show_hint(text, "Open files…", "file.open")
        else:
            self.show_hint(live.chosen.problem or "Computing…")
        return None

    def ask_for_path(self) -> None:
        text = "A path needs an epicentre and a station. Open an event, type them under Path, or "
        text += "drag one on the map."
        self.show_hint(text, "Place a path", "surface.place")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._follows_dock and isinstance(dock := self.parentWidget(), QDockWidget):
            dock.visibilityChanged.connect(self._sighted)
            self._follows_dock = True
        self._sighted(True)
        QTimer.singleShot(0, self, self._check_tab)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._sighted(False)

    def dispose(self) -> None:
        self._sighted(False)
        super().dispose()

    def _check_tab(self) -> None:
        """A dock behind another's tab counts as shown: Qt only moves it out of the window."""
        if (dock := self.parentWidget()) and not dock.isWindow() and dock.geometry().right() < 0:
            self._sighted(False)

    def _sighted(self, visible: bool) -> None:
        if live := self.live:
            live.want(self, self.needs if visible else None)


class Lines:
    """The curves of a plot. Each redraw reuses the items of the last."""

    def __init__(self, plot: Plot) -> None:
        self._plot, self.items, self._used = plot, list[pg.PlotCurveItem](), 0
        self._styles: list[object] = []

    def __enter__(self) -> "Lines":
        self._used = 0
        return self

    def __exit__(self, *_: object) -> None:
        for item in self.items[self._used :]:
            item.hide()

    def draw(
        self,
        x: ArrayLike,
        y: ArrayLike,
        role: str,
        width: float = 1.0,
        dashed: bool = False,
        opacity: float = 1.0,
    ) -> None:
        if self._used == len(self.items):
            self.items.append(pg.PlotCurveItem(antialias=True, connect="finite"))
            self._styles.append(None)
            self._plot.addItem(self.items[-1], ignoreBounds=True)
        item, ink = self.items[self._used], colour(role, opacity)
        if self._styles[self._used] != (style := (ink.rgba(), width, dashed)):
            self._styles[self._used] = style
            item.setPen(pen(role, width, opacity, dashed))
        item.setData(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        item.show()
        self._used += 1


class Shade(pg.LinearRegionItem):  # type: ignore[misc]
    """A stretch of a plot's bottom axis, behind its curves."""

    def __init__(self, plot: Plot) -> None:
        super().__init__(movable=False, pen=pg.mkPen(None))
        self.setZValue(-10)
        plot.addItem(self, ignoreBounds=True)

    def cover(self, start: float, end: float) -> None:
        self.setBrush(colour("grid", 0.55))
        self.setRegion((start, end))


class Key(QLabel):
    """A legend in one line, which is cut off rather than widen its panel."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setFont(scaled_font(self.font(), 0.9))
        self.setContentsMargins(8, 2, 4, 2)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(40, self.fontMetrics().height() + 4)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def show_entries(self, entries: Iterable[tuple[str, str]]) -> None:
        """Each is a text and its colour's role."""
        parts = (
            f"<span style='color:{colour(role).name()}'>{html.escape(text)}</span>"
            for text, role in entries
        )
        self.setText(" &nbsp; ".join(parts))


def show_periods(plot: Plot, shortest_s: float, longest_s: float, padding: float = 0.03) -> None:
    """The bottom axis is the logarithm of period, labelled in seconds."""
    span = (float(np.log10(shortest_s)), float(np.log10(longest_s)))
    if plot.property("periods") != repr(span):
        plot.setProperty("periods", repr(span))
        width = span[1] - span[0]
        steps = (1, 2, 5) if width > 1.6 else (1, 1.5, 2, 3, 5, 7)
        ticks = np.outer(10.0 ** np.arange(-3, 4), steps).ravel()
        if width < 0.5:
            ticks = np.array([float(f"{p:.3g}") for p in np.linspace(shortest_s, longest_s, 5)])
        plot.getAxis("bottom").setTicks([[(np.log10(tick), f"{tick:g}") for tick in ticks]])
        plot.setXRange(*span, padding=padding)


def show_values(plot: Plot, *values: ArrayLike, least: float = 0.1) -> None:
    """Fit the left axis to values, but leave it be while they still fill most of it."""
    joined = np.concatenate([np.ravel(part) for part in values])
    middle, reach = (joined.max() + joined.min()) / 2, max(np.ptp(joined), least) / 2
    low, high = plot.viewRange()[1]
    if not (low <= middle - reach and middle + reach <= high and 2 * reach > 0.7 * (high - low)):
        plot.setYRange(middle - reach, middle + reach, padding=0.07)
