"""Cross-correlation lags: the plane through them, its residuals, and the two-arm method."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QHBoxLayout

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.array import Arms, ArrayError, Slowness, Uncertainty, p_distance, two_arm_lags
from hypodesk.methods.array.distance import p_distance_error_deg
from hypodesk.methods.array.lags import PROBABLE, PlaneWaveFit
from hypodesk.ui import RowTable, TableColumn, colour
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.widgets import plain_tip, symbol_size
from hypodesk_plugins.slowness import wording
from hypodesk_plugins.slowness.arrays import shared_start
from hypodesk_plugins.slowness.panels.base import ArrayPanel
from hypodesk_plugins.slowness.service import ArrayService


@dataclass(frozen=True)
class Row:
    method: str
    wave: Slowness | None = None
    lags: str = ""
    distance: str = ""


class LagsPanel(ArrayPanel):
    """A click on a row steers to its wave, and one on an element selects that station."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = RowTable[Row](
            (
                TableColumn("Method", lambda row: row.method, sample="Arms, whole samples"),
                TableColumn(
                    "Lags R, B (s)",
                    lambda row: row.lags or None,
                    sample="−0.000, −0.000",
                    tip="From one element to the next, eastwards along R and northwards along B",
                ),
                TableColumn(
                    "Back-az.",
                    lambda row: row.wave and row.wave.backazimuth_deg,
                    wording.direction,
                    "000.0°",
                    True,
                ),
                TableColumn(
                    "s/deg",
                    lambda row: row.wave and row.wave.s_per_deg,
                    "{:.2f}".format,
                    "00.00",
                    True,
                ),
                TableColumn(
                    "km/s",
                    lambda row: row.wave and row.wave.velocity_km_s,
                    "{:.2f}".format,
                    "000.00",
                    True,
                ),
                TableColumn(
                    "Distance as P",
                    lambda row: row.distance or None,
                    sample="00.0 ± 00.0°",
                    tip="With its probable error, from the errors of the lags alone",
                ),
            ),
            key=lambda row: row.method,
        )
        self.table.clicked.connect(lambda index: self._steer(self.table.rows[index.row()]))
        self.table.setFixedHeight(
            3 * self.table.verticalHeader().defaultSectionSize()
            + self.table.horizontalHeader().sizeHint().height()
            + 2
        )
        self.plan, self.residuals = Plot("East (km)", "North (km)"), Plot("", "Residual (ms)")
        self.plan.setAspectLocked(True)
        row = QHBoxLayout()
        row.addWidget(self.plan, 1)
        row.addWidget(self.residuals, 3)
        self.body.addWidget(self.table)
        self.body.addLayout(row, 1)
        self._drawn: object = None

    def draw(self, service: ArrayService, update: Update) -> None:
        found, used, array = service.measuring.value, service.feed.used, service.feed.array
        if not (self.has_window(service) and found and used and array):
            if not self.hint:
                self.show_hint(service.measuring.problem or "Measuring…")
            return
        basis = (found, service.locating.depth_km, array, self.session.models.tables())
        if basis == self._drawn and not update.touches(Topic.THEME):
            return
        self._drawn, fit = basis, found.fit
        arms = array.arms(fit.geometry.names)
        rows = [
            Row(
                "Plane-wave fit",
                fit.slowness,
                f"rms {1000 * np.sqrt(np.mean(fit.residual_s**2)):.0f} ms",
                self._distance(service, fit.slowness, fit.uncertainty),
            )
        ]
        try:
            both = two_arm_lags(fit, arms, used.data.rate_hz)
        except ArrayError as error:
            rows.append(Row("Arms: none", distance=str(error)))
        else:
            for name, pair in (
                ("interpolated", both.interpolated),
                ("whole samples", both.whole_samples),
            ):
                distance = self._distance(service, pair.slowness, pair.uncertainty)
                rows.append(
                    Row(
                        f"Arms, {name}",
                        pair.slowness,
                        f"{pair.red_s:+.3f}, {pair.blue_s:+.3f}",
                        distance,
                    )
                )
        self.table.set_rows(rows)
        self._draw_elements(fit, arms)

    def _distance(self, service: ArrayService, measured: Slowness, error: Uncertainty) -> str:
        if not ((tables := self.session.models.tables()) and service.feed.array):
            return ""
        wave, depth_km = (
            service.feed.array.calibration.corrected(measured),
            service.locating.depth_km,
        )
        probable = PROBABLE * error.slowness_s_per_deg(wave)
        if not (fit := p_distance(tables, wave.s_per_deg, depth_km)):
            return "no P fits"
        reach = p_distance_error_deg(tables, wave.s_per_deg, probable, depth_km)
        return f"{fit.distance_deg:.1f}" + ("°, unbounded" if reach is None else f" ± {reach:.1f}°")

    def _draw_elements(self, fit: PlaneWaveFit, arms: Arms) -> None:
        names, late_ms = fit.geometry.names, 1000 * fit.residual_s
        brushes = [
            pg.mkBrush(colour("p" if r else "s" if b else "muted"))
            for r, b in zip(arms.red, arms.blue, strict=True)
        ]
        tips = [
            plain_tip(f"{n}: {t:+.0f} ms, correlation {c:.2f}")
            for n, t, c in zip(names, late_ms, fit.correlation, strict=True)
        ]
        places = np.arange(len(names))
        self.plan.clear()
        self.residuals.clear()
        self.residuals.addLine(y=0, pen=pen("muted", opacity=0.6))
        self.residuals.addItem(
            pg.BarGraphItem(
                x=places, height=late_ms, width=0.25, brushes=brushes, pen=pg.mkPen(None)
            )
        )
        for plot, x, y in (
            (self.plan, fit.geometry.east_km, fit.geometry.north_km),
            (self.residuals, places, late_ms),
        ):
            dots = pg.ScatterPlotItem(
                x,
                y,
                size=symbol_size(6),
                pen=None,
                brush=brushes,
                data=places,
                hoverable=True,
                tip=lambda x, y, data: tips[data],
            )
            dots.sigClicked.connect(
                lambda _, points, __: self.session.select(station=names[points[0].data()])
            )
            plot.addItem(dots)
        codes = [name.rpartition(".")[2] for name in names]
        shared = len(shared_start(codes))
        self.residuals.getAxis("bottom").setTicks(
            [[], [(place, code[shared:] or code) for place, code in enumerate(codes)]]
        )
        reach = max(float(np.abs(late_ms).max()), 1.0)
        self.residuals.setXRange(-0.6, len(names) - 0.4, padding=0)
        self.residuals.setYRange(-reach, reach, padding=0.1)
        self.plan.autoRange(padding=0.1)

    def _steer(self, row: Row) -> None:
        if self.service and row.wave:
            self.service.steer(row.wave)
