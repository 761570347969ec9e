"""Particle motion, seen from above and from the side."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout

from hypodesk.core import Session, Topic, Update
from hypodesk.earth import separation
from hypodesk.errors import HypodeskError, describe
from hypodesk.methods.signal.measuring import MeasurementError, Polarisation, p_polarisation
from hypodesk.model import Pick, Setting, Station, Waveform
from hypodesk.ui import PanelWidget, colour
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.widgets import label, symbol_size
from hypodesk_plugins.picking.choosing import station_in_hand
from hypodesk_plugins.picking.motion import Motion, first_p, motion_job


class MotionPanel(PanelWidget):
    watches = (Waveform, Station, Pick, Setting, Topic.SELECTION, Topic.WINDOW)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.polarisation: Polarisation | None = None
        self._plots = Plot("East (peak = 1)", "North"), Plot("Away from the source", "Up")
        self._paths = [plot.plot() for plot in self._plots]
        self._starts = [plot.plot(symbolSize=symbol_size(7)) for plot in self._plots]
        self._ray = self._plots[0].plot()
        self.figures = label(wrap=True)
        self.store = QPushButton("Put on the P pick")
        self.store.clicked.connect(lambda: session.run_command("motion.store"))
        side, row = QVBoxLayout(), QHBoxLayout()
        side.setContentsMargins(8, 6, 8, 6)
        side.addWidget(self.figures, 1, Qt.AlignmentFlag.AlignTop)
        side.addWidget(self.store)
        for plot in self._plots:
            plot.setAspectLocked(True)
            plot.setRange(xRange=(-1, 1), yRange=(-1, 1))
            row.addWidget(plot, 1)
        row.addLayout(side, 1)
        self.body.addLayout(row)

    def refresh(self, update: Update) -> None:
        try:
            work = motion_job(self.session)
        except HypodeskError as error:
            self.session.jobs.cancel("motion")
            self.show_hint(str(error))
        else:
            self.session.jobs.submit(
                "motion",
                "Particle motion",
                work,
                self._show,
                lambda e: self.show_hint(describe(e)),
                supersede=False,
            )

    def dispose(self) -> None:
        self.session.jobs.cancel("motion")
        super().dispose()

    def _show(self, motion: Motion) -> None:
        session, samples = self.session, motion.block.samples
        self.show_hint("")
        length_s = samples.shape[1] / motion.block.rate_hz
        lines = [f"{station_in_hand(session)}, {length_s:.3g} s, {session.band or 'unfiltered'}"]
        try:
            self.polarisation = found = p_polarisation(samples)
            lines.append(
                f"Back-azimuth {found.backazimuth_deg:.0f}° ± {found.uncertainty_deg:.0f}°"
            )
            lines.append(
                f"Incidence {found.incidence_deg:.0f}°, rectilinearity {found.rectilinearity:.2f}"
            )
        except MeasurementError as error:
            self.polarisation = None
            lines.append(f"No back-azimuth: {error}.")
        pick, origin = first_p(session), session.origin()
        site = (
            session.stations().find(pick.network, pick.station, pick.time_ns).station
            if pick
            else None
        )
        if origin and site:
            apart = separation(origin.latitude, origin.longitude, site.latitude, site.longitude)
            lines.append(f"The origin lies towards {apart.backazimuth_deg:.0f}°")
        lines += [
            "The sensor is taken to point as its letters say."
        ] * motion.orientation_is_assumed
        self.figures.setText("\n".join(lines))
        self.store.setEnabled(bool(self.polarisation and pick))

        centred = samples - samples.mean(axis=1, keepdims=True)
        up, north, east = centred / (np.abs(centred).max() or 1)
        angle = np.radians(self.polarisation.backazimuth_deg if self.polarisation else 180)
        self._plots[1].name_axis("bottom", "Away from the source" if self.polarisation else "North")
        views = (east, north), (-north * np.cos(angle) - east * np.sin(angle), up)
        for path, start, (x, y) in zip(self._paths, self._starts, views, strict=True):
            path.setData(x, y, pen=pen("trace"))
            start.setData(x[:1], y[:1], symbolBrush=colour("p"), symbolPen=None)
        reach = [0, 1] if self.polarisation else []
        self._ray.setData(
            np.sin(angle) * np.array(reach),
            np.cos(angle) * np.array(reach),
            pen=pen("other", 2),
        )
