"""Residuals against distance and against azimuth."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout

from hypodesk.core import Session, Topic, Update
from hypodesk.earth import KM_PER_DEG
from hypodesk.earth.phases import wave_type
from hypodesk.model import Origin, Pick
from hypodesk.ui import PanelWidget, colour
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.widgets import label, plain_tip, symbol_size
from hypodesk_plugins.location.readings import LOCAL_DEG, Reading, readings

_STYLES = {"P": ("p", "o"), "S": ("s", "s"), "": ("other", "d")}


class ResidualsPanel(PanelWidget):
    """The scale suits the readings in use; one beyond it is an arrow at the edge."""

    watches = (Origin, Pick, Topic.SELECTION)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.by_distance = Plot("Distance (km)", "Residual (s)")
        self.by_azimuth = Plot("Azimuth (°)", "")
        self.by_azimuth.getAxis("bottom").setTickSpacing(90, 90)
        self.by_azimuth.setXRange(0, 360, padding=0.06)
        self.scatters, self._zeros, self._limit = [], [], 1.0
        row = QHBoxLayout()
        for plot in (self.by_distance, self.by_azimuth):
            self._zeros.append(plot.addLine(y=0))
            scatter = pg.ScatterPlotItem(hoverable=True, tip=lambda x, y, data: _tip(data))
            scatter.sigClicked.connect(self._clicked)
            plot.addItem(scatter)
            self.scatters.append(scatter)
            row.addWidget(plot)
        self._key = label(role="muted")
        self._key.setTextFormat(Qt.TextFormat.RichText)
        self._key.setContentsMargins(7, 2, 7, 2)
        self.body.addLayout(row, 1)
        self.body.addWidget(self._key)

    def refresh(self, update: Update) -> None:
        if update.touches(Topic.THEME):
            for zero in self._zeros:
                zero.setPen(pen("muted", opacity=0.6))
            marks = (("p", "● P"), ("s", "■ S"))
            keys = [f"<font color='{colour(role).name()}'>{text}</font>" for role, text in marks]
            self._key.setText(("&nbsp;" * 4).join([*keys, "hollow: not used"]))
        shown = [
            r
            for r in readings(self.session)
            if None not in (r.arrival.residual_s, r.arrival.distance_deg)
        ]
        self.show_hint("" if shown else "Residuals appear here once the event is located.")
        if not shown:
            return
        scaled = [r for r in shown if r.is_used] or shown
        limit = max(1.3 * max(abs(r.arrival.residual_s or 0) for r in scaled), 0.05)
        self._limit = max(limit, self._limit) if self.session.project.previewing else limit
        furthest = max(r.arrival.distance_deg or 0 for r in shown)
        unit = KM_PER_DEG if furthest < LOCAL_DEG else 1.0
        self.by_distance.name_axis("bottom", "Distance (°)" if unit == 1 else "Distance (km)")
        self.by_distance.setXRange(0, furthest * unit, padding=0.06)
        for plot in (self.by_distance, self.by_azimuth):
            plot.setYRange(-self._limit, self._limit, padding=0.06)
        styles = self._styles(shown)
        self.scatters[0].setData(x=[(r.arrival.distance_deg or 0) * unit for r in shown], **styles)
        self.scatters[1].setData(x=[r.arrival.azimuth_deg or 0 for r in shown], **styles)

    def _styles(self, shown: list[Reading]) -> dict[str, Any]:
        # The same pen and brush objects throughout, because pyqtgraph draws a symbol for each.
        pens = {role: pen(role) for role in ("p", "s", "other", "text")}
        brushes = {role: pg.mkBrush(colour(role, 0.8)) for role in pens} | {"": pg.mkBrush(None)}
        styles: dict[str, list[Any]] = {
            name: [] for name in ("y", "symbol", "size", "pen", "brush")
        }
        for reading in shown:
            residual = reading.arrival.residual_s or 0
            role, symbol = _STYLES[wave_type(reading.arrival.phase)]
            chosen = reading.pick.id == self.session.selection.pick_id
            beyond = abs(residual) > self._limit
            styles["y"].append(min(max(residual, -self._limit), self._limit))
            styles["symbol"].append(("t1" if residual > 0 else "t") if beyond else symbol)
            styles["size"].append(symbol_size(13 if chosen else 7))
            styles["pen"].append(pens["text" if chosen else role])
            styles["brush"].append(brushes[role if reading.is_used else ""])
        return {**styles, "data": shown}

    def _clicked(self, scatter: object, points: Any, event: object) -> None:
        if len(points):
            self.session.select(pick_id=points[0].data().pick.id)


def _tip(reading: Reading) -> str:
    arrival = reading.arrival
    return plain_tip(f"{reading.pick.station} {arrival.phase} {arrival.residual_s:+.2f} s")
