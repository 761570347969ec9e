"""All the paths of the event, as a table and as a record section."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent

from hypodesk.core import Session, Topic, Update
from hypodesk.earth import KM_PER_DEG
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.model import Setting
from hypodesk.ui import colour
from hypodesk.ui.tables import RowTable, TableColumn
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import tool_bar
from hypodesk_plugins.mixedpath.analysis import Analysis
from hypodesk_plugins.mixedpath.panels.base import Key, Lines, WavesPanel
from hypodesk_plugins.mixedpath.panels.synthetic import (
    TimePlot,
    is_fitted,
    overlay,
    overlay_choice,
)

_MOST_IN_SECTION = 60
_REDUCTION_KM_S = 4.0


class _AllPaths(WavesPanel):
    needs = "paths"

    def results(self) -> list[Analysis]:
        """By distance. With none, the panel says why."""
        live = self.live
        if not (live and live.scene and live.scene.source and live.scene.sites):
            text = "Open an event with an origin, and its stations and waveforms."
            self.show_hint(text, "Open files…", "file.open")
            return []
        self.show_hint("" if live.paths.value else live.paths.problem or "Computing…")
        return sorted(live.paths.value or [], key=lambda r: r.path.distance_km if r.path else 0)

    @property
    def chosen(self) -> str:
        return self.live.scene.chosen if self.live and self.live.scene else ""


def _mixture(result: Analysis) -> str | None:
    if result.problem or not (path := result.path):
        return result.problem
    shares = sorted(
        zip(-path.lengths_km / path.distance_km, result.model.regions.names, strict=True)
    )
    return ", ".join(f"{name} {-share:.0%}" for share, name in shares if -share >= 0.005)


class PathsPanel(_AllPaths):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        columns: list[TableColumn[Analysis]] = [
            TableColumn("Station", lambda r: r.site.label, sample="XX.WWWW"),
            TableColumn(
                "Δ (°)", lambda r: r.path and r.path.distance_deg, "{:.1f}".format, "000.0", True
            ),
            TableColumn(
                "R (s)",
                lambda r: r.arrival_s and r.arrival_s[0],
                "{:,.0f}".format,
                "00,000",
                True,
                "When the first group of the band arrives, after the origin",
            ),
            TableColumn(
                "Corr.",
                lambda r: r.comparison and r.comparison.correlation,
                "{:.2f}".format,
                "",
                True,
            ),
            TableColumn(
                "Lag (s)",
                lambda r: r.comparison and r.comparison.lag_s,
                "{:+z.0f}".format,
                numeric=True,
                tip="Positive when the record is later than the synthetic",
            ),
            TableColumn("Path", _mixture, sample="Continent 00%, Pacific 00%"),
        ]
        self.table = RowTable(
            columns, lambda r: r.site.label, lambda r: "warning" if r.problem else "text"
        )
        self.table.chosen.connect(lambda result: session.select(station=result.site.label))
        self.key = Key()
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.key)

    def refresh(self, update: Update) -> None:
        results = self.results()
        self.table.set_rows(results)
        self.table.set_current(self.chosen)
        scores = [result.comparison.correlation for result in results if result.comparison]
        summary = f"{len(results)} paths, {len(scores)} with a record"
        summary += f"; median correlation {np.median(scores):.2f}" if scores else ""
        self.key.show_entries([(summary, "muted")])


class _SectionPlot(TimePlot):
    """A click chooses the nearest station."""

    def __init__(self, session: Session) -> None:
        self._session, self._pressed_x = session, 0.0
        self.rows: dict[str, float] = {}
        super().__init__(f"Time − distance / {_REDUCTION_KM_S:g} km/s (s)", "Distance (°)")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_x = event.position().x()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        still = abs(event.position().x() - self._pressed_x) < 4
        if still and self.rows and event.button() == Qt.MouseButton.LeftButton:
            at = self.getViewBox().mapSceneToView(self.mapToScene(event.position().toPoint()))
            self._session.select(station=min(self.rows, key=lambda s: abs(self.rows[s] - at.y())))


class SectionPanel(_AllPaths):
    watches = (*WavesPanel.watches, Setting)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.overlay, self.key = overlay_choice(session), Key()
        self.plot = _SectionPlot(session)
        self.plot.setMouseEnabled(True, True)
        self.lines, self._names = Lines(self.plot), list[pg.TextItem]()
        self._drawn: object = None
        self.body.addWidget(tool_bar(self.overlay))
        self.body.addWidget(self.key)
        self.body.addWidget(self.plot, 1)

    def refresh(self, update: Update) -> None:
        results, fitted = self.results(), is_fitted(self.session)
        drawn = results, fitted, self.chosen
        if not results or (drawn == self._drawn and not update.touches(Topic.THEME)):
            return
        made = [result for result in results if result.synthetic]
        if not made:
            self.show_hint(results[0].problem)
            return
        self._drawn, stride = drawn, -(-len(made) // _MOST_IN_SECTION)
        shown = [r for i, r in enumerate(made) if i % stride == 0 or r.site.label == self.chosen]
        rows = self.plot.rows = {r.site.label: r.path.distance_deg for r in shown if r.path}
        nearest, furthest = min(rows.values()), max(rows.values())
        height = max(furthest - nearest, 1.0) / max(1.5 * len(rows), 6)
        while len(self._names) < len(shown):
            self._names.append(pg.TextItem(anchor=(1, 0.5)))
            self._names[-1].setFont(scaled_font(self.font(), 0.85))
            self.plot.addItem(self._names[-1], ignoreBounds=True)
        for place, name in enumerate(self._names):
            name.setVisible(place < len(shown))
        start, end = np.inf, -np.inf
        with self.lines as lines:
            for result, name in zip(shown, self._names, strict=False):
                label, time = result.site.label, np.arange(*result.window_s, _step_s(result))
                curves = {"origin": overlay(result, time, fitted)}
                if result.seen and result.comparison:
                    curves = {"trace": result.seen.at(time).real, **curves}
                scale = height / max(np.abs(list(curves.values())).max(), 1e-300)
                reduced = time - rows[label] * KM_PER_DEG / _REDUCTION_KM_S
                opacity, ink = (1.0, "accent") if label == self.chosen else (0.7, "muted")
                for role, values in curves.items():
                    lines.draw(reduced, rows[label] + scale * values, role, opacity=opacity)
                name.setText(label, colour(ink))
                start, end = min(start, reduced[0]), max(end, reduced[-1])
        heights = nearest - 1.3 * height, furthest + 1.3 * height
        line = 0.8 * self.fontMetrics().height() / max(self.plot.height() - 50, 50)
        places = _spread(np.array(list(rows.values())), line * (heights[1] - heights[0]))
        for name, place in zip(self._names, places, strict=False):
            name.setPos(start, place)
        self.plot.show_times(start - 0.14 * (end - start), end, heights)
        self.overlay.show_value("fitted" if fitted else "plain")
        count = [(f"{len(shown)} of {len(made)} stations", "muted")] * (stride > 1)
        self.key.show_entries([("━ record", "trace"), ("━ impulse response", "origin"), *count])


def _spread(places: Floats, gap: float) -> Floats:
    """Rising places, pushed apart both ways until they are a gap apart.

    >>> _spread(np.array([0.0, 10, 10, 20]), 2).tolist()
    [0.0, 9.0, 11.0, 20.0]
    """
    steps = gap * np.arange(places.size)
    up, down = np.maximum.accumulate(places - steps), np.minimum.accumulate((places - steps)[::-1])
    return floats((up + down[::-1]) / 2 + steps)


def _step_s(result: Analysis) -> float:
    return 1 / (16 * result.model.settings.high_hz)
