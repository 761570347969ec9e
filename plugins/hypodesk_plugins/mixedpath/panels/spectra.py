"""The chosen path against period: its delays, its record's groups, and its source."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QHBoxLayout

from hypodesk.core import Session, Update
from hypodesk.methods.surface import GroupImage, source_spectrum
from hypodesk.ui import colour
from hypodesk.ui.plots import ImagePlot, Plot
from hypodesk.ui.widgets import symbol_size
from hypodesk_plugins.mixedpath.panels.base import (
    PERIOD,
    Key,
    Lines,
    WavesPanel,
    show_periods,
    show_values,
)

_ON_IMAGE = "#e8382e"  # stands out from every colour of viridis, in both themes


class DelaysPanel(WavesPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plot, self.key = Plot(PERIOD, "Delay (s)"), Key()
        self.lines = Lines(self.plot)
        self.body.addWidget(self.key)
        self.body.addWidget(self.plot, 1)

    def refresh(self, update: Update) -> None:
        result = self.result("instrument")
        if not (result and result.propagation and (instrument := result.instrument)):
            return
        settings = result.model.settings
        frequency = np.geomspace(settings.low_hz, settings.high_hz, 120)
        period = -np.log10(frequency)
        delays = [
            result.propagation.phase_delay_s(frequency),
            result.propagation.group_delay_s(frequency),
        ]
        entries = [("━ phase delay", "accent"), ("━ group delay", "origin")]
        if settings.instrument != "none":
            delays.append(delays[0] + instrument.lag_at(frequency) / (2 * np.pi * frequency))
            delays.append(delays[1] + instrument.group_delay_s(frequency))
            entries.append(("╌ with the instrument's", "muted"))
        with self.lines as lines:
            for place, delay in enumerate(delays):
                lines.draw(period, delay, entries[place % 2][1], 1.6, dashed=place > 1)
        self.key.show_entries(entries)
        show_periods(self.plot, 1 / settings.high_hz, 1 / settings.low_hz)
        show_values(self.plot, *delays, least=10)


class GroupsPanel(WavesPanel):
    needs = "image"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plot, self.key = ImagePlot(PERIOD, "Group velocity (km/s)", "Envelope / peak"), Key()
        self.lines = Lines(self.plot)
        self.ridge = pg.ScatterPlotItem(size=symbol_size(2.5), pen=None, brush="#202020")
        self.plot.addItem(self.ridge, ignoreBounds=True)
        self._image: GroupImage | None = None
        self.body.addWidget(self.key)
        self.body.addWidget(self.plot, 1)

    def refresh(self, update: Update) -> None:
        result = self.result("image")
        if not (result and (image := result.image) and (waves := result.propagation)):
            return
        period, velocity = np.log10(image.period_s), image.velocity_km_s
        if image is not self._image:
            self._image = image
            x, y = (
                (1.5 * v[0] - 0.5 * v[1], 1.5 * v[-1] - 0.5 * v[-2]) for v in (period, velocity)
            )
            show_periods(self.plot, 10 ** x[0], 10 ** x[1], padding=0)
            self.plot.set_image(image.envelope, x, y, (0, 1))
            self.ridge.setData(period, image.ridge_km_s)
        with self.lines as lines:
            lines.draw(period, waves.distance_km / waves.group_delay_s(10**-period), _ON_IMAGE, 2)
        self.key.show_entries([("━ predicted", _ON_IMAGE), ("··· the record's peaks", "muted")])


class SourcePanel(WavesPanel):
    """Phase equalisation: the record with the path and the instrument taken out."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.function = Plot("Time after the origin (s)", "Source function")
        self.spectrum = Plot("Frequency (Hz)", "Phase (°)")
        self.spectrum.getAxis("left").setTickSpacing(90, 90)
        self.spectrum.setYRange(-180, 180, padding=0.05)
        self.function.setRange(xRange=(-300, 300), yRange=(-1, 1), padding=0.03)
        self.lines, self.key, self.phases = (
            Lines(self.function),
            Key(),
            pg.ScatterPlotItem(pen=None),
        )
        self.spectrum.addItem(self.phases, ignoreBounds=True)
        row = QHBoxLayout()
        row.addWidget(self.function)
        row.addWidget(self.spectrum)
        self.body.addWidget(self.key)
        self.body.addLayout(row, 1)

    def refresh(self, update: Update) -> None:
        result = self.result("comparison")
        if not (result and (comparison := result.comparison)):
            return
        source = comparison.source
        with self.lines as lines:
            lines.draw([0, 0], [-2, 2], "line")
            for sign in (1, -1):
                lines.draw(source.time_s, sign * np.abs(source.values), "muted", opacity=0.5)
            lines.draw(source.time_s, source.values.real, "accent")
        frequency, spectrum = source_spectrum(comparison, result.model.settings)
        sizes = np.round(symbol_size(1) * (2 + 5 * np.abs(spectrum)))
        brush = pg.mkBrush(colour("accent"))
        self.phases.setData(frequency, np.angle(spectrum, deg=True), size=sizes, brush=brush)
        self.spectrum.setXRange(frequency[0], frequency[-1], padding=0.04)
        peak = f"Peak at {comparison.lag_s:+z.0f} s, with a phase of {comparison.phase_deg:z.0f}°"
        self.key.show_entries([(peak, "text"), ("larger dots: more amplitude", "muted")])
