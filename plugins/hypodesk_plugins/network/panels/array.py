"""The design as an array: its response to plane waves, live as elements move."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from hypodesk.core import Job, Session, Update
from hypodesk.earth.geodesy import KM_PER_DEG, Floats
from hypodesk.methods.network import array_limits, band_response
from hypodesk.methods.network.regions import Cap
from hypodesk.methods.network.response import ArrayLimits, offsets_km
from hypodesk.model import Setting
from hypodesk.ui import PanelWidget
from hypodesk.ui.plots import ImagePlot, pen
from hypodesk.ui.widgets import label
from hypodesk_plugins.network import state
from hypodesk_plugins.network.panels.common import setting_form
from hypodesk_plugins.network.records import Design, arrays_of
from hypodesk_plugins.network.state import Band
from hypodesk_plugins.network.wording import number

_JOB = "array response"
_MOST_ELEMENTS, _WIDEST_KM = 600, 600.0
_FLOOR_DB = -20.0
_SAMPLES, _DRAFT_SAMPLES = 301, 151


@dataclass(frozen=True, eq=False)
class Response:
    band: Band
    power: Floats
    limits: ArrayLimits

    @property
    def resolution_s_per_km(self) -> float | None:
        """At the middle of the band."""
        middle_hz = (self.band.low_hz + self.band.high_hz) / 2
        return self.limits.resolution and self.limits.resolution / (2 * np.pi * middle_hz)

    @property
    def aliasing_s_per_km(self) -> float | None:
        """At the top of the band, where it comes nearest."""
        return self.limits.aliasing and self.limits.aliasing / (2 * np.pi * self.band.high_hz)


class ArrayPanel(PanelWidget):
    watches = (Design, Setting)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.response: Response | None = None
        self._asked: tuple[Design, Band, bool] | None = None
        self.plot = ImagePlot(
            "East slowness (s/km)", "North slowness (s/km)", "Power (dB)", "magma"
        )
        self.plot.setAspectLocked()
        self._rings = pg.PlotDataItem(), pg.PlotDataItem()
        for ring in self._rings:
            self.plot.addItem(ring, ignoreBounds=True)
        self.form = setting_form(session, Band, "the array's band")
        self.form.setFixedWidth(self.fontMetrics().horizontalAdvance("Out to  0.000 s/km") + 36)
        self.facts = label(wrap=True)
        self.facts.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.facts.setToolTip(
            "Resolution (solid ring): the main lobe's radius at half power, in the middle of the "
            "band.\nAliasing (dashed ring): the nearest other lobe of half power, at its top."
        )
        row, side = QHBoxLayout(), QVBoxLayout()
        row.setContentsMargins(9, 4, 6, 4)
        row.setSpacing(10)
        side.addWidget(self.form)
        row.addLayout(side)
        row.addWidget(self.facts, 1)
        self.body.addWidget(self.plot, 1)
        self.body.addLayout(row)

    def refresh(self, update: Update) -> None:
        session, design = self.session, state.current(self.session)
        band, draft = state.stored(session, Band), session.project.previewing
        if update.touches(Setting):
            self.form.set_value(band)
        vectors = arrays_of(design).network.vectors if design else np.empty((0, 3))
        if (problem := _not_an_array(vectors)) or not design:
            self._stop()
            self.show_hint(problem, "New L array", "design.new.l")
            return
        self.show_hint("")
        if self._asked == (design, band, draft):
            return
        self._asked = design, band, draft

        def work(job: Job) -> Response:
            offsets, reach = offsets_km(vectors), band.slowness_s_per_km
            axis = np.linspace(-reach, reach, _DRAFT_SAMPLES if draft else _SAMPLES)
            power = band_response(offsets, axis, band.low_hz, band.high_hz)
            return Response(band, power, array_limits(offsets))

        session.jobs.submit(
            _JOB, "Array response", work, self._show, cancelled=self._cancelled, supersede=not draft
        )

    def dispose(self) -> None:
        self._stop()
        super().dispose()

    def _stop(self) -> None:
        self.session.jobs.cancel(_JOB)
        self._asked = self.response = None

    def _cancelled(self) -> None:
        self._stop()
        self.show_hint("The response was cancelled. It is computed again at the next change.")

    def _show(self, response: Response) -> None:
        self.response, band, limits = response, response.band, response.limits
        edge = band.slowness_s_per_km * (1 + 1 / (len(response.power) - 1))
        decibels = 10 * np.log10(np.maximum(response.power, 1e-6))
        self.plot.set_image(decibels, (-edge, edge), (-edge, edge), (_FLOOR_DB, 0))
        radii, angle = (
            (response.resolution_s_per_km, response.aliasing_s_per_km),
            np.linspace(0, 2 * np.pi, 97),
        )
        for ring, radius, dashed in zip(self._rings, radii, (False, True), strict=True):
            size = radius if radius and radius < edge else 0
            style = pen("#56b4e9", 1.5, dashed=dashed)
            ring.setData(size * np.sin(angle), size * np.cos(angle), pen=style)
        searched = number(limits.searched / (2 * np.pi * band.high_hz))
        lines = (
            f"Aperture {number(limits.aperture_km)} km, spacing ≥ {number(limits.spacing_km)} km",
            f"Resolves {_slowness(radii[0])}" if radii[0] else "No resolution across the line",
            f"Aliases at {_slowness(radii[1])}" if radii[1] else f"No alias within {searched} s/km",
        )
        self.facts.setText("\n".join(lines))


def _slowness(s_per_km: float) -> str:
    return f"{number(s_per_km)} s/km ({number(s_per_km * KM_PER_DEG)} s/deg)"


def _not_an_array(vectors: Floats) -> str:
    if len(vectors) > _MOST_ELEMENTS:
        return f"The response is computed for arrays of up to {_MOST_ELEMENTS} elements."
    radius_km = Cap.around(vectors).radius_km if len(vectors) else 0
    if radius_km < 1e-4:
        return "An array needs elements at two sites or more."
    if 2 * radius_km > _WIDEST_KM:
        return (
            f"This is a network, not an array: waves are not plane over {number(2 * radius_km)} km."
        )
    return ""
