"""The regions' curves, whose control points can be dragged."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu

from hypodesk.core import Session, Topic, Update
from hypodesk.earth.dispersion import Dispersion, DispersionError
from hypodesk.methods.surface import RayleighSettings
from hypodesk.model import Setting
from hypodesk.model.regions import DispersionCurve, RegionMap, named_curve
from hypodesk.ui import colour
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.widgets import Choice, IconButton, symbol_size, tool_bar
from hypodesk_plugins.mixedpath import edits, state
from hypodesk_plugins.mixedpath.panels.base import (
    PERIOD,
    Key,
    Lines,
    Shade,
    WavesPanel,
    show_periods,
    show_values,
)

_REACH_PIXELS = 9
_BEND = 0.3  # in the natural logarithm of period


@dataclass
class _Drag:
    before: DispersionCurve
    point: int
    offset_km_s: float
    shown: DispersionCurve | None = None


class CurvePlot(Plot):
    """A drag bends the chosen region's curve, or with Shift moves one point alone."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.drag: _Drag | None = None
        super().__init__(PERIOD, "Velocity (km/s)")
        self.zoomed = False
        self.setMouseEnabled(True, True)
        self.getViewBox().sigRangeChangedManually.connect(lambda _: setattr(self, "zoomed", True))
        self.setToolTip(
            "Drag a point to bend the phase curve; with Shift, that point alone.\n"
            "A double click adds a point, or deletes one. The wheel zooms."
        )

    def pixel_of(self, period_s: float, velocity_km_s: float) -> QPointF:
        scene = self.getViewBox().mapViewToScene(QPointF(np.log10(period_s), velocity_km_s))
        return QPointF(self.viewportTransform().map(scene))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        named, point = self._chosen(), self._point_at(event.position())
        if point is not None and event.button() == Qt.MouseButton.LeftButton:
            self.drag = _Drag(named, point, named.curve.phase_km_s[point] - self._under(event)[1])
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        period, velocity = self._under(event)
        if not (drag := self.drag):
            over = self._point_at(event.position()) is not None
            self.setCursor(Qt.CursorShape.SizeVerCursor if over else Qt.CursorShape.ArrowCursor)
            self._session.readout.emit(f"{period:.1f} s   {velocity:.3f} km/s")
            super().mouseMoveEvent(event)
            return
        alone = Qt.KeyboardModifier.ShiftModifier in event.modifiers()
        velocity += drag.offset_km_s
        try:
            bent = drag.before.curve.bent(drag.point, velocity, 0 if alone else _BEND)
        except DispersionError as error:
            self._session.readout.emit(f"No further: {error}")
            return
        period = bent.period_s[drag.point]
        group = 1 / bent.group_slowness(1 / period)
        self._session.readout.emit(f"{period:g} s   phase {velocity:.3f}   group {group:.3f} km/s")
        drag.shown = edits.reworked(drag.before, bent, "edited")
        self._session.project.preview(drag.shown)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self.drag = self.drag, None
        if not drag:
            super().mouseReleaseEvent(event)
        elif drag.shown:
            self._session.edit(f"Bend the curve of {drag.before.name}", drag.shown)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        named, point = self._chosen(), self._point_at(event.position())
        periods, period = list(named.curve.period_s), float(f"{self._under(event)[0]:.4g}")
        if point is not None and len(periods) > 2:
            del periods[point]
        elif point is None and named.curve.covers(1 / period):
            periods.append(period)
        else:
            return
        try:
            curve = named.curve.through(periods).checked()
        except DispersionError as error:
            self._session.report(error)
            return
        label = "Add a control point" if point is None else "Delete a control point"
        self._session.edit(label, edits.reworked(named, curve, "edited"))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.drag:
            self.drag = None
            self._session.project.preview()
        else:
            event.ignore()

    def _chosen(self) -> DispersionCurve:
        return state.region_curves(self._session.project)[state.chosen_region(self._session)]

    def _under(self, event: QMouseEvent) -> tuple[float, float]:
        at = self.getViewBox().mapSceneToView(self.mapToScene(event.position().toPoint()))
        return 10 ** min(max(at.x(), -4), 4), at.y()

    def _point_at(self, pixel: QPointF) -> int | None:
        curve = self._chosen().curve
        apart = (self.pixel_of(*p) - pixel for p in zip(*vars(curve).values(), strict=True))
        away = [np.hypot(*offset.toTuple()) for offset in apart]
        return int(np.argmin(away)) if min(away) <= _REACH_PIXELS else None


def draw_curve(lines: Lines, curve: Dispersion, role: str, chosen: bool) -> list[np.ndarray]:
    period = curve.sampled_periods(100)
    velocities = [1 / curve.phase_slowness(1 / period), 1 / curve.group_slowness(1 / period)]
    for dashed, velocity in enumerate(velocities):
        width, opacity = (2, 1.0) if chosen else (1, 0.7)
        lines.draw(np.log10(period), velocity, role, width, bool(dashed), opacity)
    return velocities


class DispersionPanel(WavesPanel):
    watches = (RegionMap, DispersionCurve, Setting)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.region = Choice("The region to edit", {}, partial(state.choose_region, session))
        self.region.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.sources = QMenu(self)
        self.sources.aboutToShow.connect(self._list_sources)
        take = IconButton("mdi6.file-replace-outline", "Take the curve from another, or a table")
        take.setMenu(self.sources)
        take.setPopupMode(IconButton.ToolButtonPopupMode.InstantPopup)
        self.plot, self.key = CurvePlot(session), Key()
        self.lines, self._band = Lines(self.plot), Shade(self.plot)
        self.points = pg.ScatterPlotItem(size=symbol_size(7))
        self.points.setZValue(10)
        self.plot.addItem(self.points, ignoreBounds=True)
        self._drawn: object = None
        self.whole = IconButton(
            "mdi6.fit-to-screen-outline", "Show the whole curves", self._show_all
        )
        bar = tool_bar(self.region, take, self.whole, self.key)
        self.body.addWidget(bar)
        self.body.addWidget(self.plot, 1)

    def refresh(self, update: Update) -> None:
        session = self.session
        curves, chosen = state.region_curves(session.project), state.chosen_region(session)
        roles = [
            state.region_colour(region) for region in state.region_map(session.project).regions
        ]
        settings = state.stored(session, RayleighSettings)
        drawn = curves, chosen, roles, settings, self.plot.drag is None
        if drawn == self._drawn and not update.touches(Topic.THEME):
            return
        self._drawn, own = drawn, curves[chosen]
        self.region.offer({named.name: named.name for named in curves})
        self.region.show_value(own.name)
        self.key.show_entries([("━ phase   ╌ group", roles[chosen]), (own.source, "muted")])
        velocities = []
        with self.lines as lines:
            for index in sorted(range(len(curves)), key=chosen.__eq__):
                velocities += draw_curve(lines, curves[index].curve, roles[index], index == chosen)
        rim, brush = pen(roles[chosen], 1.5), pg.mkBrush(colour("base"))
        self.points.setData(
            np.log10(own.curve.period_s), own.curve.phase_km_s, pen=rim, brush=brush
        )
        self._band.cover(-np.log10(settings.high_hz), -np.log10(settings.low_hz))
        if not (self.plot.drag or self.plot.zoomed):
            periods = [period for named in curves for period in named.curve.period_s]
            show_periods(self.plot, min(periods), max(periods))
            show_values(self.plot, *velocities, least=0.5)

    def _show_all(self) -> None:
        self.plot.zoomed, self._drawn = False, None
        self.plot.setProperty("periods", None)
        self.refresh(Update(frozenset()))

    def _list_sources(self) -> None:
        session = self.session
        self.sources.clear()
        own = state.region_curves(session.project)[state.chosen_region(session)]
        for other in state.offered_curves(session.project):
            taken = named_curve(own.name, other.curve, other.source)
            if other.curve != own.curve:
                edit = partial(session.edit, f"Change the curve of {own.name}", taken)
                title = f"Take from {other.name} ({other.source})".replace("&", "&&")
                self.sources.addAction(title, edit)
        self.sources.addSeparator()
        self.sources.addAction(
            "Import a table…", lambda: session.run_command("surface.import_curves")
        )
        self.sources.addAction(
            "Export the table…", lambda: session.run_command("surface.export_curves")
        )
