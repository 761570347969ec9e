"""The curves that would fit all the project's records best."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QHBoxLayout

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.surface import Fit, FitSettings
from hypodesk.ui import ParameterForm, colour
from hypodesk.ui.plots import Plot
from hypodesk.ui.widgets import column_of, command_button, label, scrolling
from hypodesk_plugins.mixedpath import edits, state
from hypodesk_plugins.mixedpath.panels.base import (
    PERIOD,
    Key,
    Lines,
    WavesPanel,
    show_periods,
    show_values,
)


class FitPanel(WavesPanel):
    needs = "fit"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plot, self.key = Plot(PERIOD, "Δ group vel. (km/s)"), Key()
        self.lines, self._bands = Lines(self.plot), list[pg.FillBetweenItem]()
        self.summary = label(wrap=True)
        self.summary.setToolTip(
            "The misfit is the median absolute residual of group delay.\n"
            "“Left out” is that of each fifth of the records, in a fit to the others."
        )
        self.form = ParameterForm(FitSettings)
        self.form.edited.connect(
            lambda given: session.edit("Change the fit's damping", state.as_setting(given))
        )
        self.use = command_button(session, "Use the fitted curves", "surface.apply_fit")
        area = scrolling(column_of(self.summary, self.form, self.use))
        area.setFixedWidth(self.fontMetrics().horizontalAdvance("Smoothing  0.000 km/s  ") + 62)
        row = QHBoxLayout()
        row.addWidget(self.plot, 1)
        row.addWidget(area)
        self.body.addWidget(self.key)
        self.body.addLayout(row, 1)
        self._drawn: Fit | None = None

    def refresh(self, update: Update) -> None:
        if not (live := self.live):
            return
        fit = live.fit.value
        if not (fit or (live.scene and live.scene.sites)):
            text = "The fit needs events with an origin and long-period vertical records."
            self.show_hint(text, "Open files…", "file.open")
            return
        self.show_hint("")
        self.form.set_value(state.stored(self.session, FitSettings))
        self.use.setEnabled(edits.current_fit(self.session) is not None)
        self.summary.setText(_summary(fit) if fit else live.fit.problem or "Fitting…")
        if fit is not self._drawn or update.touches(Topic.THEME):
            self._drawn = fit
            self._draw(fit)

    def _draw(self, fit: Fit | None) -> None:
        while self._bands:
            self.plot.removeItem(self._bands.pop())
        regions = state.region_map(self.session.project).regions
        roles = {region.name: state.region_colour(region) for region in regions}
        entries, limits = [], []
        with self.lines as lines:
            if fit:
                x, frequency = np.log10(fit.period_s), 1 / fit.period_s
                lines.draw(x, np.zeros(x.size), "line")
                for fitted in fit.curves:
                    new, old = (
                        c.group_slowness(frequency) for c in (fitted.curve, fitted.before.curve)
                    )
                    change, role = 1 / new - 1 / old, roles.get(fitted.before.name, "muted")
                    lines.draw(x, change, role, 2)
                    limits += [change - fitted.sigma_km_s, change + fitted.sigma_km_s]
                    edges = (pg.PlotCurveItem(x, limit) for limit in limits[-2:])
                    self._bands.append(pg.FillBetweenItem(*edges, brush=colour(role, 0.2)))
                    self.plot.addItem(self._bands[-1], ignoreBounds=True)
                    entries.append((f"━ {fitted.before.name} ({fitted.paths} paths)", role))
                entries.append(("shaded: ±1σ", "muted"))
                show_periods(self.plot, fit.period_s[0], fit.period_s[-1])
                show_values(self.plot, *limits, [0], least=0.05)
        self.key.show_entries(entries)


def _summary(fit: Fit) -> str:
    lines = [
        f"{fit.delays} delays of {fit.records} record{'s' * (fit.records > 1)}",
        f"Misfit now: {fit.before_s:.1f} s",
        f"With the fit: {fit.after_s:.1f} s",
    ]
    if fit.left_out_s is not None:
        lines.append(f"Records left out: {fit.left_out_s:.1f} s")
    return "\n".join(lines)
