"""The steering ladder: beam, TAP and Nth-root TAP at slownesses 0.4 s/deg apart."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QHBoxLayout

from hypodesk.core import Session, Topic, Update
from hypodesk.earth.geodesy import floats
from hypodesk.methods.array import Slowness, steering_ladder
from hypodesk.methods.array.scans import LADDER_STEP_S_PER_DEG as STEP
from hypodesk.methods.array.scans import Ladder
from hypodesk.ui.plots import Plot, pen
from hypodesk_plugins.slowness.computation import Computation
from hypodesk_plugins.slowness.panels.base import ArrayPanel, on_click
from hypodesk_plugins.slowness.service import ArrayService

_RUNGS_EACH_SIDE = 4


class LadderPanel(ArrayPanel):
    """The rungs stay where they are until the steering leaves them. A click steers to one."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plots = [
            Plot("Beam (s from the window)", "Slowness (s/deg)"),
            Plot("TAP (s)", ""),
            Plot("Nth-root TAP (s)", ""),
        ]
        self._curves: list[tuple[Any, Any]] = []  # in each plot: all rungs, and the one steered to
        row = QHBoxLayout()
        for plot in self.plots:
            row.addWidget(plot, 1)
            plot.getAxis("bottom").setTickDensity(0.5)
            self._curves.append((pg.PlotCurveItem(), pg.PlotCurveItem()))
            for curve in self._curves[-1]:
                plot.addItem(curve, ignoreBounds=True)
            on_click(plot, self._clicked)
        self.body.addLayout(row, 1)
        self.forming: Computation[tuple[int, Ladder]] = Computation(
            session, "Forming the ladder", lambda: session.announce(Topic.STATUS)
        )
        self._middle = -100
        self._source: object = None
        self._drawn: object = None

    def dispose(self) -> None:
        self.forming.clear()
        super().dispose()

    def draw(self, service: ArrayService, update: Update) -> None:
        used, wave, window = service.feed.used, service.wave, self.session.window
        if not (self.has_window(service) and used and window and wave and service.measuring.value):
            self.forming.clear()
            if not self.hint:
                self.show_hint(service.measuring.problem or "Measuring…")
            return
        rung = round(wave.s_per_deg / STEP)
        if abs(rung - self._middle) > _RUNGS_EACH_SIDE or service.steered is None:
            self._middle = max(rung, _RUNGS_EACH_SIDE)
        slowness = floats(self._middle + np.arange(-_RUNGS_EACH_SIDE, _RUNGS_EACH_SIDE + 1)) * STEP
        length, tap, azimuth = (
            window.end_ns - window.start_ns,
            service.tap(used),
            round(wave.backazimuth_deg or 0, 1),
        )
        stretch = window.start_ns - length // 4, window.end_ns + length // 2
        self.forming.want(
            (used, tap, window, azimuth, self._middle),
            lambda job: (
                window.start_ns,
                steering_ladder(used.data, tap, *stretch, azimuth, slowness),
            ),
            afresh=used is not self._source,
            patient=self.forming.value is not None,
        )
        self._source = used
        if (self.forming.value, rung) != self._drawn or update.touches(Topic.THEME):
            self._drawn = self.forming.value, rung
            for pair in self._curves:
                for curve in pair:
                    curve.setVisible(self.forming.value is not None)
            if self.forming.value:
                self._draw_ladder(*self.forming.value, rung)

    def _draw_ladder(self, zero_ns: int, ladder: Ladder, rung: int) -> None:
        slowness = ladder.slowness_s_per_deg
        time = (ladder.start_ns - zero_ns) / 1e9 + np.arange(ladder.beam.shape[1]) / ladder.rate_hz
        outputs = ((ladder.beam, 0.8), (ladder.tap, 1.3), (ladder.root_tap, 1.3))
        steered = np.rint(slowness / STEP) == rung
        for plot, pair, (rows, height) in zip(self.plots, self._curves, outputs, strict=True):
            lines = slowness[:, None] + floats(rows) * height * STEP / (
                np.abs(np.nan_to_num(rows)).max() or 1
            )
            lines[:, -1] = np.nan  # lifts the pen between rungs
            for curve, own, role in zip(
                pair, (lines[~steered], lines[steered]), ("trace", "p"), strict=True
            ):
                curve.setData(
                    np.tile(time, len(own)),
                    own.ravel(),
                    pen=pen(role),
                    connect="finite",
                    antialias=True,
                )
            plot.getAxis("left").setTicks(
                [[(value, f"{value:.1f}") for value in slowness.tolist()]]
            )
            plot.setRange(
                xRange=(time[0], time[-1]),
                yRange=(slowness[0] - STEP, slowness[-1] + 1.4 * STEP),
                padding=0,
            )

    def _clicked(self, x: float, y: float) -> None:
        if self.service and (wave := self.service.wave):
            rung = min(
                max(round(y / STEP), self._middle - _RUNGS_EACH_SIDE),
                self._middle + _RUNGS_EACH_SIDE,
            )
            self.service.steer(Slowness.towards(wave.backazimuth_deg or 0, max(rung * STEP, 0.02)))
