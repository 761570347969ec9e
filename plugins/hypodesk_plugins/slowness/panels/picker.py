"""The slowness picker."""

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QPushButton

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.array import Calibration, Measurement, Mislocation, Slowness
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import Choice, IconButton, note, plain_tip, say, tool_bar
from hypodesk_plugins.slowness import readings, wording
from hypodesk_plugins.slowness.options import ESTIMATORS, VIEW, View, view
from hypodesk_plugins.slowness.panels.base import ArrayPanel
from hypodesk_plugins.slowness.panels.disc import Disc
from hypodesk_plugins.slowness.panels.polar import PolarPlot
from hypodesk_plugins.slowness.service import ArrayService

_CAPON_RANGE_DB = 12.0


class PickerPanel(ArrayPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.estimator = self.view_choice("estimator", "The estimator of power", ESTIMATORS)
        self.rings = self.view_choice(
            "rings", "The unit of the rings", {"slowness": "s/deg", "velocity": "km/s"}
        )
        self.response = self._switch(
            "mdi6.radar", "Show the array's response to a plane wave at the peak", "response"
        )
        self.follow = self._switch(
            "mdi6.magnet", "Steer to the peak (Ctrl+K, or a double click)", "peak"
        )
        self.plot = PolarPlot()
        self.plot.steered.connect(self._steer)
        self.plot.hovered.connect(self._hovered)
        self.plot.zoomed.connect(self._zoom)
        self.plot.accepted.connect(self._accept)
        self.setFocusProxy(self.plot)

        self.cursor_text, self.peak_text = note("", wrap=False), note(wrap=False)
        self.cursor_text.setFont(scaled_font(self.font(), 1.08, bold=True))
        self.distance_text, self.warnings = note("", wrap=False), note("warning")
        phases = {"": "Auto"} | {name: name for name in readings.PHASES}
        self.phase = Choice("The phase of this reading", phases, self._choose_phase)
        self.accept = QPushButton("Accept")
        self.accept.setToolTip("Store back-azimuth and slowness on the pick in the window (Enter)")
        self.accept.clicked.connect(self._accept)
        row = QHBoxLayout()
        row.setContentsMargins(0, 0, 6, 4)
        row.setSpacing(4)
        row.addWidget(self.distance_text, 1)
        row.addWidget(self.phase)
        row.addWidget(self.accept)
        self.body.addWidget(tool_bar(self.estimator, self.rings, self.response, self.follow))
        self.body.addWidget(self.plot, 1)
        for widget in (self.warnings, self.cursor_text, self.peak_text):
            self.body.addWidget(widget)
        self.body.addLayout(row)
        self._drawn: object = None

    def nudge(self, degrees: float, s_per_deg: float) -> None:
        if self.service and (wave := self.service.wave):
            turned = (wave.backazimuth_deg or 0) + degrees
            self._steer(Slowness.towards(turned, max(wave.s_per_deg + s_per_deg, 0.02)))

    def draw(self, service: ArrayService, update: Update) -> None:
        found, wave, shown = service.measuring.value, service.wave, view(self.session)
        if not self.has_window(service):
            return
        if not (found and wave and (array := service.feed.array)):
            problem = service.measuring.problem
            self.show_hint(
                problem or "Measuring…", "Find the main arrival" * bool(problem), "array.window"
            )
            return
        self.estimator.show_value(shown.estimator)
        self.rings.show_value(shown.rings)
        self.phase.show_value(service.phase)
        self.response.setChecked(shown.response)
        self.follow.setChecked(service.steered is None)
        basis = (found, shown, self._phases(service), array.calibration)
        if basis != self._drawn or update.touches(Topic.THEME):
            self._drawn = basis
            self.plot.show_disc(_disc(*basis))
        self.plot.show_cursor(wave, service.steered is not None)
        corrected = array.calibration.corrected(wave)
        direction = wording.direction(corrected.backazimuth_deg if service.is_directed else None)
        parts = (direction, f"{corrected.s_per_deg:.2f} s/deg", wording.velocity(corrected))
        self.cursor_text.setText("   ".join(parts) + "   calibrated" * (corrected != wave))
        peak = wording.with_errors(
            found.slowness, found.uncertainty, found.backazimuth_deg is not None
        )
        self.peak_text.setText(f"Peak {peak}, power {found.relative_power:.2f}")
        self._show_distance(service)
        # A warning that came and went would move the disc from under the mouse.
        if not self.plot.is_dragging:
            why = service.locating.location.problem.partition(":")[0].rstrip(".")
            say(self.warnings, *found.warnings[:2], why and f"{why}.", service.beam_problem)
            self.warnings.setToolTip(plain_tip("\n".join(found.warnings)))

    def _show_distance(self, service: ArrayService) -> None:
        found, problem = service.locating.location.value, service.locating.location.problem
        text = (
            f"Δ {found.distance_deg:.1f}° from {', '.join(found.phases)}"
            if found
            else "No distance" * bool(problem)
        )
        self.distance_text.setText(text)
        self.distance_text.setToolTip(plain_tip(problem or text))

    def _phases(self, service: ArrayService) -> list[tuple[str, Slowness, bool]]:
        """Those that arrive within the record."""
        session, feed = self.session, service.feed
        origin = feed.reference or (session.origin() if feed.event else None)
        tables, window = session.models.tables(), session.window
        if not (origin and tables and window and feed.array and feed.used):
            return []
        lead, data = window.end_ns - window.start_ns, feed.used.data
        return [
            (one.phase, one.slowness, window.start_ns - lead <= one.time_ns <= window.end_ns)
            for one in readings.expected_phases(origin, feed.array, tables)
            if data.start_ns <= one.time_ns <= data.end_ns
        ]

    def _switch(self, icon: str, tip: str, command: str) -> IconButton:
        button = IconButton(icon, tip, lambda: self.session.run_command(f"array.{command}"))
        button.setCheckable(True)
        return button

    def _accept(self) -> None:
        self.session.run_command("array.accept")

    def _steer(self, wave: Slowness | None) -> None:
        if self.service:
            self.service.steer(wave)
            self.plot.show_cursor(self.service.wave, wave is not None)

    def _choose_phase(self, phase: str) -> None:
        if self.service:
            self.service.choose_phase(phase)

    def _hovered(self, wave: Slowness | None) -> None:
        self.session.readout.emit(
            f"{wording.steering(wave)}   {wording.velocity(wave)}" if wave else ""
        )

    def _zoom(self, factor: float) -> None:
        limit = min(max(view(self.session).limit_s_per_deg * factor, 1), 400)
        self.session.remember(VIEW, limit_s_per_deg=round(limit, 2))


def _disc(
    found: Measurement,
    shown: View,
    phases: list[tuple[str, Slowness, bool]],
    calibration: Calibration,
) -> Disc:
    values, top = found.power, max(float(found.power.max()), 1e-12)
    # A small array's power hardly varies, and from zero its disc would be all one colour.
    floor = max(float(np.floor(20 * values.min() / top)) / 20 * top, 0.0)
    levels = min(floor, 0.95 * top), top
    title = "Relative power" if found.estimator == "fk" else "Relative TAP"
    if shown.response:
        values = found.spectra.response(found.axis, found.axis, found.slowness)
        levels, title = (0.0, 1.0), "Array response"
    elif found.estimator == "capon":
        values = 10 * np.log10(np.maximum(values / top, 1e-9))
        levels, title = (-_CAPON_RANGE_DB, 0.0), "Capon power (dB)"
    limit, arrows = float(found.axis[-1]), list(calibration.vectors)
    if calibration.factor != 1:
        ring = (Slowness.towards(azimuth, 0.85 * limit) for azimuth in range(15, 360, 30))
        arrows += [Mislocation(wave, calibration.corrected(wave)) for wave in ring]
    return Disc(
        values,
        limit,
        levels,
        title,
        found.slowness,
        found.uncertainty,
        shown.rings == "velocity",
        phases,
        arrows,
    )
