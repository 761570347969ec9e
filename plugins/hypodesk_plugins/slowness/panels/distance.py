"""The polynomial from apparent velocity to distance, with its residuals and the paper's Table 2."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QHBoxLayout

from hypodesk.core import Session, Topic, Update
from hypodesk.earth import KM_PER_DEG
from hypodesk.methods.array import ArrayError, distance_polynomial, herrin_distance_deg, p_distance
from hypodesk.methods.array.distance import DISTANCES_DEG, slowness_curve
from hypodesk.methods.array.herrin import (
    HIGHEST_ORDER,
    RANGES_DEG,
    DistancePolynomial,
    herrin_table,
)
from hypodesk.model import Setting
from hypodesk.ui import RowTable, TableColumn, colour
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.widgets import note, symbol_size, tool_bar
from hypodesk_plugins.slowness.options import VIEW, view
from hypodesk_plugins.slowness.panels.base import ArrayPanel, put_text
from hypodesk_plugins.slowness.service import ArrayService

_ORDERS = range(1, HIGHEST_ORDER + 1)


def _departure(place: int, printed: bool, fit: DistancePolynomial) -> str:
    one = (fit.printed_departures if printed else fit.departures)[place]
    return f"{one.mean:+.2f} ± {one.deviation:.2f}".replace("-", "−")


class DistancePanel(ArrayPanel):
    """It needs no array; with one, the cursor's velocity is marked."""

    watches = (Topic.STATUS, Topic.TRAVEL_TIMES, Setting)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.order = self.view_choice(
            "order", "The polynomial's order", {str(n): f"Order {n}" for n in _ORDERS}, int
        )
        self.inverse = self.view_choice(
            "inverse", "Its variable", {"": "in V", "1": "in 1/V"}, bool
        )
        self.fit = Plot("Apparent velocity (km/s)", "Distance (°)")
        self.residuals = Plot("Distance (°)", "Table less polynomial (°)")
        self.answer = note("")
        tip = "The table's distance less the polynomial's, in degrees: mean ± standard deviation"
        columns = [TableColumn[DistancePolynomial]("Order", lambda fit: fit.order, numeric=True)]
        for place, (near, far) in enumerate(RANGES_DEG):
            columns += [
                TableColumn(
                    f"{near}–{far}°",
                    partial(_departure, place, False),
                    str,
                    "+0.00 ± 0.00",
                    True,
                    tip,
                ),
                TableColumn(
                    "in 1974",
                    partial(_departure, place, True),
                    str,
                    "+00.00 ± 0.00",
                    True,
                    "Table 2 of Arora, Ram Datt and Basu. "
                    "From order 10 on it carries their computer's round-off.",
                ),
            ]
        self.table = RowTable(columns, key=lambda fit: str(fit.order))
        self.table.chosen.connect(lambda fit: session.remember(VIEW, order=fit.order))
        row = QHBoxLayout()
        row.addWidget(self.fit, 1)
        row.addWidget(self.residuals, 1)
        self.body.addWidget(tool_bar(self.order, self.inverse))
        self.body.addLayout(row, 5)
        self.body.addWidget(self.answer)
        self.body.addWidget(self.table, 3)
        self._cursor = pg.InfiniteLine()
        self._drawn: object = None

    def draw(self, service: ArrayService, update: Update) -> None:
        shown, tables = view(self.session), self.session.models.tables()
        depth_km = service.locating.depth_km
        fit = distance_polynomial(shown.order, shown.inverse)
        self.order.show_value(str(shown.order))
        self.inverse.show_value("1" * shown.inverse)
        if (fit, tables, depth_km) != self._drawn or update.touches(Topic.THEME):
            self._drawn = fit, tables, depth_km
            self._draw_fit(fit)
            if tables:
                velocity = KM_PER_DEG / slowness_curve(tables, "P", depth_km)
                within = DISTANCES_DEG >= 18
                self.fit.plot(
                    velocity[within],
                    DISTANCES_DEG[within],
                    pen=pen("predicted", dashed=True),
                    connect="finite",
                )
                put_text(
                    self.fit,
                    f"╌ {tables.model.name} at {depth_km:.0f} km",
                    24.9,
                    22,
                    "predicted",
                    (1, 0.5),
                )
        wave = service.corrected
        speed = wave and wave.velocity_km_s
        self._cursor.setVisible(bool(speed))
        text = f"The polynomial's worst error is {np.abs(fit.residual_deg).max():.2f}°."
        if wave and speed:
            self._cursor.setValue(speed)
            by_model = tables and p_distance(tables, wave.s_per_deg, depth_km)
            text += f" At {speed:.2f} km/s the model gives " + (
                f"{by_model.distance_deg:.1f}°" if by_model else "no P"
            )
            try:
                text += f", the table {herrin_distance_deg(speed):.1f}°"
                text += f", the polynomial {fit.distance_deg(speed):.1f}°."
            except ArrayError as error:
                text += f". {error}"
        self.answer.setText(text)

    def _draw_fit(self, fit: DistancePolynomial) -> None:
        table = herrin_table()
        velocity = np.linspace(table.velocity_km_s[0], table.velocity_km_s[-1], 300)
        self.fit.clear()
        self.fit.addItem(
            pg.ScatterPlotItem(
                table.velocity_km_s,
                table.distance_deg,
                size=symbol_size(3.5),
                pen=None,
                brush=colour("muted"),
            )
        )
        self.fit.plot(velocity, fit(velocity), pen=pen("accent", 1.5))
        self._cursor.setPen(pen("p"))
        self.fit.addItem(self._cursor, ignoreBounds=True)
        self.fit.setRange(xRange=(9.5, 25), yRange=(15, 105), padding=0)
        put_text(self.fit, "• Herrin (1968)", 24.9, 40, "muted", (1, 0.5))
        put_text(self.fit, f"— order {fit.order}", 24.9, 31, "accent", (1, 0.5))
        self.residuals.clear()
        for limit in (-1, 1):
            self.residuals.addLine(y=limit, pen=pen("muted", opacity=0.6, dashed=True))
        for _, border in RANGES_DEG[:2]:
            self.residuals.addLine(x=border, pen=pen("line"))
        self.residuals.plot(table.distance_deg, fit.residual_deg, pen=pen("accent", 1.5))
        reach = max(float(np.abs(fit.residual_deg).max()), 1.2)
        self.residuals.setRange(xRange=(20, 100), yRange=(-reach, reach), padding=0.04)
        self.table.set_rows([distance_polynomial(order, fit.inverse) for order in _ORDERS])
        self.table.set_current(str(fit.order))
