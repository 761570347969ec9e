"""The synthetic over the record, and eq. 4 beside eq. 5."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent

from hypodesk.core import Session, Topic, Update
from hypodesk.model import Setting
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import Choice, IconButton, note, say, symbol_size, tool_bar
from hypodesk_plugins.mixedpath.analysis import Analysis
from hypodesk_plugins.mixedpath.panels.base import Key, Lines, Shade, WavesPanel, show_values
from hypodesk_plugins.mixedpath.state import VIEW

TIME = "Time after the origin (s)"
_OVERLAYS = {"plain": "As computed", "fitted": "With the lag and phase"}
_AXIS_PIXELS = 52
_DOTS_A_PERIOD = 5


class TimePlot(Plot):
    """The wheel zooms and a drag pans in time. A double click shows the whole again."""

    def __init__(self, bottom: str, left: str) -> None:
        super().__init__(bottom, left)
        self.setMouseEnabled(True, False)
        self._whole: dict[str, tuple[float, float] | None] = {"xRange": (0, 1)}

    def show_times(
        self, start_s: float, end_s: float, heights: tuple[float, float] | None = None
    ) -> None:
        if (whole := {"xRange": (start_s, end_s), "yRange": heights}) != self._whole:
            self._whole = whole
            self.setRange(**whole, padding=0)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.setRange(**self._whole, padding=0)


def overlay(result: Analysis, time_s: np.ndarray, fitted: bool) -> np.ndarray:
    """The synthetic at the size of the record."""
    made, comparison = result.synthetic, result.comparison
    assert made
    if not comparison:
        return np.asarray(made.at(time_s).real)
    size = max(comparison.correlation, 1e-9)
    if fitted:
        return comparison.fitted(made, time_s) / size
    return np.asarray(made.at(time_s).real * abs(comparison.factor) / size)


def is_fitted(session: Session) -> bool:
    return session.setting(VIEW).get("overlay") == "fitted"


def overlay_choice(session: Session) -> Choice:
    tip = (
        "The synthetic as the model gives it, or moved by the lag and turned by the source's phase"
    )
    return Choice(tip, _OVERLAYS, lambda value: session.remember(VIEW, overlay=value))


class SyntheticPanel(WavesPanel):
    watches = (*WavesPanel.watches, Setting)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.overlay = overlay_choice(session)
        self.figures = note("", wrap=False)
        self.figures.setFont(scaled_font(self.font(), 1.0, bold=True))
        self.figures.setToolTip(
            "The peak of the analytic correlation within ±150 s, in the shaded window.\n"
            "The lag is positive when the record is later than the synthetic."
        )
        save = IconButton(
            "mdi6.export",
            "Export the synthetic as miniSEED",
            lambda: session.run_command("surface.export_mseed"),
        )
        self.notes = note("warning")
        self.recorded, self.equations = TimePlot("", ""), TimePlot(TIME, "g(t) (rad/s)")
        self.recorded.setXLink(self.equations)
        self.record_key, self.equation_key = Key(), Key()
        self.record_lines, self.equation_lines = Lines(self.recorded), Lines(self.equations)
        self.packets = pg.PlotCurveItem(connect="pairs", antialias=True)
        self.packets.setZValue(10)
        self.equations.addItem(self.packets, ignoreBounds=True)
        self._window = Shade(self.recorded)
        self._drawn: object = None
        self.body.addWidget(tool_bar(save, self.overlay, self.figures))
        self.body.addWidget(self.notes)
        for key, plot in ((self.record_key, self.recorded), (self.equation_key, self.equations)):
            plot.getAxis("left").setWidth(symbol_size(_AXIS_PIXELS))
            self.body.addWidget(key)
            self.body.addWidget(plot, 1)

    def refresh(self, update: Update) -> None:
        if update.touches(Topic.THEME):
            round_dots = pen("accent", 2.6)
            round_dots.setCapStyle(Qt.PenCapStyle.RoundCap)
            self.packets.setPen(round_dots)
        result, fitted = self.result("synthetic", "packets"), is_fitted(self.session)
        if not result or ((result, fitted) == self._drawn and not update.touches(Topic.THEME)):
            return
        self._drawn, made, comparison = (result, fitted), result.synthetic, result.comparison
        assert made
        assert result.packets is not None
        assert result.arrival_s
        say(self.notes, result.problem, *result.notes)
        self.overlay.show_value("fitted" if fitted else "plain")
        self.overlay.setEnabled(comparison is not None)
        self.figures.setText(
            f"Correlation {comparison.correlation:.2f}, lag {comparison.lag_s:+z.0f} s"
            if comparison
            else "No record to compare with"
        )
        (start, end), (first, last) = result.window_s, result.arrival_s
        # In steps, so that the axis holds still while a drag changes the arrivals a little.
        start, end = min(start, first // 200 * 200 - 100), max(end, last // 200 * 200 + 300)
        self.equations.show_times(start, end)
        near = (made.time_s > 2 * start - end) & (made.time_s < 2 * end - start)
        time, exact, packets = made.time_s[near], made.values.real[near], result.packets[near]
        with self.equation_lines as lines:
            lines.draw(time, packets - exact, "muted", opacity=0.6)
            lines.draw(time, exact, "origin")
        every = max(int(1 / (_DOTS_A_PERIOD * result.model.settings.high_hz * made.step_s)), 1)
        # Each dot is a very short line, since a scatter plot is too slow to follow a drag.
        dots = np.add.outer(time[::every], [0, made.step_s / 10]).ravel()
        self.packets.setData(dots, packets[::every].repeat(2))
        show_values(self.equations, exact, -exact, least=0)
        bands, alike = result.model.settings.bands, result.packet_correlation
        self.equation_key.show_entries(
            [
                ("━ eq. 4, by FFT", "origin"),
                (f"• eq. 5, {bands} band{'s' * (bands > 1)}", "accent"),
                (f"━ difference; correlation {alike:.4f}", "muted"),
            ]
        )
        for widget in (self.record_key, self.recorded):
            widget.setVisible(comparison is not None)
        if comparison:
            self._draw_record(result, time, fitted)

    def _draw_record(self, result: Analysis, time_s: np.ndarray, fitted: bool) -> None:
        record, (start, end) = result.record, result.window_s
        assert record
        assert result.seen
        seen, made = result.seen.at(time_s).real, overlay(result, time_s, fitted)
        inside = (time_s >= start) & (time_s <= end)
        peak = max(float(np.abs(seen[inside]).max()), 1e-300)
        unit, name = peak, "Peak = 1"
        if record.in_metres:
            units = ((1e-3, "mm"), (1e-6, "µm"), (1e-9, "nm"))
            unit, name = next((pair for pair in units if peak >= pair[0]), units[-1])
            name = f"Ground ({name})"
        recorded = np.any([(time_s >= a) & (time_s <= b) for a, b in record.spans_s], axis=0)
        with self.record_lines as lines:
            lines.draw(time_s, np.where(recorded, seen / unit, np.nan), "trace")
            lines.draw(time_s, made / unit, "origin")
        reach = max(peak, float(np.abs(made).max())) / unit
        show_values(self.recorded, [-reach, reach], least=0)
        self.recorded.name_axis("left", name)
        self._window.cover(start, end)
        title = f"━ {record.seed_id}" + " (a synthetic record)" * result.source.synthetic
        self.record_key.show_entries([(title, "trace"), ("━ impulse response", "origin")])
