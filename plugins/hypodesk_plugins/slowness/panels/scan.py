"""Along the trace: vespagrams, and slowness against time. A click steers the beam."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QStackedWidget

from hypodesk.core import Job, Session, TimeWindow, Topic, Update
from hypodesk.earth.geodesy import floats
from hypodesk.methods.array import Slowness, azimuth_vespagram, detect_arrivals, slowness_vespagram
from hypodesk.methods.array.scans import Detection, Vespagram
from hypodesk.model import NS
from hypodesk.model.time import format_clock
from hypodesk.ui import colour
from hypodesk.ui.plots import ImagePlot, Plot, pen
from hypodesk.ui.widgets import note, symbol_size, tool_bar
from hypodesk_plugins.slowness import readings
from hypodesk_plugins.slowness.computation import Computation
from hypodesk_plugins.slowness.options import view
from hypodesk_plugins.slowness.panels.base import ArrayPanel, on_click, put_text
from hypodesk_plugins.slowness.service import ArrayService

_KINDS = {
    "slowness": "Vespagram in slowness",
    "azimuth": "Vespagram in azimuth",
    "dots": "Slowness against time",
}
_SPANS = {"30": "30 s", "60": "1 min", "180": "3 min", "360": "6 min", "900": "15 min"}
_RANGE_DB = 50.0
_SNAP_PIXELS = 10


@dataclass(frozen=True, eq=False)
class Scan:
    kind: str
    caption: str
    vespagram: Vespagram
    arrivals: list[Detection]


class ScanPanel(ArrayPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.kind = self.view_choice("scan", "What to show along the trace", _KINDS)
        self.span = self.view_choice("span_s", "How much of the trace", _SPANS, int)
        self.caption = note(wrap=False)
        self.image, self.dots = ImagePlot("", "", "Nth-root TAP (dB)"), Plot("", "Slowness (s/deg)")
        self._pages_of_plots = QStackedWidget()
        self._overlay: dict[Plot, tuple[Any, Any]] = {}
        for plot in (self.image, self.dots):
            self._pages_of_plots.addWidget(plot)
            on_click(plot, self._clicked)
            self._overlay[plot] = pg.LinearRegionItem(movable=False), pg.InfiniteLine(angle=0)
            for item in self._overlay[plot]:
                item.setZValue(5)
                plot.addItem(item, ignoreBounds=True)
        self.body.addWidget(tool_bar(self.kind, self.span, self.caption))
        self.body.addWidget(self._pages_of_plots, 1)
        self.scanning: Computation[Scan] = Computation(
            session, "Scanning the trace", lambda: session.announce(Topic.STATUS)
        )
        self._stretch, self._source = (0, 0), object()
        self._drawn: object = None
        self._items: list[tuple[Plot, Any]] = []

    @property
    def plot(self) -> Plot:
        return (
            self.dots if self.scanning.value and self.scanning.value.kind == "dots" else self.image
        )

    def dispose(self) -> None:
        self.scanning.clear()
        super().dispose()

    def draw(self, service: ArrayService, update: Update) -> None:
        shown, used, wave, window = (
            view(self.session),
            service.feed.used,
            service.wave,
            self.session.window,
        )
        self.kind.show_value(shown.scan)
        self.span.show_value(str(shown.span_s))
        if not (self.has_window(service) and used and window and wave):
            self.scanning.clear()
            if not self.hint:
                self.show_hint(service.measuring.problem or "Measuring…")
            return
        # The stretch stays put while the window moves about within it.
        span, (start, end) = shown.span_s * NS, self._stretch
        if used is not self._source or end - start != span or not start <= window.start_ns < end:
            start = max(
                min(window.start_ns - span // 6, used.data.end_ns - span), used.data.start_ns
            )
            self._stretch = start // NS * NS, start // NS * NS + span
        tap, stretch, kind = service.tap(used), self._stretch, shown.scan
        fixed = (
            round(wave.s_per_deg, 2) if kind == "azimuth" else round(wave.backazimuth_deg or 0, 1)
        )

        def work(job: Job) -> Scan:
            if kind == "azimuth":
                return Scan(
                    kind,
                    f"at {fixed:.2f} s/deg",
                    azimuth_vespagram(
                        used.data, tap, *stretch, fixed, floats(np.arange(0, 361, 2))
                    ),
                    [],
                )
            slowness = floats(np.linspace(0, shown.limit_s_per_deg, 129))
            found = slowness_vespagram(used.data, tap, *stretch, fixed, slowness)
            return Scan(
                kind,
                f"along {fixed:.1f}°",
                found,
                detect_arrivals(used.data, found, fixed) if kind == "dots" else [],
            )

        basis = (used, tap, stretch, kind, fixed, shown.limit_s_per_deg)
        self.scanning.want(basis, work, used is not self._source, self.scanning.value is not None)
        self._source = used
        self.caption.setText(
            self.scanning.value.caption if self.scanning.value else self.scanning.problem
        )
        self._pages_of_plots.setVisible(self.scanning.value is not None)
        if scan := self.scanning.value:
            basis_of_drawing = (scan, service.feed.reference)
            if basis_of_drawing != self._drawn or update.touches(Topic.THEME):
                self._drawn = basis_of_drawing
                self._draw_scan(service, scan)
            region, line = self._overlay[self.plot]
            region.setRegion([self._seconds(scan, t) for t in (window.start_ns, window.end_ns)])
            line.setValue(
                round((wave.backazimuth_deg or 0) if scan.kind == "azimuth" else wave.s_per_deg, 3)
            )

    @staticmethod
    def _zero_ns(scan: Scan) -> int:
        return scan.vespagram.start_ns // (60 * NS) * (60 * NS)

    def _seconds(self, scan: Scan, time_ns: int) -> float:
        return (time_ns - self._zero_ns(scan)) / NS

    def _draw_scan(self, service: ArrayService, scan: Scan) -> None:
        plot, found = self.plot, scan.vespagram
        while self._items:
            owner, item = self._items.pop()
            owner.removeItem(item)
        self._pages_of_plots.setCurrentWidget(plot)
        plot.name_axis("bottom", f"Seconds after {format_clock(self._zero_ns(scan), 0)}")
        time, steering = found.time_s + self._seconds(scan, found.start_ns), found.steering
        top = max(float(found.amplitude.max()), 1e-30)
        level = np.maximum(20 * np.log10(np.maximum(found.amplitude / top, 1e-9)), -_RANGE_DB)
        ink = "predicted" if scan.kind == "dots" else "#ffffff"
        if scan.kind == "dots":
            self._draw_dots(scan, time, found.strength / top)
        else:
            plot.name_axis(
                "left", "Back-azimuth (°)" if scan.kind == "azimuth" else "Slowness (s/deg)"
            )
            self.image.getAxis("left").setTickSpacing(*((90, 90) if scan.kind == "azimuth" else ()))
            half, step = (
                (time[-1] - time[0]) / max(time.size - 1, 1) / 2,
                (steering[1] - steering[0]) / 2,
            )
            floor = min(
                max(10 * np.floor(np.quantile(level.max(axis=0), 0.3) / 10), -_RANGE_DB), -20
            )
            edges = (time[0] - half, time[-1] + half), (steering[0] - step, steering[-1] + step)
            self.image.set_image(level, *edges, (floor, 0))
        region, line = self._overlay[plot]
        region.setBrush(colour("accent" if scan.kind == "dots" else "#ffffff", 0.1))
        for edge in region.lines:
            edge.setPen(pen("accent" if scan.kind == "dots" else "#ffffff", opacity=0.6))
        line.setPen(pen("#ff6a3d", dashed=True))
        origin, array, tables = (
            service.feed.reference,
            service.feed.array,
            self.session.models.tables(),
        )
        marks = []
        for one in (
            readings.expected_phases(origin, array, tables) if origin and array and tables else ()
        ):
            x = self._seconds(scan, one.time_ns)
            y = (
                (one.slowness.backazimuth_deg or 0)
                if scan.kind == "azimuth"
                else one.slowness.s_per_deg
            )
            if time[0] <= x <= time[-1]:
                marks.append((x, y))
                if scan.kind == "dots":  # the name would be lost among them
                    self._add(pg.InfiniteLine(x, pen=pen(ink, opacity=0.5, dashed=True)))
                    y = 0.9 * steering[-1]
                self._items.append((plot, put_text(plot, one.phase, x, y, ink, (1.15, 1.15))))
        if marks:
            style = {"symbol": "d", "size": symbol_size(9), "pen": pen(ink), "brush": None}
            self._add(pg.ScatterPlotItem(pos=marks, **style))

    def _draw_dots(self, scan: Scan, time: np.ndarray, strength: np.ndarray) -> None:
        """Ram Datt's Fig. 3, with bars of amplitude: by energy, only the largest would show."""
        best, limit = scan.vespagram.best, scan.vespagram.steering[-1]
        clear = strength > 4 * np.quantile(strength, 0.2)
        tails = best - 0.3 * limit * strength**0.5
        ends = np.column_stack([best, tails])[clear].ravel()
        self._add(
            pg.PlotCurveItem(
                np.repeat(time[clear], 2), ends, connect="pairs", pen=pen("accent", opacity=0.55)
            )
        )
        for chosen, role, opacity, size in ((~clear, "muted", 0.3, 2), (clear, "trace", 1.0, 3.5)):
            self._add(
                pg.ScatterPlotItem(
                    time[chosen],
                    best[chosen],
                    size=symbol_size(size),
                    pen=None,
                    brush=colour(role, opacity),
                )
            )
        if len(scan.arrivals) <= 12:
            for one in scan.arrivals:
                x, y = self._seconds(scan, one.onset_ns), one.slowness_s_per_deg
                self._add(
                    pg.ScatterPlotItem(
                        [x], [y], symbol="t2", size=symbol_size(8), pen=None, brush=colour("p")
                    )
                )
                self._items.append(
                    (self.dots, put_text(self.dots, f"{x:.1f} s\n{y:.1f}", x, y, "p", (0.15, 1)))
                )
        self.dots.setRange(
            xRange=(time[0], time[-1]), yRange=(-0.06 * limit, 1.15 * limit), padding=0
        )

    def _add(self, item: Any) -> None:
        self.plot.addItem(item, ignoreBounds=True)
        self._items.append((self.plot, item))

    def _clicked(self, x: float, y: float) -> None:
        """The window goes to the time clicked. Among the dots, the strongest nearby is taken."""
        service, scan, window = self.service, self.scanning.value, self.session.window
        if not (service and scan and window and (wave := service.wave)):
            return
        if scan.kind == "dots":
            found, (per_x, per_y) = (
                scan.vespagram,
                self.dots.getPlotItem().getViewBox().viewPixelSize(),
            )
            time = found.time_s + self._seconds(scan, found.start_ns)
            near = np.hypot((time - x) / per_x, (found.best - y) / per_y) <= _SNAP_PIXELS
            y = float(found.best[(found.strength * near).argmax()]) if near.any() else y
        if scan.kind == "azimuth":
            service.steer(Slowness.towards(y, wave.s_per_deg))
        else:
            service.steer(Slowness.towards(wave.backazimuth_deg or 0, max(y, 0.02)))
        time_ns, length = (
            self._zero_ns(scan) + round(x * 10) * NS // 10,
            window.end_ns - window.start_ns,
        )
        if not window.start_ns <= time_ns <= window.end_ns:
            start_ns = max(time_ns - length // 3, self._stretch[0])
            self.session.select_window(TimeWindow(start_ns, start_ns + length))
